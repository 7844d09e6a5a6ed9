"""Each parameter of a fit under each other choice."""

import textwrap
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..results.other_choices import AS_FITTED, is_counted
from ..results.records import ChoiceRecord, ParameterRecord
from ..results.wording import heading_with_sample, on_search_scale, rounded
from .canvas import BLUE, GUIDES, POINTS, WIDE, Axes, Size, shortened

MOST_PARAMETERS = 6  # side by side
_ROW, _ABOVE, _BELOW, _CHARACTER = 0.38, 1.0, 0.5, 0.15  # cm
_FIRST, _LAST = 0.22, 0.78  # where a parameter's least and greatest values stand, in its strip of width 1
_LONGEST_LABEL = 32
_CHARACTERS_ACROSS = 90  # of the headings, in one line of the whole plot
_MOST_LINES = 3
_BAND = "#d6e8f3"


def size_for(choices: Sequence[ChoiceRecord]) -> Size:
    labels = _labels(choices)
    height, left = _ROW * len(labels) + _ABOVE + _BELOW, _CHARACTER * (max(map(len, labels)) + 1)
    return Size(WIDE.width, height, top=_ABOVE, left=left, bottom=_BELOW, is_rigid=True)


def _labels(choices: Sequence[ChoiceRecord]) -> list[str]:
    return [AS_FITTED, *(shortened(" ".join(choice.label.split()), _LONGEST_LABEL) for choice in choices)]


def draw_choices(
    axes: Axes, parameters: Sequence[tuple[str, ParameterRecord]], choices: Sequence[ChoiceRecord]
) -> None:
    """Draws a row for each choice, and a strip for each parameter, with its own scale and its interval shaded.

    The strips share one set of axes, since making axes costs more than drawing on them.
    """
    ticks: dict[float, str] = {}
    for strip, (name, parameter) in enumerate(parameters):
        ticks |= _draw_strip(axes, strip, name, parameter, choices)
        heading = textwrap.fill(
            heading_with_sample(name, parameter),
            _CHARACTERS_ACROSS // len(parameters),
            max_lines=_MOST_LINES,
            placeholder="…",
        )
        axes.text(strip + 0.5, 1.02, heading, ha="center", va="bottom", transform=axes.get_xaxis_transform())
    axes.vlines(range(1, len(parameters)), -0.6, len(choices) + 0.6, color="0.8", linewidth=0.6)
    axes.set_xticks(list(ticks), list(ticks.values()), fontsize=6)
    axes.set_yticks(range(len(choices) + 1), _labels(choices))
    axes.set(xlim=(0, len(parameters)), ylim=(len(choices) + 0.6, -0.6))


def _draw_strip(
    axes: Axes, strip: int, name: str, parameter: ParameterRecord, choices: Sequence[ChoiceRecord]
) -> dict[float, str]:
    """Returns its ticks, which are at its least and greatest values."""
    rows = {row: choice for row, choice in enumerate(choices, 1) if name in choice.values}
    everything = [parameter.value, *(parameter.interval or ()), *(choice.values[name] for choice in rows.values())]
    everything += [end for choice in rows.values() for end in choice.flat.get(name, ())]
    ends = min(everything), max(everything)
    low, high = (on_search_scale(parameter, end) for end in ends)

    def place(*values: float) -> NDArray[np.float64]:
        scaled = np.array([on_search_scale(parameter, value) for value in values])
        shares = (scaled - low) / (high - low) if high > low else np.full(len(values), 0.5)
        return strip + _FIRST + (_LAST - _FIRST) * shares

    if parameter.interval:
        axes.axvspan(*place(*parameter.interval), color=_BAND, linewidth=0)
    axes.axvline(place(parameter.value)[0], **GUIDES[0])
    axes.plot(place(parameter.value), [0], **POINTS | {"color": BLUE, "marker": "s"})
    for counts, fill in ((True, "black"), (False, "white")):
        some = {row: choice.values[name] for row, choice in rows.items() if is_counted(choice) == counts}
        axes.plot(place(*some.values()), list(some), **POINTS, markerfacecolor=fill)
    for row, choice in rows.items():
        if name in choice.flat:
            axes.plot(place(*choice.flat[name]), [row, row], color="black", linewidth=0.8)
    if rounded(parameter, ends[0]) == rounded(parameter, ends[1]):
        return {strip + 0.5: rounded(parameter, ends[0])}
    return {float(place(end)[0]): rounded(parameter, end) for end in ends}
