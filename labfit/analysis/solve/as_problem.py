"""A task as a least-squares problem, which is all that the search sees of it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...fitting.batching import Batched, batch_failures
from ...fitting.estimate import Estimate, estimate
from ...fitting.free_parameter import FreeParameter
from ...fitting.posterior import Progress
from ...fitting.problem import Array, Part, Problem, Sliding, Values, as_column, shape_of
from ...models.rock_model import RockModel
from ...physics.types import Real
from ...quantities.observables import ATTENUATIONS
from ..setup.rows import Block, Rows, lay_out, starting_errors
from ..setup.task import FitTask
from .misfit import sample_misfit

_MOST_KINKS = 150  # more than this are each too slight to trap a descent
# A sample with over twice as many rows is first searched on so many of each observable, and then descends by stages.
_COARSE_ROWS = (100, 4000)
_MOST_SEARCHED_AT_ONCE = 2  # samples of a joint fit
_NOISE_FLOOR = 1e-4  # of the starting error, so a millionth of a velocity


def make_problem(task: FitTask) -> Problem:
    """The task's problem, with a coarse form if it has many rows."""
    checked: list[Batched] = []
    coarse = None
    for count in _COARSE_ROWS:
        if max(len(rows.sw) for rows in task.rows) > 2 * count:
            few_rows = [_thinned(rows, count) for rows in task.rows]
            blocks = lay_out(few_rows, starting_errors(task.rows))
            coarse = replace(_problem(task, few_rows, blocks, checked), coarse=coarse)
    return replace(_problem(task, task.rows, task.blocks, checked), coarse=coarse)


def _problem(
    task: FitTask,
    by_sample: Sequence[Rows],
    blocks: Sequence[Block],
    checked: list[Batched],
    weights: Array | None = None,
) -> Problem:
    """`checked` gathers the misfits of users' models, which are watched for mixing up candidates."""
    names = list(task.free)
    if weights is None:
        weights = np.ones(blocks[-1].place.stop)
    parts = []
    for i, (model, rows) in enumerate(zip(task.models, by_sample, strict=True)):
        its_blocks = [block for block in blocks if block.sample == i]
        place = slice(its_blocks[0].place.start, its_blocks[-1].place.stop)
        misfit, sliding = sample_misfit(model, rows, its_blocks, weights[place])
        if isinstance(misfit, Batched):
            checked.append(misfit)
        part = Part(
            free=tuple(names.index(task.name_of(model, name)) for name in model.free),
            rows=place,
            misfit=_of_whole_fit(misfit, task, model),
            margin=_of_whole_fit(model.margin, task, model),
            sliding=sliding and sliding.wrapped(partial(_of_whole_fit, task=task, model=model)),
        )
        parts.append(part)

    # An observable has one noise level across all the samples, or two if only some of them state its errors.
    kinds = list(dict.fromkeys((block.key, block.is_stated) for block in blocks))
    groups = np.concatenate([np.full(len(block.rows), kinds.index((block.key, block.is_stated))) for block in blocks])
    counts = np.bincount(groups, minlength=len(kinds))
    # An offset in Sw is no further datum, since the row's true saturation is one more unknown.
    counts[[key == "sw" for key, _ in kinds]] = 0

    whole_misfit, sliding = parts[0].misfit, parts[0].sliding
    if task.is_joint:
        whole_misfit = partial(_all_residuals, parts)
        if any(part.sliding for part in parts):
            vertical_parts = [part._replace(misfit=part.sliding.vertical) if part.sliding else part for part in parts]
            sliding = Sliding(
                partial(_all_leverages, parts), partial(_all_residuals, vertical_parts), partial(_all_changes, parts)
            )
    is_always_possible = all(model.is_always_possible for model in task.models)
    return Problem(
        free=_with_kinks(task, by_sample),
        misfit=whole_misfit,
        groups=groups,
        stated=tuple(is_stated for _, is_stated in kinds),
        group_counts=tuple(counts.tolist()),
        kinds=tuple(key in ATTENUATIONS for key, _ in kinds),
        at_weights=partial(_problem, task, by_sample, blocks, checked) if sliding else None,
        sliding=sliding,
        noise_floor=_NOISE_FLOOR,
        dof_used=sum(_dof_used_by_frame(model, rows) for model, rows in zip(task.models, by_sample, strict=True)),
        ordered=_ordered_positions(task),
        margin=None if is_always_possible else partial(_least_margin, parts),
        parts=tuple(parts) if len(parts) > _MOST_SEARCHED_AT_ONCE else (),
        batch_failures=partial(batch_failures, checked),
    )


