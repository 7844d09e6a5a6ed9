"""A fit's outliers as values of its samples: found, and set aside."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...fitting.estimate import Estimate, estimate
from ...fitting.outliers import Outliers, find_outliers, plain_outliers
from ...models.rock_model import RockModel, SetAside
from ...results.ranking import WIDE_LEAD
from ...sample.sample import Sample
from ..setup.rows import NOT_IN_TABLE
from ..setup.task import FitTask, set_up_again
from .adequacy import Residuals, examine
from .as_problem import make_problem
from .goodness import criteria_of

_SHARE_SET_ASIDE = 0.1  # of the values, at most; but
_FEWEST_ALLOWED, _MOST_ALLOWED = 2, 10


class Value(NamedTuple):
    """One measured value of a fit."""

    sample: int  # its position in the fit
    key: str
    row: int  # its index in the sample's table


class _Scored(NamedTuple):
    aicc: float
    position: int  # among the fits compared
    fit: Estimate


def without_outliers(compared: Sequence[FitTask]) -> list[FitTask]:
    """The tasks, which are fits to the same values, with the same outliers set aside in all.

    The best model judges, since a poor one would take sound values for outliers. It may change on the way.
    """
    judges = [_without_trust_in_dry_values(task) for task in compared]
    room = most_outliers(judges[0])
    while room:
        found = _next_outliers(judges, room)
        if not found:
            break
        judges = _all_without(judges, found)
        room -= len(found)
    return [_set_up_without(task, judges[0].set_aside) for task in compared]


def _without_trust_in_dry_values(task: FitTask) -> FitTask:
    """The task with a frame whose range and μ owe nothing to its dry values. A wrong one would vouch for itself."""
    dry_values = {
        model.sample.id: dict.fromkeys(model.observables, (NOT_IN_TABLE, *_dry_rows(model.sample)))
        for model in task.models
        if model.frame.fits_dry_point
    }
    try:
        distrusting = set_up_again(task, dry_values)
    except InputError:  # nothing else gives its frame
        return task
    return distrusting.with_models([replace(model, set_aside={}) for model in distrusting.models])


def _set_up_without(task: FitTask, outliers: Mapping[str, SetAside]) -> FitTask:
    """A fit that has no other dry point keeps a dry outlier, and so is not ranked with the rest."""
    with contextlib.suppress(InputError):
        return set_up_again(task, outliers)
    with_liquid = {}
    for sample in task.request.samples:
        dry_rows = {NOT_IN_TABLE, *_dry_rows(sample)}
        by_key = {key: tuple(sorted(set(rows) - dry_rows)) for key, rows in outliers[sample.id].items()}
        with_liquid[sample.id] = {key: rows for key, rows in by_key.items() if rows}
    return set_up_again(task, with_liquid)


def _dry_rows(sample: Sample) -> list[int]:
    return np.flatnonzero(sample.sw == 0).tolist()


def _next_outliers(tasks: Sequence[FitTask], room: int) -> list[tuple[str, Value]]:
    """The best model's outliers, each with its sample's id.

    A gross one can hide how much better the right model is. So a close second's count too, if it wins without them.
    """
    ranking = _by_aicc(tasks)
    for entry in ranking:
        if entry.aicc > ranking[0].aicc + WIDE_LEAD:
            break
        task = tasks[entry.position]
        values, _ = outliers_of(task, entry.fit, most=room)
        found = [(task.models[value.sample].sample.id, value) for value in values]
        if not found:
            continue
        if entry is ranking[0]:
            return found
        if any(winner.position == entry.position for winner in _by_aicc(_all_without(tasks, found))[:1]):
            return found
    return []


def _all_without(tasks: Sequence[FitTask], found: Sequence[tuple[str, Value]]) -> list[FitTask]:
    return [task.with_models([_without(task, model, found) for model in task.models]) for task in tasks]


def most_outliers(task: FitTask) -> int:
    count = len(task.observed_errors) + count_set_aside(task)
    return min(max(int(_SHARE_SET_ASIDE * count), _FEWEST_ALLOWED), _MOST_ALLOWED)


def count_set_aside(task: FitTask) -> int:
    """Of the values that would be fitted: a dry one that several samples hold counts once."""
    if not any(model.set_aside for model in task.models):
        return 0
    with_all = task.with_models([replace(model, set_aside={}) for model in task.models])
    return len(with_all.observed_errors) - len(task.observed_errors)


def _by_aicc(tasks: Sequence[FitTask]) -> list[_Scored]:
    """The best first. A task that cannot be fitted fails again later, and is reported then."""
    scored = []
    for position, task in enumerate(tasks):
        if not task.free:
            continue
        try:
            fit = estimate(make_problem(task), intervals="none", seed=task.seed)
        except Exception:
            continue
        aicc = criteria_of(task, fit).aicc
        scored.append(_Scored(np.inf if aicc is None else aicc, position, fit))
    return sorted(scored, key=lambda entry: entry.aicc)


def _without(task: FitTask, model: RockModel, found: Sequence[tuple[str, Value]]) -> RockModel:
    """Samples with one frame may each hold the same dry measurement, which is then set aside in all."""
    samples = {other.sample.id: other.sample for other in task.models}
    set_aside = dict(model.set_aside)
    for sample_id, (_, key, row) in found:
        rows = []
        if sample_id == model.sample.id:
            rows = [row]
        elif task.shares_frame and (wrong := _dry_values(samples[sample_id], key).get(row)):
            rows = [other for other, value in _dry_values(model.sample, key).items() if value == wrong]
        if rows:
            set_aside[key] = tuple(sorted({*set_aside.get(key, ()), *rows}))
    return replace(model, set_aside=set_aside)


def _dry_values(sample: Sample, key: str) -> dict[int, float]:
    """By row."""
    values = {row: float(sample.column(key)[row]) for row in _dry_rows(sample)}
    if key in sample.dry and sample.dry[key] not in values.values():
        values[NOT_IN_TABLE] = sample.dry[key]
    return values


def outliers_of(task: FitTask, fit: Estimate, most: int | None) -> tuple[list[Value], Residuals]:
    """Up to `most` by refitting or, with None, those that their residuals give away; and what the rest then show."""
    values = {}
    for block in task.observed_blocks:
        rows, gives_frame = task.rows[block.sample], task.models[block.sample].frame.is_dry_point
        for position, row in enumerate(block.rows, start=block.place.start):
            if not (gives_frame and rows.sw[row] == 0):  # no refit can do without that one
                values[position] = Value(block.sample, block.key, int(rows.index[row]))
    if not values or not task.free or fit.noise.exact or fit.noise.freedom == 0:
        suspects = Outliers([], fit.problem, fit.point)
    elif most is None:
        suspects = plain_outliers(fit, np.array(list(values)))
    else:
        rows_of_values = {position: (value.sample, value.row) for position, value in values.items()}
        suspects = find_outliers(fit, rows_of_values, most)
    residuals = examine(task, fit, suspects)
    return [values[position] for position in residuals.outliers], residuals
