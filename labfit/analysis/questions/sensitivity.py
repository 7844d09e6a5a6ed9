"""A fit under other choices."""

from dataclasses import replace

from ...errors import FitError
from ...fitting.estimate import estimate
from ...fitting.posterior import Progress
from ...results.records import ChoiceRecord, Sensitivity, Statistics
from ..setup.questions import Choices
from ..setup.rows import data_key
from ..setup.task import FitTask
from ..setup.variants import OtherChoice
from ..solve.as_problem import make_problem
from ..solve.goodness import criteria_of
from ..solve.outliers import without_outliers


def run_choices(task: FitTask, own: Statistics, choices: Choices, progress: Progress | None = None) -> Sensitivity:
    """`own` are the statistics of the task's fit. Raises FitError, unless it is a standard choice that fails."""
    records = []
    for done, choice in enumerate(choices.others, 1):
        try:
            records.append(_under(choice, task, own))
        except FitError as error:
            if not choices.are_standard:
                raise FitError(f"under '{choice.label}', {error}") from None
        if progress:
            progress(done / len(choices.others))
    return Sensitivity(standard=choices.are_standard, choices=records)


def _under(choice: OtherChoice, task: FitTask, own: Statistics) -> ChoiceRecord:
    other = choice.task
    if other.outliers == "set-aside" and task.outliers != "set-aside":
        (other,) = without_outliers([other])
    fit = estimate(make_problem(other), intervals="none", seed=other.seed)
    score = criteria_of(other, fit)
    is_comparable = _values_fitted(other) == _values_fitted(task)
    values = {name: value for name, value in fit.values.items() if not other.free[name].deviation}
    held: dict[str, float] = {}
    for model in other.models:
        everything = model.with_frame({**model.fixed, **other.values_for(model, fit.values)})
        held |= {other.name_of(model, name): everything[name] for name in model.parameters if name not in model.free}
    return ChoiceRecord(
        key=choice.key,
        value=choice.written,
        label=choice.label,
        aicc=score.aicc,
        gap=_gap(score.aicc, own.aicc) if is_comparable else None,
        plain_gap=_gap(score.aic, own.aic) if is_comparable else None,
        values=values,
        flat={name: flat for name, flat in fit.flats.items() if name in values},
        held=held,
    )


def _gap(score: float | None, own: float | None) -> float | None:
    return None if score is None or own is None else score - own


def _values_fitted(task: FitTask) -> tuple[str, list[list[str]]]:
    """As `data_key`, but an uncertain constant may be stated otherwise."""
    exact = [replace(model, free={}) for model in task.models]
    return data_key(task.rows, exact), [model.with_prior for model in task.models]
