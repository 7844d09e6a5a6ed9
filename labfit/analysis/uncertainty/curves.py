"""The curves, profiles and maps that a report draws, computed while the model is at hand."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...fitting.estimate import Estimate
from ...fitting.problem import Array, Values
from ...fitting.profile import smoothed
from ...fitting.surface import cost_surface
from ...models.register import BUILT_IN
from ...models.rock import Rock
from ...models.rock_model import RockModel
from ...quantities.observables import FLUID, OBSERVABLES, VELOCITIES
from ...quantities.rounding import to_figures
from ...results.records import Curve, MisfitMap, ProfileRecord, column
from ...sample.fillings import name_of_filling
from ..setup.task import FitTask
from ..solve.misfit import curves_at
from .bands import Band, Places, Sets, make_band
from .paths import along_sw, anywhere, field_frequencies, measured_paths

_DECIMALS_OF_CURVE, _DECIMALS_OF_GUIDE = 4, 2  # beyond those that a table shows
_LIMITING_MODELS = ("uniform", "patchy", "segregated")
_KAPPAS = {"1": 1.0, "1.5": 1.5, "3": 3.0, "inf": math.inf}

# The valley is narrow, so most of the map's nodes go around the intervals.
_NODES_ACROSS_BOUNDS = 6
_NODES_AROUND_INTERVAL = {"kappa": 7, "connected_fraction": 10}
_AROUND_INTERVAL = 0.4  # of its width, on each side
_MOST_STARTS_OF_MAP = 200


class Curves(NamedTuple):
    """Those fields of a `SeriesRecord`."""

    curve: Curve
    curves: list[Curve]
    at_frequencies: list[Curve]
    band_sets: Sets
    depends_on: list[str]


def make_curves(task: FitTask, model: RockModel, fit: Estimate) -> Curves:
    """One model's best curves with their bands and guides, and the sets that span the band."""
    values = task.values_for(model, fit.values)
    conditions, paths = along_sw(model, values), measured_paths(model, values)
    if len(conditions["sw"]) < 2:  # a user's model may be for one saturation alone, and a curve needs two points
        conditions = {key: column[[0, 0]] for key, column in model.included_conditions.items()}
    predicted = model.predict_finite(conditions, values)
    main_keys = [key for key in predicted if key in (*VELOCITIES, *model.sample.waves)]
    depends_on = conditions_that_matter(model, values)
    has_more = bool(model.usual_conditions) or len(main_keys) < len(predicted)

    elsewhere = None
    if has_more or depends_on:
        drawn = [path.conditions for path in paths] or [conditions]
        elsewhere = Places(anywhere(model, values, drawn, depends_on), list(predicted))
    band = make_band(task, model, fit, Places(conditions, main_keys), elsewhere)
    curve = _curve(band, conditions, main_keys).model_copy(update=_guides(model, values, conditions["sw"]))

    curves, at_frequencies = [], []
    if has_more:
        for path in paths:
            rows = (path.rows + 1).tolist() if model.usual_conditions else []
            curves.append(_curve(band, path.conditions, list(predicted), along=path.along, rows=rows))
    if "frequency" in depends_on:
        for frequency in field_frequencies(model):
            at_frequency = along_sw(model, values, frequency=frequency)
            if len(at_frequency["sw"]) > 1:
                at_frequencies.append(_curve(band, at_frequency, VELOCITIES))
    return Curves(curve, curves, at_frequencies, band.sets, depends_on)


def conditions_that_matter(model: RockModel, values: Values) -> list[str]:
    """Those besides Sw. A plug-in may use one without saying so, and is tried under another value to see."""
    matter = {*model.declared.needs}
    if model.theory == "biot":
        matter.add("frequency")
    if model.frame.follows_pressure:
        matter.add("effective_pressure")
    usual = model.other_conditions({})
    if not model.is_trusted:
        sw = np.linspace(0, 1, 11)
        as_it_is = curves_at(model, {"sw": sw}, VELOCITIES)(values)
        for key in [key for key, value in usual.items() if value and key not in matter]:
            halved = curves_at(model, {"sw": sw, key: np.full(len(sw), usual[key] / 2)}, VELOCITIES)(values)
            if not np.array_equal(halved, as_it_is, equal_nan=True):
                matter.add(key)
    return [key for key in usual if key in matter]


