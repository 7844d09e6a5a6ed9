"""The curves, bands and maps that a report draws, computed while the model is at hand."""

import math
from dataclasses import replace

import numpy as np

from ..fitting.estimate import Estimate
from ..fitting.problem import Array, Values
from ..fitting.profile import smoothed, surface
from ..fitting.resampling import envelope
from ..models.declaration import MODELS
from ..results.records import Curve, MisfitMap, ProfileRecord, column
from .misfit import curves, finite_curves
from .setup import Setup
from .task import Task

_NEAR_ENDS = [0.001, 0.003, 0.005, 0.985, 0.993, 0.995, 0.997, 0.998, 0.999, 0.9995, 0.9998, 0.9999, 0.99997]
_KAPPAS = {"1": 1.0, "1.5": 1.5, "3": 3.0, "inf": math.inf}


def make_curve(task: Task, setup: Setup, fit: Estimate) -> Curve:
    values = task.own_values(setup, fit.values)
    everything = {**setup.fixed, **values}
    corners = [
        everything[name] + step
        for name, declared in setup.model.parameters.items()
        if declared.kink
        for step in (0, 1e-5)
    ]
    measured = setup.sample.sw if len(setup.sample.sw) <= 50 else []
    sw = np.unique(np.clip(np.r_[np.linspace(0, 1, 101), _NEAR_ENDS, corners, measured], 0, 1).round(8))
    vp, vs, *rest = finite_curves(setup, sw, values)
    rock = setup.rock(values)
    by_kappa = {}
    if setup.model.biot:
        for label, kappa in _KAPPAS.items():
            # As in the thesis, every curve starts from the same dry Vs, so μ follows κ.
            free = replace(rock, kappa=kappa).velocities(sw, 1.0)[1]
            by_kappa[label] = column(free * rock.velocities(0.0, 1.0)[1] / free[0], 2)
    return Curve(
        sw=sw.tolist(),
        vp=column(vp),
        vs=column(vs),
        inverse_q=column(rest[0], 10) if rest else None,
        band=_band(task, setup, fit, sw),
        limits={name: column(MODELS[name].function(sw, rock)[0], 2) for name in ("uniform", "patchy", "segregated")},
        vs_by_kappa=by_kappa,
    )


def _band(task: Task, setup: Setup, fit: Estimate, sw: Array) -> dict[str, tuple[list[float], list[float]]]:
    if fit.plausible is None:
        return {}
    predict = curves(setup, sw)

    def curve(points: Array) -> Array:
        values: Values = task.own_values(setup, fit.problem.values(points))
        with np.errstate(all="ignore"):
            found = predict(values).reshape(2 * len(sw), -1) + np.zeros(len(points))
        return np.where(np.isfinite(found), found, best)

    best = predict(task.own_values(setup, fit.values)).reshape(-1, 1)
    if task.intervals == "bootstrap":
        ends = np.quantile(curve(fit.plausible), [0.025, 0.975], axis=1)
    else:
        ends = envelope(
            fit.problem, fit.plausible, fit.cost + fit.noise.threshold(), curve, np.random.default_rng(task.seed)
        )
    low, high = np.minimum(ends[0], best[:, 0]).reshape(2, -1), np.maximum(ends[1], best[:, 0]).reshape(2, -1)
    return {"vp": (column(low[0], 2), column(high[0], 2)), "vs": (column(low[1], 2), column(high[1], 2))}


def make_profiles(fit: Estimate) -> dict[str, ProfileRecord]:
    records = {}
    traces = fit.profiles
    if traces and not fit.problem.is_large:
        traces = smoothed(fit.problem, traces, fit.cost + fit.noise.threshold())
    for trace in traces:
        axis, finite = fit.problem.axes[trace.axis], np.isfinite(trace.cost)
        records[axis.name] = ProfileRecord(
            values=[float(f"{axis.exact_value(x):.7g}") for x in trace.held[finite]],
            rise=column(np.maximum(trace.cost[finite] - fit.cost, 0)),
        )
    return records


def make_map(fit: Estimate) -> MisfitMap | None:
    """κ against the connected fraction, with the other parameters refitted at each point."""
    problem = fit.problem
    names = [axis.name for axis in problem.axes]
    if (
        not {"kappa", "connected_fraction"} <= set(names)
        or fit.plausible is None
        or fit.noise.exact
        or problem.is_large
    ):
        return None
    i, j = names.index("kappa"), names.index("connected_fraction")
    # The valley is narrow, so most of the grid goes where the intervals are.
    grids = []
    for axis, whole, inner in ((i, 6, 7), (j, 6, 10)):
        low, high = (problem.axes[axis].coordinate(end) for end in fit.intervals[names[axis]])
        near = np.linspace(
            max(low - 0.4 * (high - low), problem.low[axis]), min(high + 0.4 * (high - low), problem.high[axis]), inner
        )
        far = np.linspace(problem.low[axis], problem.high[axis], whole)
        grids.append(np.unique(np.r_[near, far[(far < near[0]) | (far > near[-1])], fit.point[axis]]))
    kappas, fractions, cost = surface(problem, fit.plausible[:200], (i, j), (grids[0], grids[1]))
    freedom = fit.noise.freedom
    return MisfitMap(
        kappa=[problem.axes[i].exact_value(x) for x in kappas],
        connected_fraction=[problem.axes[j].exact_value(x) for x in fractions],
        rise=[column(row, 1) for row in np.where(np.isfinite(cost), np.maximum(cost - fit.cost, 0), np.nan)],
        threshold=-2 * math.log(0.05) if math.isinf(freedom) else freedom * (0.05 ** (-2 / freedom) - 1),  # 2 F(2, ν)
    )
