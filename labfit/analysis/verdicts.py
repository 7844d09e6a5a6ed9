"""What the data do and do not determine, in plain words."""

import itertools
from collections.abc import Iterator, Mapping

import numpy as np

from ..fitting import statistics as tests
from ..fitting.estimate import Estimate
from ..fitting.slopes import covariance, leverages
from ..models.rock_model import RockModel
from ..observables import OBSERVABLES
from ..results.records import ParameterRecord, SeriesRecord, Statistics
from ..results.wording import ON_STATUS, figures, interval_text, sentence, spoken, with_unit
from ..words import exclusion, listed
from .rows import NOT_IN_TABLE
from .task import FitTask

SIGNIFICANCE = 0.01
TRADE_OFF = 0.9  # correlation
_FEWEST_TO_SPARE = 3  # values, beyond the number of parameters
_INSIDE_ZONE = 1e-6  # a saturation any nearer to a bound of the zone is on it
# A misfit is gross if it is both so many times the data's own scatter, and so large a share of their mean.
_GROSS_AGAINST_SCATTER, _GROSS_AGAINST_MEAN = 1.2, 0.03
_ONLY_ROUNDING = 1e-5  # residuals that scatter by less than this share of the value
_MOST_OUTLIERS_NAMED = 8


def on_statistics(statistics: Statistics, fit: Estimate) -> Iterator[str]:
    """Whether there are enough data, and whether the stated errors fit them."""
    n, k = statistics.n, statistics.k
    if k:
        too_few = f"There are too few points for this many parameters: {n} values for {k}."
        if fit.noise.freedom == 0:
            yield f"{too_few} Nothing is left to estimate the noise from, so nothing is determined."
        elif n - k < _FEWEST_TO_SPARE:
            yield f"{too_few} Fix some of them, or measure more."
        if statistics.aicc is None:
            yield "AICc is undefined: it needs two more values than parameters and noise levels together."
        if fit.noise.exact:
            yield "The model passes through the data exactly, so the intervals reflect rounding and not measurement."

    chance = statistics.chi2_probability
    if chance is None or SIGNIFICANCE <= chance <= 1 - SIGNIFICANCE:
        return
    if chance < SIGNIFICANCE:
        cause, effect = "the model misses the data or the errors are understated", "narrow"
    else:
        cause, effect = "the errors seem overstated", "wide"
    if fit.intervals:
        cause += f", so the intervals are too {effect}"
    yield f"χ² is {figures(statistics.chi2)} for {n - k} degrees of freedom: {cause}."


def on_parameters(parameters: Mapping[str, ParameterRecord], fit: Estimate) -> Iterator[str]:
    """Which parameters the data leave open, and which trade off."""
    if fit.noise.freedom == 0:
        return
    for name, parameter in parameters.items():
        yield from _on_status(spoken(name), parameter)
    if len(fit.point) < 2 or fit.noise.exact:
        return
    spread = covariance(fit.problem, fit.point)
    for (i, first), (j, second) in itertools.combinations(enumerate(fit.values), 2):
        if spread[i, j] ** 2 > TRADE_OFF**2 * spread[i, i] * spread[j, j]:
            yield sentence(
                f"{spoken(first)} and {spoken(second)} trade off: a change in one can be made up by the other"
            )


def _on_status(subject: str, parameter: ParameterRecord) -> Iterator[str]:
    if parameter.bounds is None:
        return
    if parameter.status == "undetermined":
        yield sentence(f"{subject} is undetermined: {ON_STATUS} allow its whole range, {interval_text(parameter)}")
        return
    if parameter.status == "one-sided" and parameter.interval:
        (low, high), (lowest, highest) = parameter.interval, parameter.bounds
        if high >= highest:
            limit, open_side, bound = f"at least {with_unit(parameter, low)}", "upper", highest
        else:
            limit, open_side, bound = f"at most {with_unit(parameter, high)}", "lower", lowest
        text = f"{subject} is {limit}; {ON_STATUS} set no {open_side} limit"
        if np.isfinite(bound):
            text += f" short of its bound of {with_unit(parameter, bound)}"
        yield sentence(text)
    elif parameter.status is None and parameter.value in parameter.bounds:
        yield sentence(f"{subject} is at its limit of {with_unit(parameter, parameter.value)}")
    if parameter.flat:
        stretch = with_unit(parameter, *parameter.flat)
        yield sentence(f"the misfit is flat in {subject}: every value from {stretch} fits equally well")


