"""The look of every figure, and its way to a file."""

import contextlib
import io
import math
import threading
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, Locator, LogLocator, MaxNLocator, NullLocator

from ..quiet import ignoring_warnings

Axes: TypeAlias = Any  # matplotlib's, whose type hints refuse calls that the field plots make
Look = dict[str, Any]  # keyword arguments for matplotlib's `plot`

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
SKY = "#56B4E9"
GREY = "#777777"

# Each line has its own dashes, so that they differ in grey too. The first is for the best fit.
LINES: list[Look] = [
    {"color": BLUE, "linestyle": "-", "linewidth": 1.6, "zorder": 3},
    {"color": VERMILION, "dashes": (4, 1.5)},
    {"color": GREEN, "dashes": (5, 1.2, 1, 1.2)},
    {"color": PURPLE, "dashes": (1, 1)},
    {"color": ORANGE, "dashes": (9, 2)},
    {"color": SKY, "dashes": (5, 1, 1, 1, 1, 1)},
    {"color": "#444444", "dashes": (2.5, 2.5)},
    {"color": "#882255", "dashes": (1, 2.5)},
]
# Thin lines behind the rest, for limits and thresholds.
GUIDES: list[Look] = [
    {"color": GREY, "linewidth": 0.6, "dashes": dashes, "zorder": 1.5}
    for dashes in ((), (6, 3), (1.5, 2), (8, 2, 1.5, 2))
]
MARKERS = "os^DvP<X>*ph"
POINTS: Look = {
    "linestyle": "none",
    "marker": "o",
    "markersize": 3.4,
    "color": "black",
    "markeredgewidth": 0.7,
    "zorder": 4,
}
SATURATION = "Water saturation Sw"

_PLAIN_POWERS = (-6, 7)  # of ten, between which tick labels are written out in full
_STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 7.0,
    "text.parse_math": False,  # a $ in a label is a dollar
    "svg.fonttype": "none",
    "svg.hashsalt": "labfit",  # the same run gives the same file
    "pdf.fonttype": 42,
    "lines.linewidth": 1.1,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": _PLAIN_POWERS,
    "axes.labelpad": 2.5,
    "axes.titlesize": 7.0,
    "axes.titley": 1.0,
    "xtick.major.size": 2.5,
    "xtick.major.width": 0.6,
    "xtick.major.pad": 2,
    "ytick.major.size": 2.5,
    "ytick.major.width": 0.6,
    "ytick.major.pad": 2,
    "legend.frameon": False,
    "legend.fontsize": 6.5,
    "legend.handlelength": 2.8,
    "legend.borderaxespad": 0.2,
    "legend.labelspacing": 0.3,
    "legend.columnspacing": 1.0,
}
_STYLE_LOCK = threading.RLock()
# No dates, so that the same run gives the same file.
METADATA: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
    "png": {},
}
CM_PER_INCH = 2.54
_INCHES_PER_CM = 1 / CM_PER_INCH
_X_LABEL_DROP = 0.52  # cm below the axes
_Y_LABEL_INSET = 0.33  # cm from the figure's left edge
_TICKS_PER_CM = 1.1
_DIGITS_PER_CM = 6  # of tick labels, with a little room between two
_NARROW = 3.2  # cm: a shorter x axis may have no room for three labels
_LEGEND_CHARACTERS = 28  # that a label may have in a single column, or beside a WIDE plot
_LEGEND_SHARE = 0.253  # of a WIDE plot's width, which its legend has
_LEGEND_CHARACTERS_PER_INCH = 16
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Size:
    """A figure's width and height, and the room that is left on each side of its axes, in centimetres."""

    width: float
    height: float
    right: float = 0.25
    top: float = 0.2
    left: float = 1.35
    bottom: float = 0.9
    is_rigid: bool = False  # whether it must keep its shape, and so cannot be stretched to fill a page


# Named for their share of the page's width. The wider margins hold a legend.
WIDE = Size(17, 7, right=4.3)
HALF = Size(8.3, 5.6, top=0.85)
KEYED_THIRD = Size(5.45, 4.4, top=0.5)
QUARTER = Size(4.1, 3.3, left=0.95)


