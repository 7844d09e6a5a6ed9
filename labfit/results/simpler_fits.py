"""What the tests of a fit have found, as sentences and as tables."""

import math
from collections.abc import Mapping, Sequence

from ..quantities.rounding import NO_VALUE, figures, to_figures
from ..words import listed
from .notes_shown import some_names
from .order import told_apart
from .records import Difference, FitRecord, ParameterRecord, SampleRecord, TestRecord
from .wording import finding_text, interval_text, spoken, value_text

_SIGNIFICANT, _STRONG = 0.05, 0.01
NO_EVIDENCE = "no"


def strength(test: TestRecord) -> str:
    """Of the evidence against the simpler fit. It is borderline if more simulations might put p on either side."""
    low, high = test.p_interval
    if low > _SIGNIFICANT:
        return NO_EVIDENCE
    if high > _SIGNIFICANT:
        return "borderline"
    return "strong" if test.p_value <= _STRONG else "good"


def describe_test(test: TestRecord, fit: FitRecord, samples: Mapping[str, SampleRecord]) -> str:
    """The answer, and any differences between the series."""
    return " ".join(
        [f"There is {evidence(test, fit)} ({_p_in_full(test)}).", *describe_differences(test, fit, samples)]
    )


def describe_differences(test: TestRecord, fit: FitRecord, samples: Mapping[str, SampleRecord]) -> list[str]:
    """A sentence for each pair of series."""
    _, names = told_apart({sample_id: samples[sample_id] for sample_id in fit.samples})
    sentences = []
    for pair in dict.fromkeys((one.sample, one.less) for one in test.differences):
        amounts = [_amount(one, fit) for one in test.differences if (one.sample, one.less) == pair]
        sentences.append(f"From {names[pair[1]]} to {names[pair[0]]}, {listed(amounts)}.")
    return sentences


def evidence(test: TestRecord, fit: FitRecord) -> str:
    """Such as 'no evidence against κ = ∞'."""
    return f"{strength(test)} evidence {_claim(test, fit)}"


def _claim(test: TestRecord, fit: FitRecord) -> str:
    """What a small p would be evidence of, as in 'against κ = ∞'."""
    shared = listed([spoken(name, _any_of(name, fit)) for name in test.shared])
    if test.simpler and shared:
        return f"against {test.simpler}, with {shared} in common"
    return f"that the series differ in {shared}" if shared else f"against {test.simpler or 'the simpler fit'}"


def _any_of(name: str, fit: FitRecord) -> ParameterRecord | None:
    return next((parameter for key, parameter in fit.parameters.items() if key.rpartition(".")[2] == name), None)


def _amount(difference: Difference, fit: FitRecord) -> str:
    parameter = fit.parameters[f"{difference.sample}.{difference.parameter}"]
    as_parameter = {"value": difference.value, "interval": difference.interval, "bounds": (-math.inf, math.inf)}
    as_parameter |= {"status": "determined", "scale": "linear", "flat": None, "confined": False}
    name, change = spoken(difference.parameter, parameter), parameter.model_copy(update=as_parameter)
    if math.isinf(difference.value):
        before = fit.parameters[f"{difference.less}.{difference.parameter}"]
        return f"{name} goes from {value_text(before)} to {value_text(parameter)} (by {interval_text(change)})"
    return f"{name} changes by {finding_text(change)}"


def p_text(test: TestRecord) -> str:
    return f"{to_figures(test.p_value, 2):g}"


def _probability(value: float) -> str:
    return "1" if value > 0.995 else figures(value, 1 if value < 0.0995 else 2)


def _is_least(test: TestRecord) -> bool:
    return test.p_interval[0] == 0


def _p_in_full(test: TestRecord) -> str:
    if _is_least(test):
        return f"p = {p_text(test)}, the least that {test.simulations} simulations can show"
    return f"p = {p_text(test)}, known to within {p_range_text(test)} from {test.simulations} simulations"


def p_range_text(test: TestRecord) -> str:
    return " to ".join(_probability(end) for end in test.p_interval)


def describe_tests(fits: Sequence[FitRecord], samples: Mapping[str, SampleRecord]) -> list[str]:
    """Those of one sample's fits, of which the first is the one that is shown."""
    lines = []
    for fit in fits:
        of_fit = "" if fit is fits[0] and not any(other.tests for other in fits[1:]) else f" of '{fit.label}'"
        lines += [f"Test '{name}'{of_fit}: {describe_test(test, fit, samples)}" for name, test in fit.tests.items()]
    return lines


def answers_to_tests(fits: Sequence[FitRecord], samples: Mapping[str, SampleRecord]) -> list[str]:
    """The same, and then what to keep in mind of them."""
    return [text for text in (*describe_tests(fits, samples), cautions(fits)) if text]


def cautions(fits: Sequence[FitRecord]) -> str:
    """What to keep in mind of all these fits' tests. It may be empty."""
    tested = [(fit, strength(test)) for fit in fits for test in fit.tests.values()]
    sentences = []
    if any(found == NO_EVIDENCE for _, found in tested):
        sentences.append("No evidence is no proof of the simpler fit: the rows may be too few to tell.")
    with_evidence = [fit for fit, found in tested if found != NO_EVIDENCE]
    are_several = len({fit.joined_ids for fit in fits}) > 1
    failing = [fit for fit in with_evidence if fit.adequate is False]
    if names := [f"'{fit.label}' of {fit.joined_ids}" if are_several else f"'{fit.label}'" for fit in failing]:
        sentences.append(
            f"For {some_names(names)} p may be too small, since that fit does not describe the data either."
        )
    if any(fit.budget and fit.budget.left_out and fit.constants != "exact" for fit in with_evidence):
        sentences.append("A small p may rest on constants that were taken as exact: check with 'constants: typical'.")
    return " ".join(sentences)


def tests_table(fits: Sequence[FitRecord]) -> list[list[str]]:
    """A row for each test."""
    table = [["Sample", "Fit", "Test", "Evidence", "p", "p lies within", "Simulations"]]
    for fit in fits:
        for name, test in fit.tests.items():
            found = evidence(test, fit)
            table.append(
                [fit.joined_ids, fit.label, name, found, p_text(test), p_range_text(test), str(test.simulations)]
            )
    return table


def p_values_table(fits: Sequence[FitRecord]) -> list[list[str]]:
    """The same in short, with a row for each fit and a column for each test."""
    tested = [fit for fit in fits if fit.tests]
    names = list(dict.fromkeys(name for fit in tested for name in fit.tests))
    table = [["Sample", "Fit", *(f"Test '{name}'" for name in names)]]
    for fit in tested:
        tests = [fit.tests.get(name) for name in names]
        cells = [f"{strength(test)} (p = {p_text(test)})" if test else NO_VALUE for test in tests]
        table.append([fit.joined_ids, fit.label, *cells])
    return table
