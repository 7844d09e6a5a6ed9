"""The look of every figure, and its way to a file."""

import contextlib
import io
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from ..quiet import ignoring_warnings

Axes: TypeAlias = Any

# Okabe and Ito's colours, each with its own dashes so that the lines differ in grey too.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, GREY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#777777",
)
LINES: list[dict[str, Any]] = [
    {"color": BLUE, "linestyle": "-", "linewidth": 1.6, "zorder": 3},
    {"color": VERMILION, "dashes": (4, 1.5)},
    {"color": GREEN, "dashes": (5, 1.2, 1, 1.2)},
    {"color": PURPLE, "dashes": (1, 1)},
    {"color": ORANGE, "dashes": (9, 2)},
    {"color": SKY, "dashes": (5, 1, 1, 1, 1, 1)},
    {"color": "#444444", "dashes": (2.5, 2.5)},
    {"color": "#882255", "dashes": (1, 2.5)},
]
GUIDES: list[dict[str, Any]] = [
    {"color": GREY, "linewidth": 0.6, "dashes": dashes, "zorder": 1.5}
    for dashes in ((), (6, 3), (1.5, 2), (8, 2, 1.5, 2))
]
MARKERS = "os^DvP<X>*ph"
POINTS: dict[str, Any] = {
    "linestyle": "none",
    "marker": "o",
    "markersize": 3.4,
    "color": "black",
    "markeredgewidth": 0.7,
    "zorder": 4,
}
SATURATION = "Water saturation Sw (fraction)"

_STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 7.0,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "labfit",
    "pdf.fonttype": 42,
    "lines.linewidth": 1.1,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 7),
    "axes.labelpad": 2.5,
    "axes.titlesize": 7.0,
    "axes.titley": 1.0,
    **{f"{axis}tick.major.{key}": value for axis in "xy" for key, value in (("size", 2.5), ("width", 0.6), ("pad", 2))},
    "legend.frameon": False,
    "legend.fontsize": 6.5,
    "legend.handlelength": 2.8,
    "legend.borderaxespad": 0.2,
    "legend.labelspacing": 0.3,
    "legend.columnspacing": 1.0,
}
_CM = 1 / 2.54
_STYLE_LOCK = threading.RLock()


@dataclass(frozen=True)
class Size:
    """In centimetres, with the room left beside the axes."""

    width: float
    height: float
    right: float = 0.25
    top: float = 0.2
    left: float = 1.35
    bottom: float = 0.9


WIDE, HALF, THIRD, QUARTER = (
    Size(17, 7, right=4.3),
    Size(8.3, 5.6, top=0.85),
    Size(5.45, 4.4),
    Size(4.1, 3.3, left=0.95),
)
KEYED_THIRD = Size(5.45, 4.4, top=0.5)


@dataclass(frozen=True)
class Plot:
    """A figure that is yet to be drawn: `draw(axes, *arguments)`."""

    name: str
    size: Size
    draw: Callable[..., None]
    arguments: tuple[Any, ...]
    kind: str | None = (
        ""  # plots of one function, size and kind set the same things on their axes; None is one of a kind
    )


@contextlib.contextmanager
def style() -> Iterator[None]:
    """On matplotlib's defaults, so that a user's own settings do not change a report.

    matplotlib has one rcParams for all threads. They take turns, or the second would put back the first's style.
    """
    with _STYLE_LOCK:
        defaults = {
            key: value for key, value in matplotlib.rcParamsDefault.items() if key not in ("backend", "interactive")
        }
        # A character without a glyph is reported once, for the whole document.
        no_glyph = ignoring_warnings(message="Glyph .* missing|Matplotlib currently does not support")
        with matplotlib.rc_context(defaults | _STYLE), no_glyph:
            yield