@dataclass(frozen=True)
class Plot:
    """A figure that is yet to be drawn, by `draw(axes, *arguments)`.

    Plots with the same `draw`, width and `kind` take turns on one set of axes, so they must all set the same things
    on it, such as a logarithmic scale. A plot whose `kind` is None gets new axes.
    """

    name: str
    size: Size
    draw: Callable[..., None]
    arguments: tuple[object, ...]
    kind: str | None = ""


@contextlib.contextmanager
def style() -> Iterator[None]:
    """Applies labfit's style on top of matplotlib's defaults, so that a user's own settings do not change a report.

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


def stacked_axes(size: Size, count: int, dpi: float | None = None) -> tuple[Figure, list[Axes]]:
    """Makes a figure with so many panels of this size, and lists their axes from the top down."""
    figure = Figure((size.width / CM_PER_INCH, count * size.height / CM_PER_INCH), dpi=dpi)
    return figure, [_place(_new_axes(figure), size, raised=i * size.height) for i in reversed(range(count))]


def _place(axes: Axes, size: Size, raised: float = 0.0) -> Axes:
    """Makes the axes a panel whose foot is `raised` centimetres above their figure's."""
    figure_width, figure_height = axes.figure.get_size_inches() / _INCHES_PER_CM
    width = size.width - size.left - size.right
    height = size.height - size.bottom - size.top
    bottom = raised + size.bottom
    axes.set_position((size.left / figure_width, bottom / figure_height, width / figure_width, height / figure_height))
    # The labels have fixed places: measuring the tick labels to place them would double the time that a figure takes.
    axes.xaxis.set_label_coords(0.5, -_X_LABEL_DROP / height)
    axes.yaxis.set_label_coords(-(size.left - _Y_LABEL_INSET) / width, 0.5)
    axes.xaxis.set_major_locator(_round_ticks(width, fewest=2 if width < _NARROW else 3))
    axes.yaxis.set_major_locator(_round_ticks(height, fewest=3))
    return axes


def _round_ticks(length: float, fewest: int) -> Locator:
    most_intervals = min(6, max(3, round(length * _TICKS_PER_CM)))
    return MaxNLocator(most_intervals, steps=[1, 2, 5, 10], min_n_ticks=fewest)


def render(plots: Sequence[Plot], file_format: str) -> list[bytes]:
    """Draws each plot, and returns the contents of its svg, pdf or png file."""
    spare_axes: dict[Hashable, Axes] = {}  # axes cost more to make than to draw on
    files = []
    with style():
        for plot in plots:
            family = (plot.draw, plot.size.width, plot.kind)
            axes = spare_axes.pop(family, None) or _new_axes(Figure())
            figure = axes.figure
            figure.set_size_inches(plot.size.width * _INCHES_PER_CM, plot.size.height * _INCHES_PER_CM)
            plot.draw(_place(axes, plot.size), *plot.arguments)
            file = io.BytesIO()
            figure.savefig(file, format=file_format, dpi=300, metadata=METADATA[file_format])
            files.append(file.getvalue())
            if plot.kind is not None:
                _wipe(axes)
                spare_axes[family] = axes
    return files


def _new_axes(figure: Figure) -> Axes:
    return figure.add_axes((0, 0, 1, 1))


def _wipe(axes: Axes) -> None:
    """Removes what was drawn. matplotlib's own `clear` would make the ticks anew, which is the cost to be saved."""
    for artist in [*_drawn_on(axes), *axes.texts, *axes.images]:
        artist.remove()
    old_legend = axes.get_legend()
    if old_legend is not None:
        old_legend.remove()
    axes.containers.clear()
    axes.relim()
    axes.set_autoscale_on(True)


def _drawn_on(axes: Axes) -> list[Artist]:
    return [*axes.lines, *axes.collections, *axes.patches]


def keyed(label: str) -> Look:
    """The keyword that gives an artist its entry in `legend`.

    The label travels as the artist's gid, since matplotlib hides a `label` that begins with an underscore.
    """
    return {"gid": "".join(character if character.isprintable() else " " for character in label)}


def forget_keys(axes: Axes) -> None:
    """Keeps all that has been drawn so far out of the legend."""
    for artist in _drawn_on(axes):
        artist.set(gid=None)


