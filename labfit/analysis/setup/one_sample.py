"""From a sample and its settings to a rock model: every default is filled in here, and every choice checked."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...fitting.free_parameter import FreeParameter
from ...fitting.problem import Array
from ...models.declaration import BACKGROUNDS
from ...models.frames.constant import MODULI
from ...models.frames.dry_point import share_of_fluid
from ...models.rock_model import RockModel, SetAside
from ...quantities import units
from ...quantities.notes import Note
from ...quantities.observables import ATTENUATIONS, OBSERVABLES, VELOCITIES, tell_shear
from ...quantities.rounding import to_figures
from ...reading.yaml.settings import SOLIDS, TRANSITIONS, ExcludeForm, Given, Settings, value_of
from ...sample.sample import Sample
from .choices import choose_frame, choose_model, choose_observables, choose_theory, is_frame_alone
from .parameters import Decided, decide, given_parameters, in_order, parameters_of_fit
from .rows import without_values

_SAME_SATURATION = 1e-9
_PRINTED_FIGURES = (4, 3)  # of Sw: in the table of the data, and in a sentence
_LEAST_ROOM_FOR_BACKGROUND = 1e-3
_ON_FRAME_ALONE = (
    "Every row is dry, so only the frame is fitted. With liquid, its curves are a prediction by Gassmann's equation."
)
_DENSE_GAS = 150  # kg/m³. Such a gas, however soft, makes a porous rock over 2 % heavier than it is in air


def set_up(
    sample: Sample, settings: Settings, constants: Mapping[str, float], set_aside: SetAside | None = None
) -> RockModel:
    """The rock model that the settings ask for, with `constants` in place of the sample's own. Raises InputError.

    Nothing in it rests on the values that are set aside: neither the dry point, nor a start or a bound.
    """
    model = with_choices(sample, settings, set_aside or {})
    given = given_parameters(settings, model.declared.name, model.parameters)
    notes: list[Note] = []
    decided: dict[str, Decided] = {}
    from_dry_point = model.frame.derived(tell_shear(model.observables))
    for name, parameter in model.parameters.items():
        default = usual_range(name, model)
        if name in given:
            decided[name] = decide(default, parameter, given[name], sample.porosity, notes)
        elif parameter.fixed is not None:
            decided[name] = parameter.fixed
        elif name not in from_dry_point:
            decided[name] = default
    if model.declared.biot and model.theory == "gassmann":
        _lock_fluid(decided, given, notes)
    if is_frame_alone(sample, settings, model.included):
        decided["connected_fraction"] = 1.0
        notes.append(Note("frame-alone", _ON_FRAME_ALONE))
    notes += _check_stiff_fluid(model, decided)
    decided = in_order(model.parameters, decided, _place_of("sw_onset", given, sample))

    model = replace(
        model,
        fixed={name: value for name, value in decided.items() if not isinstance(value, FreeParameter)}
        | dict(constants),
        free={
            name: free_parameter
            for name, free_parameter in decided.items()
            if isinstance(free_parameter, FreeParameter)
        },
        notes=tuple(notes),
    )
    model.frame.check_is_known(model, given)
    _check_frame_can_exist(model, _place_of("connected_fraction", given, sample))
    return model


def with_choices(sample: Sample, settings: Settings, set_aside: SetAside) -> RockModel:
    """The rock model with all its settings, before any parameter is fixed or varied."""
    included = _included_rows(sample, settings)
    declared = choose_model(sample, settings, included)
    observables = choose_observables(sample, settings, declared, included)
    frame = choose_frame(sample, settings, declared, included)
    parameters = parameters_of_fit(declared, settings, frame, observables, sample.sw[included])
    has_zone = declared.has_zone and "sw_end" in parameters
    frame_alone = is_frame_alone(sample, settings, included)
    return RockModel(
        sample,
        declared,
        parameters,
        theory=choose_theory(sample, settings, declared, observables, frame_alone=frame_alone),
        solid=value_of(settings, "solid", SOLIDS[0]) if declared.biot else "mineral",
        frame=frame,
        transition=value_of(settings, "transition", TRANSITIONS[0]) if has_zone else TRANSITIONS[0],
        observables=observables,
        included=included,
        dry=frame.dry_point(without_values(sample, set_aside), included),
        fixed={},
        free={},
        errors=sample.errors,
        notes=(),
        set_aside=set_aside,
    )


def usual_range(name: str, model: RockModel) -> FreeParameter:
    """Where a parameter is searched unless the settings say otherwise."""
    sample = without_values(model.sample, model.set_aside)
    if name in model.frame.parameters:
        return model.frame.search_range(name, sample, model.dry, model.included)
    for key in model.observables:
        if key in ATTENUATIONS and name == OBSERVABLES[key].background:
            return _background_range(name, sample.column(key)[model.included])
    parameter = model.parameters[name]
    if name in model.changes:
        return FreeParameter(name, parameter.min, parameter.max, start=0.0)
    return FreeParameter(name, parameter.min, parameter.max, parameter.scale)


def _background_range(name: str, measured: Array) -> FreeParameter:
    """A model adds its own loss to the background, which so lies well below twice the highest 1/Q."""
    high = min(max(2 * np.nanmax(measured), _LEAST_ROOM_FOR_BACKGROUND), BACKGROUNDS[name].max)
    return FreeParameter(name, 0.0, float(high), start=float(np.clip(np.nanquantile(measured, 0.1), 0, high)))


def _included_rows(sample: Sample, settings: Settings) -> Array:
    included = np.ones(len(sample.sw), bool)
    for entry in value_of(settings, "exclude", []):
        included &= ~_rows_meant(sample, entry, settings["exclude"].place())
    if not included.any():
        raise InputError(f"{settings['exclude'].place()}: every row is excluded. Keep some.")
    return included


def _rows_meant(sample: Sample, entry: ExcludeForm, place: str) -> Array:
    if (entry.row is None) == (entry.sw is None):
        raise InputError(f"{place}: give each as a row number, or as {{sw: 0.74}}.")
    if entry.sw is None:
        rows, meant = np.arange(len(sample.sw)) + 1 == entry.row, f"row {entry.row}"
    else:
        nearest = sample.sw[np.abs(sample.sw - entry.sw).argmin()]
        rows, meant = _rows_at(sample.sw, entry.sw), f"row at Sw {entry.sw:g}; the nearest is at {nearest:.4g}"
    if not rows.any():
        raise InputError(f"{place}: {sample.id} has no {meant}. Its rows count from 1 to {len(sample.sw)}.")
    return rows


def _rows_at(saturations: Array, wanted: float) -> Array:
    """Those at just that Sw, or else those that are printed as it: one that comes from a mass has many digits."""
    rows = np.abs(saturations - wanted) < _SAME_SATURATION
    for figures in _PRINTED_FIGURES:
        if not rows.any():
            printed = np.array([to_figures(sw, figures) for sw in saturations.tolist()])
            rows = np.abs(printed - wanted) < _SAME_SATURATION
    return rows


def _lock_fluid(decided: dict[str, Decided], given: Mapping[str, Given], notes: list[Note]) -> None:
    if "kappa" in given and decided["kappa"] != math.inf:
        text = "Gassmann's theory locks the fluid to the frame, so κ is ∞ and the kappa given is not used."
        notes.append(Note("kappa-not-used", text, place="kappa"))
    decided["kappa"] = math.inf


def _check_stiff_fluid(model: RockModel, decided: Mapping[str, Decided]) -> Iterator[Note]:
    """The dry point is the rock at Sw = 0, which with an oil or a dense gas is far from dry."""
    sample, share = model.sample, share_of_fluid(model.sample, model.dry)
    _, gas = sample.fluids_in(model.dry.filling)
    fluid = gas.name or "gas"
    derived = [name for name in MODULI if name in model.parameters and name not in decided]
    if share and any(name == "k_dry" or model.dry.rests_on_poisson_ratio(name) for name in derived):
        yield Note(
            "fluid-in-frame",
            f"The frame is taken from the rock at Sw = 0 as if that were dry, but the {fluid} gives some "
            f"{100 * share:.0f} % of its bulk modulus, so the frame is too stiff. Fit Vp and Vs under 'frame: fit', "
            "or give k_dry and mu_dry.",
        )
    if sample.dry.keys() & set(VELOCITIES) and (share or gas.density > _DENSE_GAS):
        yield Note(
            "dry-point-in-fluid",
            f"'dry:' is read as the rock at Sw = 0, full of the {fluid}. If it was measured in air, add 'gas: air' "
            "under 'dry:'.",
        )


def _place_of(name: str, given: Mapping[str, Given], sample: Sample) -> str:
    """Where a message on this parameter should point: to it, or else to any parameter, or else to the sample."""
    if name in given:
        return given[name].place()
    if given:
        return next(iter(given.values())).place()
    return sample.label


def _check_frame_can_exist(model: RockModel, place: str) -> None:
    """If nothing that decides this is varied, the search could only fail, and with a vaguer message."""
    if model.free.keys() & {"connected_fraction", *model.frame.parameters, *model.changes}:
        return
    any_kappa = {"kappa": 1.0}
    if model.margin(any_kappa) >= 0:
        return
    rock = model.rock(any_kappa)
    stiffest = max((1 - rock.connected_porosity) * rock.k_solid, 0)
    reason = model.frame.why_impossible(model, rock, units.MODULUS.show(stiffest, 3))
    raise InputError(f"{place}: no such frame can exist. {reason}")