def new_axes(size: Size, figure: Figure | None = None, above: float = 0.0) -> Axes:
    figure = figure or Figure((size.width * _CM, size.height * _CM))
    width, height = figure.get_size_inches() / _CM
    inner = (size.width - size.left - size.right, size.height - size.bottom - size.top)
    axes = figure.add_axes((size.left / width, (above + size.bottom) / height, inner[0] / width, inner[1] / height))
    # Placed by hand: measuring the tick labels to place them would double the time that a figure takes.
    axes.xaxis.set_label_coords(0.5, -0.52 / inner[1])
    axes.yaxis.set_label_coords(-(size.left - 0.33) / inner[0], 0.5)
    for axis, length in zip((axes.xaxis, axes.yaxis), inner, strict=True):
        axis.set_major_locator(
            MaxNLocator(
                min(6, max(3, round(length * 1.1))),
                steps=[1, 2, 5, 10],
                min_n_ticks=2 if axis is axes.xaxis and length < 3.2 else 3,
            )
        )
    return axes


def render(plots: Sequence[Plot], file_format: str) -> list[bytes]:
    """Axes cost more to make than to draw on, so plots of one kind take turns on the same."""
    blank: dict[Any, Axes] = {}
    files = []
    metadata = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}, "png": {}}[file_format]
    with style():
        for plot in plots:
            key = (plot.draw, plot.size, plot.kind)
            axes = blank.pop(key, None) or new_axes(plot.size)
            plot.draw(axes, *plot.arguments)
            file = io.BytesIO()
            axes.figure.savefig(file, format=file_format, dpi=300, metadata=metadata)
            files.append(file.getvalue())
            if plot.kind is not None:
                blank[key] = _wiped(axes)
    return files


def _wiped(axes: Axes) -> Axes:
    for artist in [
        *axes.lines,
        *axes.collections,
        *axes.patches,
        *axes.texts,
        *axes.images,
        *filter(None, [axes.get_legend()]),
    ]:
        artist.remove()
    axes.containers.clear()
    axes.relim()
    axes.set_autoscale_on(True)
    return axes


def legend(axes: Axes, where: str = "right", columns: int = 1) -> None:
    """Outside the axes, so that it covers no data."""
    handles = [artist for artist in (*axes.lines, *axes.collections, *axes.patches) if artist.get_gid()]
    location, anchor = ("upper left", (1.01, 1)) if where == "right" else ("lower right", (1, 1.02))
    drawn = axes.legend(
        handles,
        ["x"] * len(handles),
        loc=location,
        bbox_to_anchor=anchor,
        ncols=columns,
        handlelength=2.8 if where == "right" else 2,
    )
    for text, handle in zip(drawn.get_texts(), handles, strict=True):
        text.set_text(
            shortened(
                handle.get_gid(),
                round(28 * (1 - axes.get_position().x1) / 0.253)
                if where == "right"
                else 28
                if columns == 1
                else round(axes.figure.get_figwidth() * 16) // columns,
            )
        )
        handle.set_gid(None)


def keyed(label: str) -> dict[str, Any]:
    """Marks an artist for the legend. matplotlib's own `label` would hide one that begins with an underscore."""
    return {"gid": "".join(character if character.isprintable() else " " for character in label)}


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most * 2 // 3]}…{text[-(most // 3 - 1) :]}"


def log_scale(axes: Axes, which: str) -> None:
    getattr(axes, f"set_{which}scale")("log")
    axis = getattr(axes, f"{which}axis")
    low, high = axis.get_view_interval()
    axis.set_major_locator(
        LogLocator(numticks=4 if which == "x" else 5)
        if high > 30 * low
        else LogLocator(subs=(1, 2, 5))
        if high > 5 * low
        else MaxNLocator(3)
    )
    axis.set_major_formatter(
        FuncFormatter(
            lambda value, _: (
                f"{value:g}" if 1e-3 <= value < 1e4 else f"{value:.0e}".replace("e-0", "e−").replace("e+0", "e")
            )
        )
    )
    axis.set_minor_locator(NullLocator())