def legend(axes: Axes, where: str = "right", columns: int = 1) -> None:
    """Lists the `keyed` artists to the "right" of the axes or "above" them, where the list covers no data."""
    handles = [artist for artist in _drawn_on(axes) if artist.get_gid()]
    placeholders = ["x" for _ in handles]
    if where == "right":
        box = axes.legend(handles, placeholders, loc="upper left", bbox_to_anchor=(1.01, 1), ncols=columns)
    else:
        box = axes.legend(
            handles, placeholders, loc="lower right", bbox_to_anchor=(1, 1.02), ncols=columns, handlelength=2
        )
    room = _room_for_label(axes, where, columns)
    for text, handle in zip(box.get_texts(), handles, strict=True):
        text.set_text(shortened(str(handle.get_gid()), room))
    forget_keys(axes)  # or the labels would become ids in an SVG file


def _room_for_label(axes: Axes, where: str, columns: int) -> int:
    """How many characters an entry of the legend may have."""
    if where == "right":
        free_share = 1 - axes.get_position().x1
        return round(_LEGEND_CHARACTERS * free_share / _LEGEND_SHARE)
    if columns == 1:
        return _LEGEND_CHARACTERS
    return round(axes.figure.get_figwidth() * _LEGEND_CHARACTERS_PER_INCH) // columns


def shortened(text: str, most: int) -> str:
    """Cuts a text to at most so many characters. Its end is kept, since similar names often differ only there."""
    if len(text) <= most:
        return text
    head = most * 2 // 3
    tail = most // 3 - 1
    return f"{text[:head]}…{text[-tail:]}"


def label_y_axis(axes: Axes, name: str, unit: str, *, may_scale: bool) -> None:
    """Labels the y axis with its unit, once all has been drawn.

    The margin holds tick labels of about five characters. With `may_scale`, longer ones are shown in a power of a
    thousand, which goes into the label, as in 'E (10⁹ Pa)'.
    """
    power = _power_for_ticks(axes) if may_scale else 0
    if power:
        unit = f"10{str(power).translate(_SUPERSCRIPTS)} {unit}".rstrip()
        axes.ticklabel_format(axis="y", scilimits=(power, power))
    else:
        axes.ticklabel_format(axis="y", scilimits=_PLAIN_POWERS)
    axes.yaxis.get_offset_text().set_visible(not power)
    axes.set_ylabel(f"{name} ({unit})" if unit else name)


def _power_for_ticks(axes: Axes) -> int:
    largest = max(abs(end) for end in axes.get_ylim())
    is_short_enough = 0.1 <= largest < 10_000
    if is_short_enough:
        return 0
    return 3 * math.floor(math.log10(largest) / 3)


def axis_of(axes: Axes, which: str) -> Axis:
    """The "x" or the "y" axis."""
    return axes.xaxis if which == "x" else axes.yaxis


def log_scale(axes: Axes, which: str) -> None:
    """Makes the "x" or "y" axis logarithmic, with few and short tick labels. Call it once the limits are known."""
    axes.set(**{f"{which}scale": "log"})
    axis = axis_of(axes, which)
    low, high = axis.get_view_interval()
    if high > 30 * low:  # wide enough for a tick at whole decades only
        axis.set_major_locator(LogLocator(numticks=max(3, round(_width(axes))) if which == "x" else 5))
    elif high > 5 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    else:  # too narrow to be sure of two ticks at 1, 2 or 5
        axis.set_major_locator(MaxNLocator(3))
    axis.set_major_formatter(FuncFormatter(_log_tick_label))
    axis.set_minor_locator(NullLocator())


def thin_x_ticks(axes: Axes) -> None:
    """Keeps every other tick if their labels would touch, as those of a narrow interval may."""
    low, high = axes.get_xlim()
    ticks = [tick for tick in axes.xaxis.get_majorticklocs() if low <= tick <= high]
    if len(ticks) > 2:
        longest = max(len(f"{tick:.8g}") for tick in ticks)
        if (ticks[1] - ticks[0]) / (high - low) * _width(axes) * _DIGITS_PER_CM < longest:
            axes.xaxis.set_major_locator(FixedLocator(ticks[::2]))


def _width(axes: Axes) -> float:
    """In cm."""
    return axes.get_position().width * axes.figure.get_figwidth() * CM_PER_INCH


def _log_tick_label(value: float, _position: int) -> str:
    if 1e-3 <= value < 1e4:
        return f"{value:g}"
    digits, power = f"{value:.4e}".split("e")  # the ticks of a narrow axis differ only after the first digit
    return f"{float(digits):g}e{int(power)}".replace("e-", "e−")
