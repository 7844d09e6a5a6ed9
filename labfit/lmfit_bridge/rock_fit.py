"""A task as an lmfit.Model, and its estimate as a result of that model."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from ..analysis.setup.rows import Rows
from ..analysis.setup.task import FitTask
from ..analysis.solve.as_problem import solve
from ..analysis.solve.goodness import criteria_of
from ..fitting.estimate import Estimate
from ..fitting.problem import Array
from ..models.rock_model import RockModel
from ..quantities.observables import OBSERVABLES
from ..reading.spec import FitRequest
from .model_calls import ModelData
from .rock_function import CurveFunction, wave_positions
from .rock_model import LabfitModel, PlottableResult
from .rock_parameters import as_searched
from .search_result import SearchResult


def as_lmfit_model(model: RockModel, seed: int, **options: int) -> LabfitModel:
    """The lmfit.Model whose function is this rock model, and whose `guess` is the search."""
    return LabfitModel(CurveFunction(model), partial(_best_values, seed=seed), **options)


def as_lmfit_result(task: FitTask, fit: Estimate) -> SearchResult:
    """The estimate of a task of one sample. Its data are the observables, one after the other."""
    (rock_model,), (rows,), blocks = task.models, task.rows, task.observed_blocks
    inputs: dict[str, Any] = {}
    for key, column in rows.conditions.items():
        inputs[key] = np.concatenate([column[block.rows] for block in blocks])
    inputs["wave"] = blocks[0].key
    if len(blocks) > 1:
        inputs["wave"] = np.concatenate([np.full(len(block.rows), wave_positions(block.key)) for block in blocks])

    by_observable = [rows.observed[block.key][block.rows] for block in blocks]
    observed = np.concatenate(by_observable)
    levels = np.concatenate([fit.noise.levels[fit.problem.groups[block.place]] for block in blocks])
    data = ModelData(observed, 1 / (task.observed_errors * levels), np.ones(len(observed), bool), inputs)

    model = as_lmfit_model(rock_model, task.seed, series=0)
    names = model.func.names
    result = _RockResult(model, as_searched(model.func, fit.values), fit, data, task.observed_errors, names)
    # The same names as in `Fit.values`: without the fixed constants and the helpers.
    declared = [names[name] for name in (*rock_model.parameters, *rock_model.with_prior) if name in names]
    result.best_values = {name: result.best_values[name] for name in declared}
    result.aic, result.aicc, result.bic = (np.inf if value is None else value for value in criteria_of(task, fit))
    # About each observable's own mean: the gap between Vp and Vs is nothing that the fit has explained.
    variation = sum(values.var() * len(values) for values in by_observable)
    result.rsquared = 1 - float(((observed - result.best_fit) ** 2).sum()) / max(variation, 1e-300)
    return result


class _RockResult(PlottableResult, SearchResult):
    """The search's result for a rock, which lmfit can plot."""

    def _noise_elsewhere(self, inputs: Mapping[str, Any]) -> Array:
        """That of the observable that is asked for, or NaN if it was not fitted."""
        fitted = np.broadcast_to(wave_positions(self.userkws["wave"]), self._noise.shape)
        by_observable = np.full(len(OBSERVABLES), np.nan)
        for position in np.unique(fitted):
            by_observable[position] = np.median(self._noise[fitted == position])
        return by_observable[wave_positions(inputs.get("wave", self.userkws["wave"]))]


def _best_values(
    model: RockModel, conditions: dict[str, Array], observed: dict[str, Array], seed: int
) -> dict[str, float]:
    """The optimum for any data, and not only the sample's own."""
    rows = Rows(np.arange(len(conditions["sw"])), conditions, observed, errors={}).in_order()
    request = FitRequest("guess", (model.sample,), ({},))
    return solve(FitTask(request.label, request, (model,), (rows,), intervals="none", seed=seed)).values