def on_residuals(task: FitTask, fit: Estimate, record: SeriesRecord, i: int) -> Iterator[str]:
    """What the residuals of the fit's sample number `i` give away."""
    model, sw = task.models[i], task.rows[i].sw
    if record.zone and model.axes.keys() & {"sw_onset", "sw_end"}:
        onset, end = record.zone
        if not ((sw > onset + _INSIDE_ZONE) & (sw < end - _INSIDE_ZONE)).any():
            yield "No measurement lies inside the transition zone, so its shape is not tested."
    for key, predicted in record.predicted.items():
        yield from _on_misfit(model, key, predicted, is_fitted=bool(task.axes) and key in model.observables)
    if task.axes and not fit.noise.exact:
        yield from _on_outliers(task, fit, i)


def _on_misfit(model: RockModel, key: str, predicted: list[float], is_fitted: bool) -> Iterator[str]:
    label, measured = OBSERVABLES[key].label, model.sample.column(key)
    used = model.included & np.isfinite(measured)
    if not used.any():
        return
    measured, residuals = measured[used], (measured - predicted)[used]
    gross = max(_GROSS_AGAINST_SCATTER * measured.std(), _GROSS_AGAINST_MEAN * abs(measured.mean()))
    if is_fitted and np.sqrt(np.mean(residuals**2)) > gross:
        yield (
            f"The model misses {label} by more than a level line would, so nothing in this fit is "
            "to be trusted. Check the units of the sample, and of a model of your own."
        )
    is_only_rounding = np.std(residuals) <= _ONLY_ROUNDING * abs(predicted[0])
    if not is_only_rounding and tests.trend_probability(model.sample.sw[used], residuals) < SIGNIFICANCE:
        yield f"The residuals of {label} trend with saturation: the model misses something systematic."


def _on_outliers(task: FitTask, fit: Estimate, i: int) -> Iterator[str]:
    problem = fit.problem
    residuals = problem.residuals_at(fit.point)
    leverage = leverages(problem, fit.point, problem.off_walls(fit.point))  # one that a wall holds absorbs nothing
    blocks = {block.key: block for block in task.blocks if block.sample == i}
    offsets_in_sw = blocks.pop("sw", None)

    for position, (key, block) in enumerate(blocks.items()):
        distances = residuals[block.place]
        if offsets_in_sw and position == 0:  # a row's offset in Sw counts once, with its first observable
            distances = np.hypot(distances, residuals[offsets_in_sw.place][block.rows])
        is_outlier = tests.outliers(distances, leverage[block.place], stated=block.is_stated, chance=SIGNIFICANCE)
        indices = sorted(task.rows[i].index[block.rows[is_outlier]].tolist())
        if NOT_IN_TABLE in indices:
            yield f"The dry {OBSERVABLES[key].label} is an outlier."
        numbers = [index + 1 for index in indices if index != NOT_IN_TABLE]
        if numbers:
            yield _outlier_text(task, task.models[i], OBSERVABLES[key].label, numbers)


def _outlier_text(task: FitTask, model: RockModel, label: str, numbers: list[int]) -> str:
    named = numbers[:_MOST_OUTLIERS_NAMED]
    words = [str(number) for number in named]
    if len(numbers) > len(named):
        words.append("others")
    subject = f"Rows {listed(words)} are outliers"
    if len(words) == 1:
        subject = f"Row {words[0]} is an outlier"
    left_out = sorted({*model.excluded_rows, *named})  # a new `exclude` replaces the old
    cure = exclusion(left_out)
    if task.is_joint:
        cure = f"'exclude: {left_out}' beside it in the spec"
    return f"{subject} in {label}: check the measurement, or try {cure}."
