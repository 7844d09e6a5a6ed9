"""The field studies' figures."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..canvas import BLUE, GREEN, GREY, GUIDES, LINES, POINTS, SATURATION, VERMILION, Axes, keyed, legend, log_scale

Columns = Mapping[str, Any]
_MOST_DEPTHS = 3000
_MOST_TRACES = 25


def draw_capillary_vp(axes: Axes, curve: Columns) -> None:
    for (key, label), line in zip(
        (("vp_lower", "capillary, lower bound"), ("vp_upper", "capillary, upper bound")), LINES, strict=False
    ):
        axes.plot(curve["sw"], curve[key], **line, **keyed(label))
    for key, guide in zip(("uniform", "patchy"), GUIDES, strict=False):
        axes.plot(curve["sw"], curve[f"vp_{key}"], **guide, **keyed(key))
    axes.set(xlabel="Overall water saturation (fraction)", ylabel="Vp (m/s)")
    legend(axes)


def draw_lithology_saturations(axes: Axes, curve: Columns, names: Sequence[str]) -> None:
    for i, name in enumerate(names):
        axes.plot(curve["sw"], curve[f"sw_{name}"], **LINES[i % len(LINES)], **keyed(name) if len(names) <= 6 else {})
    axes.set(xlabel="Overall water saturation (fraction)", ylabel="Its own Sw (fraction)", ylim=(0, 1.03))
    legend(axes, "above", 3)


def draw_capillary_pressure(axes: Axes, curve: Columns) -> None:
    axes.plot(curve["sw"], curve["capillary_pressure"] / 1e3, **LINES[0])
    axes.set(xlabel=SATURATION, ylabel="Capillary pressure (kPa)")
    log_scale(axes, "y")


def _colour_bar(axes: Axes, drawn: Any, label: str, box: Sequence[float], orientation: str) -> None:
    bar = axes.figure.colorbar(drawn, cax=axes.inset_axes(box), orientation=orientation, ticks=MaxNLocator(4))
    bar.set_label(label)
    bar.outline.set_linewidth(0.4)
    bar.solids.set_rasterized(False)


def draw_ternary(axes: Axes, saturations: Sequence[Any], values: Any, limits: tuple[float, float], label: str) -> None:
    _, so, sg = saturations
    levels = (
        MaxNLocator(10).tick_values(limits[0] - 1e-9, limits[1] + 1e-9)
        if np.ptp(limits) > 1e-6
        else np.array([-1.0, 1.0]) + limits[0]
    )
    x, y = so + sg / 2, sg * np.sqrt(0.75)
    drawn = axes.tricontourf(x, y, values, levels, cmap="cividis")
    axes.tricontour(x, y, values, levels, colors="white", linewidths=0.25, linestyles="solid")
    axes.plot([0, 1, 0.5, 0], [0, 0, np.sqrt(0.75), 0], color="black", linewidth=0.6)
    for text, place, side in (("water", (0, -0.1), "left"), ("oil", (1, -0.1), "right"), ("gas", (0.5, 0.9), "center")):
        axes.text(*place, text, ha=side)
    axes.set(xlim=(-0.01, 1.01), ylim=(-0.01, 0.99))
    axes.set_axis_off()
    _colour_bar(axes, drawn, label, (0.05, -0.2, 0.9, 0.05), "horizontal")


def _depth_axis(axes: Axes, depth: Any, labelled: bool) -> None:
    pad = 0.005 * np.ptp(depth) or 0.5
    axes.set_ylim(depth.max() + pad, depth.min() - pad)
    axes.yaxis.set_major_locator(MaxNLocator(10, steps=[1, 2, 5, 10]))
    axes.set_ylabel("Depth (m)" * labelled)
    axes.tick_params(labelleft=labelled)


def draw_track(
    axes: Axes, depth: Any, curves: Columns, label: str, band: Sequence[float] | None, labelled: bool
) -> None:
    rows = np.argsort(depth)[:: len(depth) // _MOST_DEPTHS + 1]
    for (name, values), colour, dashes in zip(
        curves.items(), ("black", VERMILION, BLUE), ((), (3, 1), (1, 1)), strict=False
    ):
        values = values[rows]
        axes.plot(values, depth[rows], color=colour, linewidth=0.6, dashes=dashes, **keyed(name))
        present = np.r_[False, np.isfinite(values), False]
        alone = present[1:-1] & ~present[:-2] & ~present[2:]
        axes.plot(values[alone], depth[rows][alone], **POINTS | {"color": colour, "markersize": 0.8})
    if band:
        axes.axvspan(*band, color="0.9", linewidth=0, zorder=0)
        axes.set_xlim(min(band[0], 0) - 0.15, 0.5)
    axes.set_xlabel(label)
    _depth_axis(axes, depth, labelled)
    legend(axes, "above")


def draw_pattern_track(axes: Axes, depth: Any, verdicts: Any) -> None:
    order = np.argsort(depth)
    depth, verdicts = depth[order], verdicts[order]
    edges = np.r_[depth[0], (depth[1:] + depth[:-1]) / 2, depth[-1]]
    names = ("uniform", "patchy", "either", "neither", "flagged")
    for i, (name, colour) in enumerate(zip(names, (BLUE, VERMILION, GREEN, GREY, "black"), strict=True)):
        starts, ends = np.flatnonzero(np.diff(np.r_[False, verdicts == name, False])).reshape(-1, 2).T
        step = len(starts) // _MOST_DEPTHS + 1
        axes.vlines(
            np.full(len(starts[::step]), i), edges[starts[::step]], edges[ends[::step]], color=colour, linewidth=8
        )
        axes.text(i, 1.005, name, transform=axes.get_xaxis_transform(), rotation=90, ha="center", va="bottom")
    axes.set(xlim=(-0.6, 4.6), xticks=[], xlabel="Verdict")
    _depth_axis(axes, depth, False)


def draw_change(axes: Axes, table: Columns, key: str, limit: float) -> None:
    """A section of cells, or a profile if there is one column."""
    x, depth, thickness, change = table["x"], table["depth"], table["thickness"], 100 * table[key]
    label = f"{'Vp' if key.startswith('vp') else 'Impedance'} change (%)"
    positions = np.unique(x)
    top, bottom = (depth - thickness / 2).min(), (depth + thickness / 2).max()
    if len(positions) == 1:
        axes.barh(depth, change, thickness, color=BLUE)
        axes.axvline(0, **GUIDES[0])
        axes.set(xlabel=label, xlim=(-1.05 * limit, 1.05 * limit))
    else:
        levels = np.linspace(top, bottom, 202)[1:-1]
        image = np.full((len(levels), len(positions)), np.nan)
        for j, position in enumerate(positions):
            cells = np.flatnonzero(x == position)
            cells = cells[np.argsort(depth[cells])]
            own = cells[np.minimum(np.searchsorted(depth[cells] + thickness[cells] / 2, levels), len(cells) - 1)]
            image[:, j] = np.where(np.abs(levels - depth[own]) <= 0.52 * thickness[own], change[own], np.nan)
        edges = np.r_[
            1.5 * positions[0] - positions[1] / 2,
            (positions[1:] + positions[:-1]) / 2,
            1.5 * positions[-1] - positions[-2] / 2,
        ]
        columns = np.searchsorted(edges, np.linspace(edges[0], edges[-1], 402)[1:-1]) - 1
        axes.set_facecolor("0.85")
        drawn = axes.imshow(
            image[:, columns],
            cmap="RdBu",
            vmin=-limit,
            vmax=limit,
            aspect="auto",
            interpolation="none",
            extent=(edges[0], edges[-1], bottom, top),
        )
        axes.set_xlabel("x (m)")
        _colour_bar(axes, drawn, label, (1.03, 0, 0.035, 1), "vertical")
    axes.set(ylim=(bottom, top), ylabel="Depth (m)")


def draw_wiggles(axes: Axes, positions: Any, time: Any, sets: Columns, amplitude: float, label: str) -> None:
    """The first set of traces is filled; a second is dashed over it. `amplitude` spans the gap between two traces."""
    step = (len(positions) - 1) // _MOST_TRACES + 1
    spacing = np.ptp(positions) / (len(positions[::step]) - 1) if len(positions) > 1 else amplitude
    for k, (name, traces) in enumerate(sets.items()):
        for i, (position, trace) in enumerate(zip(positions[::step], traces[::step], strict=True)):
            swing = (position if len(positions) > 1 else 0) + trace * spacing / amplitude
            look = {"color": VERMILION, "dashes": (2, 1)} if k else {"color": "black"}
            axes.plot(swing, 1e3 * time, linewidth=0.5, **look, **keyed(name) if not i and len(sets) > 1 else {})
            if not k and len(positions) > 1:
                axes.fill_betweenx(1e3 * time, position, np.maximum(swing, position), color="0.55", linewidth=0)
    ends = (positions.min(), positions.max()) if len(positions) > 1 else (0, 0)
    axes.set(
        xlim=(ends[0] - 1.2 * spacing, ends[1] + 1.2 * spacing), ylim=1e3 * time[[-1, 0]], ylabel="Two-way time (ms)"
    )
    axes.set_xlabel(label if len(positions) > 1 else "Amplitude (reflectivity)")
    if len(sets) > 1:
        legend(axes, "above", 2)


def draw_along(axes: Axes, x: Any, curves: Columns, labels: tuple[str, str], level: float) -> None:
    axes.axhline(level, **GUIDES[1])
    for (name, values), line in zip(curves.items(), LINES, strict=False):
        axes.plot(x, values, **line, **keyed(name))
    axes.set(xlabel=labels[0], ylabel=labels[1])
    legend(axes, "above", 2)
