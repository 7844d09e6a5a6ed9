"""What to measure next, to narrow a fit's loosest parameter.

It is judged on the linearised fit, in which one more row with slopes G and errors Σ takes C Gᵀ (Σ + G C Gᵀ)⁻¹ G C off
the parameters' covariance C.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...fitting.estimate import Estimate
from ...fitting.problem import Array
from ...fitting.slopes import WIDER_STEP, covariance, difference_steps
from ...models.rock_model import RockModel
from ...quantities.observables import FLUID
from ...results.answers.next_step import points_to_measure
from ...results.records import WORTH_DOING, Advice, ParameterRecord, SeriesRecord
from ...results.wording import source_name, spoken, text_of_point
from ...sample.fillings import name_of_filling
from ..setup.task import FitTask
from ..solve.misfit import change_over_sw, curves_at
from .bands import Places
from .budget import shares_in_fit
from .paths import holding

_LEFT_OF_HALF = 0.25  # of a source's variance, once it is measured twice as well


class _Named(NamedTuple):
    key: str
    words: str


def make_advice(
    task: FitTask, fit: Estimate, series: Sequence[SeriesRecord], parameters: Mapping[str, ParameterRecord]
) -> Advice | None:
    """The best step for the loosest parameter that any step would help; None for a fit without intervals."""
    if not fit.intervals or fit.noise.freedom == 0 or fit.noise.exact:
        return None
    spread = covariance(fit.problem, fit.point)
    candidates = [
        model.within_reach(_candidates(model, record), task.values_for(model, fit.values))
        for model, record in zip(task.models, series, strict=True)
    ]
    by_measuring = [
        _variance_saved(task, model, fit, conditions, record.noise, spread)
        for model, record, conditions in zip(task.models, series, candidates, strict=True)
    ]
    sources = {source: share for source, share in shares_in_fit(task, fit).items() if source != "scatter"}

    steps = []
    for j in (j for j in _loosest_first(fit) if not parameters[fit.problem.free[j].name].idle):
        name, options = fit.problem.free[j].name, []
        loosest = _Named(name, spoken(name, parameters[name]))
        for model, conditions, saved in zip(task.models, candidates, by_measuring, strict=True):
            at = {key: float(column[saved[:, j].argmax()]) for key, column in conditions.items()}
            options.append(_measurement(task, model, loosest, at, saved[:, j].max() / spread[j, j]))
        for source, share in sources.items():
            saved_share = (1 - _LEFT_OF_HALF) * share[j] ** 2 / spread[j, j]
            options.append(_better_constant(loosest, source, saved_share))
        steps.append(max(options, key=lambda advice: advice.narrowing))
    worthwhile = [step for step in steps if step.narrowing >= WORTH_DOING]
    if worthwhile:
        return worthwhile[0]
    return max(steps, key=lambda advice: advice.narrowing, default=None)


def _candidates(model: RockModel, series: SeriesRecord) -> dict[str, Array]:
    """The conditions under which one more row might be measured: along the plots' curves, near the rows of each."""
    parts = []
    for curve in series.drawn:
        of_rows = model.sample.column(curve.along)
        points, first_row = points_to_measure(curve, of_rows), curve.rows[0] - 1 if curve.rows else 0
        parts.append(holding(curve.held, curve.along, points if len(points) else of_rows[[first_row]]))
    return {key: np.concatenate([part[key] for part in parts]) for key in series.drawn[0].conditions}


def _loosest_first(fit: Estimate) -> list[int]:
    """The free parameters, by the share of its range that each one's interval takes up.

    A corner that may lie anywhere is left out: no slope can tell what one more row would say of it.
    """
    looseness = {}
    for j, parameter in enumerate(fit.problem.free):
        is_anywhere = j in fit.problem.walls and fit.status(parameter.name) == "undetermined"
        if not parameter.deviation and not is_anywhere:
            low, high = (parameter.coordinate(end) for end in fit.intervals[parameter.name])
            looseness[j] = (high - low) / fit.problem.span[j]
    return sorted(looseness, key=lambda j: -looseness[j])


