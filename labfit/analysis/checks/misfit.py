"""Whether a fit describes its data: by χ² where errors are stated, and otherwise by the pattern of its residuals."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...fitting.estimate import Estimate
from ...models.rock_model import RockModel
from ...quantities.notes import Note
from ...quantities.rounding import figures
from ...results.order import leading
from ...results.records import LEAST_CHANCE, SeriesRecord, Statistics
from ...results.wording import label_of
from ..setup.task import FitTask
from ..solve.adequacy import Residuals

_MANY_VALUES = 12
_CLOSE_IN_RANGE, _CLOSE_IN_VALUE = 0.06, 0.003  # a misfit, as a share of the measured range or, if that is level, value
# A misfit is gross if it is both so many times the data's own spread, and so large a share of their mean.
_GROSS_AGAINST_SPREAD, _GROSS_AGAINST_MEAN = 1.2, 0.03


def check_misfit(
    task: FitTask, fit: Estimate, series: Sequence[SeriesRecord], statistics: Statistics, residuals: Residuals
) -> tuple[bool | None, list[Note]]:
    """Whether it does, or None if the rows are too few to tell; and the warnings that say how it fails."""
    gross = [
        task.about(model, note)
        for model, record in zip(task.models, series, strict=True)
        for note in (_check_gross_misfit(model, record) if task.free else ())
    ]
    chance = statistics.chi2_probability
    if chance is not None:
        on_chi_squared = _check_chi_squared(statistics, residuals, bool(fit.intervals))
        return chance >= LEAST_CHANCE and not gross, [*gross, *on_chi_squared]
    if gross:
        return False, gross
    if residuals.systematic_in:
        text = f"The residuals of {label_of(residuals.systematic_in)} follow a pattern: the model lacks something"
        text += ", so its intervals are too narrow." if fit.intervals else "."
        return False, [Note("systematic-misfit", text, place=residuals.systematic_in)]
    if not residuals.are_enough:
        return None, []
    if residuals.has_gross_outlier:  # a wrong value, or a sharp turn that the model lacks
        return False, []
    return (True if _could_have_failed(task, statistics) else None), []


def _could_have_failed(task: FitTask, statistics: Statistics) -> bool:
    """On a few rows a curve can be far off with no plain pattern. It then passes only if it follows them closely."""
    key = leading({key for model in task.models for key in model.observables})
    measured = np.concatenate([rows.observed[key] for rows in task.rows if key in rows.observed])
    measured = measured[np.isfinite(measured)]
    if not task.free or not len(measured):
        return False
    close = max(_CLOSE_IN_RANGE * np.ptp(measured), _CLOSE_IN_VALUE * abs(measured.mean()))
    return bool(len(measured) >= _MANY_VALUES or (statistics.of("rms", key) or 0.0) <= close)


def _check_chi_squared(statistics: Statistics, residuals: Residuals, has_intervals: bool) -> Iterator[Note]:
    chance = statistics.chi2_probability
    if chance is None or LEAST_CHANCE <= chance <= 1 - LEAST_CHANCE:
        return
    cause, effect = "the model misses the data or the errors are understated", "narrow"
    if chance > LEAST_CHANCE:
        cause, effect = "the errors seem overstated", "wide"
    elif residuals.systematic_in:
        cause = f"the residuals of {label_of(residuals.systematic_in)} follow a pattern that the model lacks"
    if has_intervals:
        cause += f", so the intervals are too {effect}"
    freedom = statistics.n - statistics.k
    yield Note("chi-squared", f"χ² is {figures(statistics.chi2)} for {freedom} degrees of freedom: {cause}.")


def _check_gross_misfit(model: RockModel, record: SeriesRecord) -> Iterator[Note]:
    for key in model.observables:
        used = model.is_used(key)
        if key not in record.predicted or not used.any():
            continue
        measured = model.sample.column(key)[used]
        gross = max(_GROSS_AGAINST_SPREAD * measured.std(), _GROSS_AGAINST_MEAN * abs(measured.mean()))
        if np.sqrt(np.mean((measured - record.at_rows(key)[used]) ** 2)) > gross:
            yield Note(
                "gross-misfit",
                f"The model misses {label_of(key)} by more than a level line would, so nothing in this fit is "
                "to be trusted. Check the units of the sample, and of a model of your own.",
                place=key,
            )
