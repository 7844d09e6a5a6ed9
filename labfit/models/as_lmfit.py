"""A fitted task as a real lmfit.Model and its result."""

from typing import Any

import lmfit
import numpy as np

from ..fitting.estimate import Estimate
from ..fitting.lmfit_result import SearchResult
from ..inputs.measurements import WAVES
from .misfit import Misfit
from .task import Task


def lmfit_result(task: Task, misfit: Misfit, fit: Estimate) -> SearchResult:
    """The model's independent variables are `sw`, `wave` ('vp' or 'vs') and, in a joint fit, `series` (from 0).

    In a joint fit a parameter of one sample alone ends in that sample's number, as in `kappa_0`.
    """
    joint = len(task.setups) > 1
    names = {
        task.name_of(setup, name): f"{name}_{i}" if joint and name not in task.shared else name
        for i, setup in enumerate(task.setups)
        for name in (*setup.axes, *setup.fixed)
    }

    def velocity(sw: Any, wave: Any = "vp", series: Any = 0, **values: float) -> Any:
        sw, wave, series = np.broadcast_arrays(np.asarray(sw, float), wave, series)
        found = np.full(sw.shape, np.nan)
        for i, setup in enumerate(task.setups):
            own = {name: values[names[task.name_of(setup, name)]] for name in (*setup.axes, *setup.fixed)}
            for key, curve in zip(WAVES, setup.curve(sw.ravel(), own), strict=False):
                found = np.where((wave == key) & (series == i), (curve + np.zeros(sw.size)).reshape(sw.shape), found)
        return found

    model = lmfit.Model(velocity, ["sw", "wave", "series"], list(names.values()), name=task.setups[0].model.name)
    params = lmfit.Parameters()
    for setup in task.setups:
        for name, value in setup.fixed.items():
            params.add(names[task.name_of(setup, name)], value, vary=False)
    for name, axis in task.axes.items():
        params.add(names[name], fit.values[name], min=axis.low, max=axis.high)

    blocks = [block for block in misfit.blocks if block.key != "sw"]
    inputs = {
        "sw": np.concatenate([task.rows[b.setup].sw[b.rows] for b in blocks]),
        "wave": np.concatenate([np.full(len(b.rows), b.key) for b in blocks]),
        "series": np.concatenate([np.full(len(b.rows), b.setup) for b in blocks]),
    }
    data = np.concatenate([task.rows[b.setup].velocity[b.key][b.rows] for b in blocks])
    levels = np.concatenate([fit.noise.levels[fit.problem.groups[b.place]] for b in blocks])
    errors = misfit.velocity_errors
    return SearchResult(
        model, params, fit.renamed(names), data=data, errors=errors, weights=1 / (errors * levels), inputs=inputs
    )