def _of_whole_fit(function: Callable[..., Real], task: FitTask, model: RockModel) -> Callable[..., Real]:
    """A function of one model's values, as a function of the whole fit's."""
    if task.is_joint:
        return partial(_call_with_its_values, function, task, model)
    return function


def _call_with_its_values(
    function: Callable[..., Real], task: FitTask, model: RockModel, values: Values, *more: Array
) -> Real:
    return function(task.values_for(model, values), *more)


def _all_residuals(parts: Sequence[Part], values: Values) -> Array:
    candidates = shape_of(values)
    stacked = np.empty((parts[-1].rows.stop, *candidates))
    for part in parts:
        residuals = part.misfit(values)
        if residuals.ndim == 1:  # this sample varies nothing
            residuals = as_column(residuals, stacked.ndim)
        stacked[part.rows] = residuals
    return stacked


def _all_leverages(parts: Sequence[Part], values: Values) -> Array:
    shares = np.zeros(parts[-1].rows.stop)
    for part in parts:
        if part.sliding:
            shares[part.rows] = part.sliding.leverage(values)
    return shares


def _all_changes(parts: Sequence[Part], values: Values, misfit: Array) -> Array:
    count, with_point = shape_of(values)
    changes = np.zeros((len(misfit), count, with_point - 1))
    for part in parts:
        if not part.free:
            continue
        if part.sliding:
            changes[part.rows] = part.sliding.changes(values, misfit[part.rows])
        else:
            changes[part.rows] = part.misfit(values)[..., 1:] - misfit[part.rows, :, None]
    return changes


def _least_margin(parts: Sequence[Part], values: Values) -> Real:
    least = parts[0].margin(values)
    for part in parts[1:]:
        least = np.minimum(least, part.margin(values))
    return least


def _with_kinks(task: FitTask, by_sample: Sequence[Rows]) -> tuple[FreeParameter, ...]:
    """The parameters, knowing that the cost has a kink wherever a corner of the curve passes a measured saturation."""
    free = dict(task.free)
    for model, rows in zip(task.models, by_sample, strict=True):
        saturations = np.unique(rows.sw)
        if len(saturations) > _MOST_KINKS:
            continue
        for name in model.kinked:
            if name in model.free:
                parameter = free[task.name_of(model, name)]
                inside = saturations[(saturations > parameter.low) & (saturations < parameter.high)]
                # With its lower bound among them, the parameter counts as kinked even if no saturation lies inside.
                free[parameter.name] = replace(parameter, kinks=(*parameter.kinks, parameter.low, *inside.tolist()))
    return tuple(free.values())


def _ordered_positions(task: FitTask) -> tuple[tuple[int, int], ...]:
    names = list(task.free)
    pairs = []
    for model in task.models:
        for lower, upper in model.ordered:
            pairs.append((names.index(task.name_of(model, lower)), names.index(task.name_of(model, upper))))
    return tuple(dict.fromkeys(pairs))


def _dof_used_by_frame(model: RockModel, rows: Rows) -> int:
    """A frame from the one dry row passes through that row whatever the noise is."""
    if model.frame.is_dry_point and (rows.sw == 0).sum() == 1:
        return len(rows.observed.keys() - set(ATTENUATIONS))
    return 0


def _thinned(rows: Rows, count: int) -> Rows:
    """Rows spread evenly over those of each observable."""
    chosen = []
    for column in rows.observed.values():
        present = np.flatnonzero(np.isfinite(column))
        evenly = np.linspace(0, len(present) - 1, min(count, len(present)))
        chosen.append(present[evenly.round().astype(int)])
    return rows.take(np.unique(np.concatenate(chosen)))


def solve(task: FitTask, progress: Progress | None = None) -> Estimate:
    """The optimum, the noise and the intervals. `progress` is told how far a posterior's sampling has come."""
    return estimate(make_problem(task), intervals=task.intervals, seed=task.seed, progress=progress)
