"""The figures of a time-lapse study."""

import numpy as np

from ...field.study import Columns
from ...physics.types import Real
from ..canvas import BLUE, GUIDES, LINES, VERMILION, Axes, keyed, legend
from .field_plots import colour_bar

# A section is drawn as an image of this many pixels, so that its file does not grow with the number of cells.
_IMAGE_ROWS = 200
_IMAGE_COLUMNS = 400
_CELL_REACH = 0.52  # from its middle, in thicknesses: a little over half, or rounded depths would leave cracks
_MOST_TRACES = 25  # more would run together


def draw_change(axes: Axes, table: Columns, change: Real, label: str, limit: float) -> None:
    """Draw the change of each cell in the table, on a scale of ± `limit`: as a section, or a profile of one column."""
    depth, thickness = table["depth"], table["thickness"]
    top = (depth - thickness / 2).min()
    bottom = (depth + thickness / 2).max()
    if np.ptp(table["x"]) == 0:
        axes.barh(depth, change, thickness, color=BLUE)
        axes.axvline(0, **GUIDES[0])
        axes.set(xlabel=label, xlim=(-1.05 * limit, 1.05 * limit))
    else:
        edges = _column_edges(np.unique(table["x"]))
        by_column = _sample_columns(table, change, _evenly_between(top, bottom, _IMAGE_ROWS))
        column_of_pixel = np.searchsorted(edges, _evenly_between(edges[0], edges[-1], _IMAGE_COLUMNS)) - 1
        axes.set_facecolor("0.85")  # shows where there is no cell
        drawn = axes.imshow(
            by_column[:, column_of_pixel],
            cmap="RdBu",
            vmin=-limit,
            vmax=limit,
            aspect="auto",
            interpolation="none",
            extent=(edges[0], edges[-1], bottom, top),
        )
        axes.set_xlabel("x (m)")
        colour_bar(axes, drawn, label, (1.03, 0, 0.035, 1), "vertical")
    axes.set(ylim=(bottom, top), ylabel="Depth (m)")


def _evenly_between(start: float, end: float, count: int) -> Real:
    """Evenly spaced values that leave out both ends."""
    return np.linspace(start, end, count + 2)[1:-1]


def _column_edges(x: Real) -> Real:
    """The edges lie halfway between the columns, and as far again beyond the outer two."""
    return np.r_[1.5 * x[0] - x[1] / 2, (x[1:] + x[:-1]) / 2, 1.5 * x[-1] - x[-2] / 2]


def _sample_columns(table: Columns, values: Real, levels: Real) -> Real:
    """The cells' values with a row for each level of depth and a column for each x, and NaN where there is no cell."""
    depth, thickness = table["depth"], table["thickness"]
    positions = np.unique(table["x"])
    samples = np.full((len(levels), len(positions)), np.nan)
    for j, position in enumerate(positions):
        cells = np.flatnonzero(table["x"] == position)
        cells = cells[np.argsort(depth[cells])]
        bases = depth[cells] + thickness[cells] / 2
        nearest = cells[np.minimum(np.searchsorted(bases, levels), len(cells) - 1)]
        is_inside = np.abs(levels - depth[nearest]) <= _CELL_REACH * thickness[nearest]
        samples[:, j] = np.where(is_inside, values[nearest], np.nan)
    return samples


def draw_wiggles(axes: Axes, positions: Real, time: Real, trace_sets: Columns, amplitude: float, label: str) -> None:
    """Draw traces side by side, with time running down. A single trace is drawn against its own amplitude.

    Parameters
    ----------
    positions
        The x or the angle of each trace, which `label` names.
    time
        The time of each sample, in s.
    trace_sets
        One or two sets by name, each with a row for each position. The first is filled, and the second dashed over it.
    amplitude
        The amplitude that spans the gap between two traces.
    """
    stride = (len(positions) - 1) // _MOST_TRACES + 1
    is_single = len(positions) == 1
    if is_single:
        positions = np.zeros(1)
        spacing = amplitude
        label = "Amplitude (reflectivity)"
    else:
        spacing = np.ptp(positions) / (len(positions[::stride]) - 1)

    time_ms = 1e3 * time
    has_legend = len(trace_sets) > 1
    for number, (name, traces) in enumerate(trace_sets.items()):
        is_overlay = number > 0
        look = {"color": VERMILION, "dashes": (2, 1)} if is_overlay else {"color": "black"}
        for i, (position, trace) in enumerate(zip(positions[::stride], traces[::stride], strict=True)):
            swing = position + trace * spacing / amplitude
            key = keyed(name) if has_legend and i == 0 else {}
            axes.plot(swing, time_ms, linewidth=0.5, **look, **key)
            if not (is_overlay or is_single):
                axes.fill_betweenx(time_ms, position, np.maximum(swing, position), color="0.55", linewidth=0)
    margin = 1.2 * spacing
    axes.set(xlim=(positions.min() - margin, positions.max() + margin), xlabel=label)
    axes.set(ylim=(time_ms[-1], time_ms[0]), ylabel="Two-way time (ms)")
    if has_legend:
        legend(axes, "above", 2)


def draw_along_section(axes: Axes, x: Real, curves: Columns, label: str, level: float) -> None:
    """Draw named curves against x, over a dashed line at `level`."""
    axes.axhline(level, **GUIDES[1])
    for (name, values), look in zip(curves.items(), LINES, strict=False):
        axes.plot(x, values, **look, **keyed(name))
    axes.set(xlabel="x (m)", ylabel=label)
    legend(axes, "above", 2)
