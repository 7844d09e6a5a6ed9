"""A fitted task as a real lmfit.Model and its result."""

import inspect
from typing import Any

import lmfit
import numpy as np

from ..errors import InputError
from ..fitting.estimate import Estimate
from ..fitting.lmfit_result import SearchResult
from ..fitting.model_data import ModelData
from ..inputs import units
from ..inputs.measurements import WAVES
from .misfit import Misfit
from .task import Task


def lmfit_result(task: Task, misfit: Misfit, fit: Estimate) -> SearchResult:
    """The model's independent variables are `sw`, `wave` ('vp' or 0, 'vs' or 1) and, in a joint fit, `series` (from 0).

    In a joint fit a parameter of one sample alone ends in that sample's number, as in `kappa_0`.
    """
    joint = len(task.setups) > 1
    names = {
        task.name_of(setup, name): f"{name}_{i}" if joint and name not in task.shared else name
        for i, setup in enumerate(task.setups)
        for name in (*setup.axes, *setup.fixed)
    }
    names |= {key: f"parameter_{name}" for key, name in names.items() if name in ("wave", "series")}

    def velocity(sw: Any, wave: Any = 0, series: Any = 0, **values: float) -> Any:
        wave = WAVES.index(wave.lower()) if isinstance(wave, str) and wave.lower() in WAVES else wave
        if isinstance(wave, str) or not units.SATURATION.possible(np.asarray(sw)).all():
            raise InputError("sw must be from 0 to 1, and wave 'vp' or 'vs'.")
        if {np.shape(wave), np.shape(series)} - {(), np.shape(sw)}:
            raise InputError("With a new sw, pass wave='vp' or wave='vs' too.")
        sw, wave, series = np.broadcast_arrays(np.asarray(sw, float), wave, series)
        found = np.full(sw.shape, np.nan)
        for i, setup in enumerate(task.setups):
            own = {name: values[names[task.name_of(setup, name)]] for name in (*setup.axes, *setup.fixed)}
            for key, curve in enumerate(setup.curve(sw.ravel(), own)[:2]):
                found = np.where((wave == key) & (series == i), (curve + np.zeros(sw.size)).reshape(sw.shape), found)
        return found

    # lmfit takes the parameters' names from the signature.
    inputs_of_model = list(inspect.signature(velocity).parameters.values())[:3]
    unique = list(dict.fromkeys(names.values()))
    keywords = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in unique]
    vars(velocity)["__signature__"] = inspect.Signature([*inputs_of_model, *keywords])
    model = lmfit.Model(velocity, ["sw", "wave", "series"], unique, name=task.setups[0].model.name)
    params = lmfit.Parameters()
    for setup in task.setups:
        for name, value in setup.fixed.items():
            params.add(names[task.name_of(setup, name)], value, vary=False)
    for name, axis in task.axes.items():
        params.add(names[name], fit.values[name], min=axis.low, max=axis.high)

    blocks = [block for block in misfit.blocks if block.key != "sw"]
    inputs: dict[str, Any] = {
        "sw": np.concatenate([task.rows[b.setup].sw[b.rows] for b in blocks]),
        "wave": np.concatenate([np.full(len(b.rows), WAVES.index(b.key)) for b in blocks]),
        "series": np.concatenate([np.full(len(b.rows), b.setup) for b in blocks]),
    }
    inputs |= {key: int(inputs[key][0]) for key in ("wave", "series") if np.ptp(inputs[key]) == 0}
    data = np.concatenate([task.rows[b.setup].velocity[b.key][b.rows] for b in blocks])
    levels = np.concatenate([fit.noise.levels[fit.problem.groups[b.place]] for b in blocks])
    errors = misfit.velocity_errors
    fitted = ModelData(data, 1 / (errors * levels), np.ones(len(data), bool), inputs)
    result = SearchResult(model, params, fit.renamed(names), fitted, errors)
    # About each wave's own mean: the gap between Vp and Vs is nothing that the fit has explained.
    spread = sum(
        own.var() * len(own) for own in np.split(data, np.cumsum([len(b.rows) for b in blocks])[:-1]) if len(own)
    )
    result.rsquared = 1 - float(((data - result.best_fit) ** 2).sum()) / max(spread, 1e-300)
    return result