def _curve(band: Band, conditions: Mapping[str, Array], keys: Sequence[str], **fields: Any) -> Curve:
    predicted = band.model.predict_finite(conditions, band.best)
    edges = {
        key: (_column_of(key, low), _column_of(key, high)) for key, (low, high) in band.at(conditions, keys).items()
    }
    if FLUID in conditions:
        held_sw = conditions["sw"][0] if fields.get("along", "sw") != "sw" else None
        fields["fluid_name"] = name_of_filling(band.model.sample.fillings, conditions[FLUID][0], held_sw)
    return Curve(
        **{key: points.tolist() for key, points in conditions.items()},
        **{key: _column_of(key, predicted[key]) for key in keys},
        band=edges,
        **fields,
    )


def _guides(model: RockModel, values: Values, sw: Array) -> dict[str, Any]:
    """The fields of the curve along Sw that only it has."""
    rock = model.rock(values, sw)
    with np.errstate(all="ignore"):
        response = model.respond({"sw": sw}, values)
    return {
        "inverse_q": column(response.inverse_qp + np.zeros(len(sw)), 10) if response.attenuates else None,
        "limits": {name: column(BUILT_IN[name].function(sw, rock)[0], _DECIMALS_OF_GUIDE) for name in _LIMITING_MODELS},
        "vs_by_kappa": _vs_by_kappa(model.rock(values), sw) if model.declared.biot else {},
    }


def _column_of(key: str, values: Array) -> list[float]:
    return column(values, OBSERVABLES[key].decimals_in_si + _DECIMALS_OF_CURVE)


def _vs_by_kappa(rock: Rock, sw: Array) -> dict[str, list[float]]:
    """As in the thesis, every curve starts from the same dry Vs, so μ follows κ."""
    dry_vs = rock.velocities(0.0, p_modulus=1.0)[1]
    curves = {}
    for label, kappa in _KAPPAS.items():
        vs = replace(rock, kappa=kappa).velocities(np.append(0.0, sw), p_modulus=1.0)[1]
        curves[label] = column(vs[1:] * dry_vs / vs[0], _DECIMALS_OF_GUIDE)
    return curves


def make_profiles(fit: Estimate) -> dict[str, ProfileRecord]:
    """The profiles for drawing, by parameter. Those of the constants are little but their own Gaussians."""
    profiles = [profile for profile in fit.profiles if profile.position not in fit.problem.with_prior]
    if profiles and not fit.problem.is_large:
        profiles = smoothed(fit.problem, profiles, fit.limit, fit.views)
    records = {}
    for profile in profiles:
        parameter, is_possible = fit.problem.free[profile.position], np.isfinite(profile.cost)
        records[parameter.name] = ProfileRecord(
            values=[to_figures(parameter.exact_value(coordinate), 7) for coordinate in profile.held[is_possible]],
            rise=column(np.maximum(profile.cost[is_possible] - fit.cost, 0)),
        )
    return records


def make_map(fit: Estimate) -> MisfitMap | None:
    """κ against the connected fraction, with the other parameters refitted at each point; if both were varied."""
    problem = fit.problem
    names = [parameter.name for parameter in problem.free]
    if "kappa" not in names or "connected_fraction" not in names:
        return None
    if fit.plausible is None or fit.noise.exact or problem.is_large:
        return None
    i, j = names.index("kappa"), names.index("connected_fraction")
    grids = _grid_of_map(fit, i), _grid_of_map(fit, j)
    kappas, fractions, cost = cost_surface(problem, fit.plausible[:_MOST_STARTS_OF_MAP], (i, j), grids)
    rise = np.where(np.isfinite(cost), np.maximum(cost - fit.cost, 0), np.nan)
    return MisfitMap(
        kappa=[problem.free[i].exact_value(coordinate) for coordinate in kappas],
        connected_fraction=[problem.free[j].exact_value(coordinate) for coordinate in fractions],
        rise=[column(row, 1) for row in rise],
        threshold=_threshold_for_two(fit.noise.freedom),
    )


def _grid_of_map(fit: Estimate, j: int) -> Array:
    parameter, lowest, highest = fit.problem.free[j], fit.problem.low[j], fit.problem.high[j]
    low, high = (parameter.coordinate(end) for end in fit.intervals[parameter.name])
    around = _AROUND_INTERVAL * (high - low)
    near = np.linspace(max(low - around, lowest), min(high + around, highest), _NODES_AROUND_INTERVAL[parameter.name])
    across = np.linspace(lowest, highest, _NODES_ACROSS_BOUNDS)
    far = across[(across < near[0]) | (across > near[-1])]
    return np.unique([*near, *far, fit.point[j]])


def _threshold_for_two(freedom: float) -> float:
    """The rise in χ² that bounds a 95 % region of two parameters: 2 F(2, ν), or χ²(2) where the errors are known."""
    if math.isinf(freedom):
        return -2 * math.log(0.05)
    return freedom * (0.05 ** (-2 / freedom) - 1)
