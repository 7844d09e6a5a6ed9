"""How far a fit's parameters move under other choices."""

import math
from collections.abc import Iterator

from ..quantities.notes import Note
from ..quantities.rounding import NO_VALUE, decimals
from ..words import listed
from .ranking import WIDE_LEAD
from .records import ChoiceRecord, FitRecord, ParameterRecord, Range
from .wording import heading_with_sample, on_search_scale, rounded, sentence, spoken

AS_FITTED = "as fitted"
_PLAINLY_BEYOND = 0.25  # of an interval's width. Its ends are no sharp limits


def is_counted(choice: ChoiceRecord) -> bool:
    """One that fits far worse is no choice that the data leave open."""
    return _sure_gap(choice) <= WIDE_LEAD


def _sure_gap(choice: ChoiceRecord) -> float:
    """The smaller of its two. On a few rows, the small-sample term alone can put 30 between two equally close fits."""
    gaps = [gap for gap in (choice.gap, choice.plain_gap) if gap is not None]
    return min(gaps, key=abs) if gaps and min(gaps) * max(gaps) > 0 else 0.0


def ranges_under_choices(fit: FitRecord) -> dict[str, Range]:
    """Of each varied parameter that any choice which counts also varies: over those, and the fit itself."""
    ranges = {}
    for name, parameter in fit.varied_parameters.items():
        values = [value for one in _counted_for(fit, name) for value in one.span_of(name)]
        if values:
            ranges[name] = min([parameter.value, *values]), max([parameter.value, *values])
    return ranges


def range_text(parameter: ParameterRecord, ends: Range | None) -> str:
    """To the precision of the fit's own value."""
    if ends is None:
        return NO_VALUE
    return " to ".join(dict.fromkeys(rounded(parameter, end) for end in ends))


def _counted_for(fit: FitRecord, name: str) -> list[ChoiceRecord]:
    return [choice for choice in fit.choices if is_counted(choice) and name in choice.values]


def _value_under(choice: ChoiceRecord, name: str, parameter: ParameterRecord) -> float:
    """Of a stretch that fits equally well, the value nearest the fit's own."""
    low, high = choice.span_of(name)
    return min(max(parameter.value, low), high)


def check_choices(fit: FitRecord) -> Iterator[Note]:
    """The warnings: of parameters that leave their intervals, and of a choice that fits far better."""
    moved_by: dict[str, list[str]] = {}  # under the keys that move them
    for name, parameter in fit.model_parameters.items():
        beyond = [one for one in _counted_for(fit, name) if _is_beyond(_value_under(one, name, parameter), parameter)]
        if beyond:
            keys = listed(sorted({f"'{choice.key}'" for choice in beyond}))
            moved_by.setdefault(keys, []).append(spoken(name, parameter))
    if moved_by:
        (keys, names), *others = moved_by.items()
        text = f"{listed(names)} {'depend' if len(names) > 1 else 'depends'} on {keys} more than on the data"
        text += "".join(
            f"; so {'do' if len(names) > 1 else 'does'} {listed(names)} on {keys}" for keys, names in others
        )
        yield Note("other-choices", f"{sentence(text)} Say which you chose.")

    best = min(fit.choices, key=_sure_gap, default=None)
    if best and best.gap and _sure_gap(best) < -WIDE_LEAD:
        yield Note("better-choice", f"With '{best.label}' the fit is better by {decimals(-best.gap, 0)} in AICc.")


def _is_beyond(value: float, parameter: ParameterRecord) -> bool:
    """Whether it lies plainly outside the parameter's interval."""
    if parameter.interval is None:
        return False
    place, *ends = (on_search_scale(parameter, number) for number in (value, *parameter.interval))
    margin = _PLAINLY_BEYOND * (max(ends) - min(ends))
    return not min(ends) - margin <= place <= max(ends) + margin


def choices_table(fit: FitRecord) -> list[list[str]]:
    """A column for each parameter that the fit varies; and a row for the fit, and for each choice."""
    varied = fit.varied_parameters
    table = [["Choice", "ΔAICc", *(heading_with_sample(name, parameter) for name, parameter in varied.items())]]
    table.append([AS_FITTED, "0", *(range_text(one, one.flat or (one.value, one.value)) for one in varied.values())])
    for choice in fit.choices:
        cells = [_cell(choice, name, parameter) for name, parameter in varied.items()]
        table.append([choice.label, decimals(choice.gap, 1) + ("" if is_counted(choice) else "†"), *cells])
    return table


def in_parts(table: list[list[str]], most_characters: int) -> list[list[list[str]]]:
    """That table as several that are no wider than this, of about equal width. Each has its first two columns."""
    widths = [max(map(len, "\n".join(column).splitlines())) + 2 for column in zip(*table, strict=True)]
    count = math.ceil(sum(widths[2:]) / max(most_characters - sum(widths[:2]), *widths))
    size = max(math.ceil(len(widths[2:]) / max(count, 1)), 1)
    return [[[*row[:2], *row[first : first + size]] for row in table] for first in range(2, len(widths), size)]


def _cell(choice: ChoiceRecord, name: str, parameter: ParameterRecord) -> str:
    if name in choice.values:
        return range_text(parameter, choice.span_of(name))
    return f"{rounded(parameter, choice.held[name])}*" if name in choice.held else NO_VALUE


def choices_note(fit: FitRecord) -> str:
    """The line under that table. It may be empty."""
    choices, sentences = fit.choices, []
    if not all(map(is_counted, choices)):
        sentences.append("† Fits far worse, and does not count.")
    if any(fit.parameters[name].bounds for choice in choices for name in choice.held.keys() & fit.parameters.keys()):
        sentences.append("* Not fitted.")
    if any(choice.gap is None for choice in choices):
        sentences.append("A choice has no ΔAICc if it is fitted to other values or errors, or the rows are too few.")
    return " ".join(sentences)
