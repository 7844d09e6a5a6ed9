"""What the data do and do not determine, in plain words."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..fitting import statistics as tests
from ..fitting.estimate import Estimate
from ..fitting.noise import leverages
from ..fitting.profile import covariance
from ..results.records import ParameterRecord, SeriesRecord, Statistics
from ..results.wording import ON_STATUS, WAVE_NAMES, figures, interval_text, sentence, spoken, with_unit
from ..words import exclusion, listed
from .misfit import Misfit
from .task import Task

SIGNIFICANCE = 0.01
TRADE_OFF = 0.9  # correlation


def on_parameters(parameters: Mapping[str, ParameterRecord], fit: Estimate) -> Iterator[str]:
    if fit.noise.freedom == 0:
        return
    for name, parameter in parameters.items():
        if parameter.bounds is None:
            continue
        who, (lowest, highest) = spoken(name), parameter.bounds
        if parameter.status == "undetermined":
            yield sentence(f"{who} is undetermined: {ON_STATUS} allow its whole range, {interval_text(parameter)}")
        elif parameter.status == "one-sided" and parameter.interval:
            low, high = parameter.interval
            word, end, side, bound = (
                ("least", low, "upper", highest) if high >= highest else ("most", high, "lower", lowest)
            )
            reached = "" if np.isinf(bound) else f" short of its bound of {with_unit(parameter, bound)}"
            yield sentence(f"{who} is at {word} {with_unit(parameter, end)}; {ON_STATUS} set no {side} limit{reached}")
        elif parameter.status is None and parameter.value in parameter.bounds:
            yield sentence(f"{who} is at its limit of {with_unit(parameter, parameter.value)}")
        if parameter.flat and parameter.status != "undetermined":
            yield sentence(
                f"the misfit is flat in {who}: every value from "
                f"{with_unit(parameter, *parameter.flat)} fits equally well"
            )
    if len(fit.point) > 1 and not fit.noise.exact:
        spread = covariance(fit.problem, fit.point)
        for (i, first), (j, second) in itertools.combinations(enumerate(fit.values), 2):
            if spread[i, j] ** 2 > TRADE_OFF**2 * spread[i, i] * spread[j, j]:
                yield sentence(
                    f"{spoken(first)} and {spoken(second)} trade off: a change in one can be made up by the other"
                )


def on_statistics(statistics: Statistics, fit: Estimate) -> Iterator[str]:
    n, k = statistics.n, statistics.k
    if k and (n - k < 3 or fit.noise.freedom == 0):
        cost = (
            "Nothing is left to estimate the noise from, so nothing is determined."
            if fit.noise.freedom == 0
            else "Fix some of them, or measure more."
        )
        yield f"There are too few points for this many parameters: {n} values for {k}. {cost}"
    if k and statistics.aicc is None:
        yield "AICc is undefined: it needs two more values than parameters and noise levels together."
    if k and fit.noise.exact:
        yield "The model passes through the data exactly, so the intervals reflect rounding and not measurement."
    if (chance := statistics.chi2_probability) is not None and not SIGNIFICANCE <= chance <= 1 - SIGNIFICANCE:
        cause = (
            "the model misses the data or the errors are understated" if chance < 0.5 else "the errors seem overstated"
        )
        effect = f", so the intervals are too {'narrow' if chance < 0.5 else 'wide'}" if fit.intervals else ""
        yield f"χ² is {figures(statistics.chi2)} for {n - k} degrees of freedom: {cause}{effect}."


def on_residuals(task: Task, misfit: Misfit, fit: Estimate, series: Sequence[SeriesRecord], i: int) -> Iterator[str]:
    setup, rows, record = task.setups[i], task.rows[i], series[i]
    sample = setup.sample
    if record.zone and setup.axes.keys() & {"sw_onset", "sw_end"}:
        onset, end = record.zone
        if not ((rows.sw > onset + 1e-6) & (rows.sw < end - 1e-6)).any():
            yield "No measurement lies inside the transition zone, so its shape is not tested."
    for wave, predicted in record.predicted.items():
        residuals = getattr(sample, wave) - np.array(predicted)
        used = setup.included & np.isfinite(residuals)
        measured = getattr(sample, wave)[used]
        if (
            task.axes
            and wave in setup.waves
            and used.any()
            and np.sqrt(np.mean(residuals[used] ** 2)) > max(1.2 * measured.std(), 0.03 * measured.mean())
        ):
            yield (
                f"The model misses {WAVE_NAMES[wave]} by more than a level line would, so nothing in this fit is "
                "to be trusted. Check the units of the sample, and of a model of your own."
            )
        if (
            used.any()
            and np.std(residuals[used]) > 1e-5 * predicted[0]
            and tests.trend_probability(sample.sw[used], residuals[used]) < SIGNIFICANCE
        ):
            yield f"The residuals of {WAVE_NAMES[wave]} trend with saturation: the model misses something systematic."
    if not task.axes or fit.noise.exact:
        return
    residuals = fit.problem.residuals(fit.point[None])[:, 0]
    # A parameter that is held by a wall absorbs nothing of any residual.
    leverage = leverages(fit.problem, fit.point, fit.problem.off_walls(fit.point))
    blocks = [block for block in misfit.blocks if block.setup == i]
    for block in blocks:
        if block.key == "sw":
            continue
        own = residuals[block.place]
        if blocks[-1].key == "sw" and block is blocks[0]:
            own = np.hypot(own, residuals[blocks[-1].place][block.rows])
        flagged = tests.outliers(own, leverage[block.place], stated=block.key in rows.errors, chance=SIGNIFICANCE)
        numbers = sorted(rows.index[block.rows[flagged]] + 1)
        if 0 in numbers:
            yield f"The dry {WAVE_NAMES[block.key]} is an outlier."
        if names := [str(number) for number in numbers if number]:
            which = (
                f"Row {names[0]} is an outlier"
                if len(names) == 1
                else f"Rows {listed(names[:8] + ['others'] * (len(names) > 8))} are outliers"
            )
            left_out = sorted({*record.excluded, *map(int, names[:8])})  # a new `exclude` replaces the old
            cure = exclusion(left_out) if len(task.setups) == 1 else f"'exclude: {left_out}' beside it in the spec"
            yield f"{which} in {WAVE_NAMES[block.key]}: check the measurement, or try {cure}."
