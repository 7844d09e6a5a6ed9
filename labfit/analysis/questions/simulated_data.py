"""New measurements of the rock that a fit describes, with the sample's own errors and uncertain constants."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...fitting.estimate import Estimate
from ...fitting.problem import Array, Problem, Values
from ...models.rock_model import RockModel
from ..setup.rows import Rows, with_other_values
from ..setup.task import FitTask


class Simulated(NamedTuple):
    """One data set. Each field has an entry for each sample."""

    rows: list[Rows]
    constants: list[dict[str, float]]  # what would have been stated of each uncertain one, by the constant's name


class Simulator:
    """Draws data sets from a fit."""

    def __init__(self, task: FitTask, fit: Estimate, rng: np.random.Generator) -> None:
        self._task, self._fit, self._values, self._rng = task, fit, fit.values, rng
        self._curves = [
            model.predict_finite(rows.conditions, task.values_for(model, self._values))
            for model, rows in zip(task.models, task.rows, strict=True)
        ]
        self._order = sorted(range(len(task.rows)), key=lambda i: task.rows[i].sort_key)  # whatever the spec's is

    def draw(self) -> Simulated:
        task, stated = self._task, {}
        rows = {i: self._rows(i) for i in self._order}
        for model in (task.models[i] for i in self._order):
            for name in (task.name_of(model, name) for name in model.with_prior):
                if name not in stated:
                    parameter = task.free[name]
                    drawn = self._rng.normal(self._values[name], parameter.deviation or 0.0)
                    stated[name] = min(max(drawn, parameter.low), parameter.high)
        constants = [
            {model.constant_by_name[name]: stated[task.name_of(model, name)] for name in model.with_prior}
            for model in task.models
        ]
        return Simulated([rows[i] for i in sorted(rows)], constants)

    def _rows(self, i: int) -> Rows:
        rows, fit = self._task.rows[i], self._fit
        columns = {key: column.copy() for key, column in rows.observed.items()} | {"sw": rows.sw.copy()}
        for block in (block for block in self._task.blocks if block.sample == i):
            errors = block.errors * fit.noise.levels[fit.problem.groups[block.place]]
            true = rows.sw if block.key == "sw" else self._curves[i][block.key]
            columns[block.key][block.rows] = self._rng.normal(true[block.rows], errors)
        sw = columns.pop("sw").clip(0, 1)
        return replace(rows, conditions={**rows.conditions, "sw": sw}, observed=columns)


def task_on(data: Simulated, task: FitTask, values: Values) -> FitTask:
    """A fit to the same values, moved to the simulated ones. `values` are its optimum on the real ones."""
    models, by_sample = [], []
    for model, rows, stated in zip(task.models, data.rows, data.constants, strict=True):
        priors = {
            name: replace(model.free[name], start=stated[model.constant_by_name[name]]) for name in model.with_prior
        }
        models.append(replace(model, free={**model.free, **priors}) if priors else model)
        if model.frame.is_dry_point:
            rows = _with_error_of_frame(model, rows, task.values_for(model, values))
        by_sample.append(rows)
    return replace(task, models=tuple(models), rows=tuple(by_sample))


def _with_error_of_frame(model: RockModel, rows: Rows, values: Values) -> Rows:
    """A frame from the dry rows takes on their noise, and moves the whole curve. The rows are moved back instead."""
    dry = model.frame.dry_point(with_other_values(model.sample, rows), model.included)
    of_priors = {key: velocity for key, velocity in model.dry.measured.items() if f"dry_{key}" in values}
    moved = replace(model, dry=replace(dry, measured={**dry.measured, **of_priors}))
    before, after = (one.predict_or_nan(rows.conditions, values, list(rows.observed)) for one in (model, moved))
    changes = dict(zip(rows.observed, np.nan_to_num(after - before), strict=True))
    return replace(rows, observed={key: column - changes[key] for key, column in rows.observed.items()})


def shift_to(moved: FitTask, task: FitTask, problem: Problem) -> Array:
    """What turns the residuals of the task's weighted problem into those of `moved`, if no Sw has changed."""
    assert problem.weights is not None
    shifts = []
    for block in task.blocks:
        new, old = (one.rows[block.sample].observed[block.key][block.rows] for one in (moved, task))
        shifts.append((new - old) / block.errors * problem.weights[block.place])
    stated: Mapping[str, float | None] = {
        task.name_of(model, name): other.free[name].start
        for model, other in zip(task.models, moved.models, strict=True)
        for name in model.with_prior
    }
    pulls = [-problem.free[j].pull(stated[problem.free[j].name]) for j in problem.with_prior]
    return np.concatenate([*shifts, pulls])