def _variance_saved(
    task: FitTask,
    model: RockModel,
    fit: Estimate,
    conditions: Mapping[str, Array],
    noise: Mapping[str, float],
    spread: Array,
) -> Array:
    """By one more row of this sample, for each of the conditions and each parameter."""
    keys = [key for key in model.observables if key in noise]
    errors = np.array([noise[key] for key in keys])
    slopes = _slopes_of_curves(task, model, fit, Places(conditions, keys), spread) / errors[:, None]

    of_new_row = np.eye(len(keys)) + np.zeros((len(conditions["sw"]), 1, 1))
    if "sw" in model.errors:
        sw_error = float(np.max(model.errors["sw"][model.included]))
        change = change_over_sw(model, conditions, task.values_for(model, fit.values), sw_error)
        along_curve = np.column_stack([change[key] for key in keys]) / errors
        of_new_row += along_curve[:, :, None] * along_curve[:, None]
    moved = slopes @ spread
    saved = (moved * np.linalg.solve(of_new_row + moved @ slopes.transpose(0, 2, 1), moved)).sum(axis=1)
    if model.frame.is_dry_point:  # one more dry row would move the frame, and not test it
        saved[conditions["sw"] == 0] = 0
    return saved


def _slopes_of_curves(task: FitTask, model: RockModel, fit: Estimate, places: Places, spread: Array) -> Array:
    """Of shape (conditions, observables, parameters).

    A corner's slope is taken across its own uncertainty. Or the advice would be to measure right at the corner, which
    tells nothing if the true one lies just beyond.
    """
    problem = fit.problem
    steps = WIDER_STEP * difference_steps(fit.point)
    for j in problem.walls:
        steps[j] = max(steps[j], np.sqrt(spread[j, j]))
    ahead = np.minimum(fit.point + np.diag(steps), problem.high)
    behind = np.maximum(fit.point - np.diag(steps), problem.low)
    values = task.values_for(model, problem.values(np.vstack([ahead, behind])))
    with np.errstate(all="ignore"):
        curves = curves_at(model, *places)(values).reshape(len(places.keys), len(places.conditions["sw"]), -1)
        at_ahead, at_behind = np.split(curves + np.zeros(2 * len(steps)), 2, axis=2)
        slopes = (at_ahead - at_behind) / np.diag(ahead - behind)
    is_at_end = np.isin(places.conditions["sw"], (0, 1))  # where a rock is dry or full, wherever its corners lie
    for j in problem.walls:
        slopes[:, is_at_end, j] = 0
    return np.where(np.isfinite(slopes), slopes, 0.0).transpose(1, 0, 2)


def _narrowing(share_of_variance: float) -> float:
    return float(1 - np.sqrt(np.clip(1 - share_of_variance, 0, 1)))


def _measurement(
    task: FitTask, model: RockModel, parameter: _Named, at: Mapping[str, Any], share_of_variance: float
) -> Advice:
    narrowing = _narrowing(share_of_variance)
    of_sample = f" of {model.sample.id}" if task.is_joint else ""
    where = text_of_point(model.sample, at)
    text = f"One more measurement{of_sample} at {where} would {_narrow_text(parameter, narrowing)}."
    if FLUID in at:
        at = {**at, FLUID: name_of_filling(model.sample.fillings, at[FLUID], at["sw"])}
    return Advice(text=text, parameter=parameter.key, narrowing=narrowing, sample=model.sample.id, **at)


def _better_constant(parameter: _Named, source: str, share_of_variance: float) -> Advice:
    narrowing = _narrowing(share_of_variance)
    text = (
        f"Knowing {source_name(source)} twice as well would {_narrow_text(parameter, narrowing)}, "
        "which is more than any one further row would."
    )
    return Advice(text=text, parameter=parameter.key, narrowing=narrowing, constant=source)


def _narrow_text(parameter: _Named, narrowing: float) -> str:
    amount = f"about {100 * narrowing:.0f} %" if narrowing >= 0.01 else "under 1 %"
    return f"narrow the interval of {parameter.words} by {amount}"
