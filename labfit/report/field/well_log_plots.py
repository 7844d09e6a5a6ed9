"""The tracks of a well-log study, which stand side by side against depth."""

from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from ...field.study import Columns
from ...physics.types import Real
from ..canvas import BLUE, GREEN, GREY, POINTS, VERMILION, Axes, keyed, legend

_MOST_DEPTHS = 3000  # more cannot be told apart on a page, and would only swell the file
_CURVE_LOOKS = (("black", ()), (VERMILION, (3, 1)), (BLUE, (1, 1)))  # colours and dashes
_VERDICT_COLOURS = {"uniform": BLUE, "patchy": VERMILION, "either": GREEN, "neither": GREY, "flagged": "black"}


class Track(NamedTuple):
    """Up to three curves that share an axis."""

    label: str
    curves: Columns  # by their names in the legend
    accepted_poisson: tuple[float, float] | None = None  # a range to shade, on a track of Poisson's ratio


def draw_track(axes: Axes, depth: Real, track: Track, label_depths: bool) -> None:
    """Draw a track's curves against depth."""
    stride = len(depth) // _MOST_DEPTHS + 1
    rows = np.argsort(depth)[::stride]
    for (name, curve), (colour, dashes) in zip(track.curves.items(), _CURVE_LOOKS, strict=False):
        values = curve[rows]
        axes.plot(values, depth[rows], color=colour, linewidth=0.6, dashes=dashes, **keyed(name))
        alone = _stands_alone(values)
        axes.plot(values[alone], depth[rows][alone], **POINTS | {"color": colour, "markersize": 0.8})
    if track.accepted_poisson:
        lowest, highest = track.accepted_poisson
        axes.axvspan(lowest, highest, color="0.9", linewidth=0, zorder=0)
        axes.set_xlim(min(lowest, 0) - 0.15, 0.5)
    axes.set_xlabel(track.label)
    _set_depth_axis(axes, depth, labelled=label_depths)
    legend(axes, "above")


def _stands_alone(values: Real) -> NDArray[np.bool_]:
    """Which values have a gap on both sides, so that a line would not show them."""
    present = np.r_[False, np.isfinite(values), False]
    return present[1:-1] & ~present[:-2] & ~present[2:]


def draw_verdict_track(axes: Axes, depth: Real, verdicts: NDArray[np.str_]) -> None:
    """Draw a lane for each verdict, with a bar wherever it holds."""
    order = np.argsort(depth)
    depth, verdicts = depth[order], verdicts[order]
    edges = np.r_[depth[0], (depth[1:] + depth[:-1]) / 2, depth[-1]]
    for lane, (verdict, colour) in enumerate(_VERDICT_COLOURS.items()):
        # The verdict begins and ends by turns at these edges.
        changes = np.flatnonzero(np.diff(np.r_[False, verdicts == verdict, False]))
        tops, bases = edges[changes[0::2]], edges[changes[1::2]]
        stride = len(tops) // _MOST_DEPTHS + 1
        tops, bases = tops[::stride], bases[::stride]
        axes.vlines(np.full(len(tops), lane), tops, bases, color=colour, linewidth=8)
        axes.text(lane, 1.005, verdict, transform=axes.get_xaxis_transform(), rotation=90, ha="center", va="bottom")
    axes.set(xlim=(-0.6, 4.6), xticks=[], xlabel="Verdict")
    _set_depth_axis(axes, depth, labelled=False)


def _set_depth_axis(axes: Axes, depth: Real, *, labelled: bool) -> None:
    margin = 0.005 * np.ptp(depth)
    if margin == 0:  # a log of one depth
        margin = 0.5
    axes.set_ylim(depth.max() + margin, depth.min() - margin)
    axes.yaxis.set_major_locator(MaxNLocator(10, steps=[1, 2, 5, 10]))
    if labelled:
        axes.set_ylabel("Depth (m)")
    axes.tick_params(labelleft=labelled)
