"""Plots of fits against their data."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...results.records import FitRecord, MisfitMap, ParameterRecord, ProfileRecord, SampleRecord, SeriesRecord
from ...results.wording import SHORT_NAMES, WAVE_NAMES, display_unit
from ..canvas import BLUE, GREY, GUIDES, LINES, POINTS, SATURATION, VERMILION, Axes, keyed, legend, log_scale

Labelled = Sequence[tuple[str, SeriesRecord]]  # the best first
MOST_POINTS = 1500


def thinned(mask: Any) -> Any:
    rows = np.flatnonzero(mask)
    return rows[:: len(rows) // MOST_POINTS + 1]


def _included(sample: SampleRecord, series: SeriesRecord) -> Any:
    return ~np.isin(np.arange(1, len(sample.sw) + 1), series.excluded)


def _measurements(axes: Axes, sample: SampleRecord, series: SeriesRecord, wave: str, markersize: float = 3.4) -> None:
    sw, velocity, included = np.array(sample.sw), np.array(getattr(sample, wave), float), _included(sample, series)
    points = POINTS | {"markersize": markersize if len(sw) < 200 else 1.2}
    for label, mask, fill in (("measured", included, "black"), ("excluded", ~included, "white")):
        if len(rows := thinned(mask & np.isfinite(velocity))):
            axes.plot(sw[rows], velocity[rows], **points, markerfacecolor=fill, **keyed(label))
            if wave in sample.errors and len(sw) < 200:
                across, up = (
                    np.array(sample.errors[key], float)[rows] if key in sample.errors else None for key in ("sw", wave)
                )
                axes.errorbar(sw[rows], velocity[rows], up, across, "none", ecolor="black", elinewidth=0.5)
    if wave in sample.dry:
        axes.plot([0], [sample.dry[wave]], **POINTS | {"marker": "D", "color": GREY}, **keyed("dry, as stated"))
    axes.set(xlim=(-0.02, 1.02), xlabel=SATURATION, ylabel=f"{WAVE_NAMES[wave]} (m/s)")


def _fits(axes: Axes, fits: Labelled, wave: str, band: bool = True) -> None:
    for (label, series), line in zip(fits, LINES, strict=False):
        axes.plot(series.curve.sw, getattr(series.curve, wave), **line, **keyed(label))
    best = fits[0][1].curve
    if band and wave in best.band:
        axes.fill_between(best.sw, *best.band[wave], color=BLUE, alpha=0.2, linewidth=0, **keyed("95 % band"))


def _zone(axes: Axes, series: SeriesRecord) -> None:
    if series.zone:
        axes.axvspan(
            *series.zone, facecolor="0.93", edgecolor="0.85", linewidth=0.4, zorder=0, **keyed("transition zone")
        )


def draw_vp(axes: Axes, sample: SampleRecord, fits: Labelled) -> None:
    best = fits[0][1]
    _measurements(axes, sample, best, "vp")
    _fits(axes, fits, "vp")
    for (name, vp), guide in zip(best.curve.limits.items(), GUIDES, strict=False):
        axes.plot(best.curve.sw, vp, **guide, **keyed(f"{name} limit"))
    _zone(axes, best)
    legend(axes)


def draw_vs(axes: Axes, sample: SampleRecord, fits: Labelled, where: str = "above") -> None:
    best = fits[0][1]
    _measurements(axes, sample, best, "vs")
    _fits(axes, fits[:1], "vs")
    for (kappa, vs), guide in zip(best.curve.vs_by_kappa.items(), GUIDES, strict=False):
        axes.plot(best.curve.sw, vs, **guide | {"color": "0.3"}, **keyed(f"κ = {kappa.replace('inf', '∞')}"))
    if where == "above":  # the Vp plot's legend has the rest
        for artist in (*axes.lines[: -len(best.curve.vs_by_kappa) or None], *axes.collections):
            artist.set_gid(None)
        axes.lines[-len(best.curve.vs_by_kappa) - 1].set_gid("the fit")
    legend(axes, where, 1 if where == "right" else 3)


def draw_thumbnail(axes: Axes, sample: SampleRecord, fits: Labelled) -> None:
    wave = fits[0][1].waves[0]
    _measurements(axes, sample, fits[0][1], wave, 2.6)
    for artist in axes.lines:
        artist.set_gid(None)
    _fits(axes, fits, wave, band=False)
    legend(axes, "above", 1 if len(fits) < 3 and sum(len(label) for label, _ in fits) > 20 else 2)


def draw_residuals(axes: Axes, sample: SampleRecord, fits: Labelled) -> None:
    axes.axhline(0, **GUIDES[0])
    best = fits[0][1]
    shown: list[tuple[str, SeriesRecord, Any, str, str]] = [
        (fits[0][0], best, wave, marker, colour) for wave, marker, colour in (("vp", "o", BLUE), ("vs", "^", GREY))
    ]
    shown += [(label, series, series.waves[0], "x", VERMILION) for label, series in fits[1:2]]
    for label, series, wave, marker, colour in shown:
        residuals = np.array(getattr(sample, wave), float) - np.array(series.predicted[wave])
        included = _included(sample, series)
        for mask, extra in (
            (included, keyed(f"{WAVE_NAMES[wave]}, {label}")),
            (~included, {"markerfacecolor": "white", "alpha": 0.6}),
        ):
            if len(rows := thinned(mask & np.isfinite(residuals))):
                size = 3.4 if len(residuals) < 200 else 1.2
                axes.plot(
                    np.array(sample.sw)[rows],
                    residuals[rows],
                    **POINTS | {"marker": marker, "color": colour, "markersize": size} | extra,
                )
    axes.set(xlim=(-0.02, 1.02), xlabel=SATURATION, ylabel="Measured − model (m/s)")
    legend(axes, "above", 2)


def draw_attenuation(axes: Axes, series: SeriesRecord) -> None:
    axes.plot(series.curve.sw, series.curve.inverse_q, **LINES[0])
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:.2g}".replace("e-0", "e−"))
    axes.set(xlim=(-0.02, 1.02), xlabel=SATURATION, ylabel="1/Q (no unit)")


def position(parameter: ParameterRecord, values: Any) -> Any:
    """Where values stand on an axis. One that runs to infinity is drawn in −1/x."""
    values = np.asarray(values, float) * display_unit(parameter)[1]
    return -1 / values if parameter.scale == "reciprocal" else values


def parameter_axis(axes: Axes, which: str, name: str, parameter: ParameterRecord) -> None:
    axis = getattr(axes, f"{which}axis")
    fraction = parameter.bounds is not None and parameter.bounds[0] >= 0 and parameter.bounds[1] <= 1
    plain = name.rpartition(".")[2]
    axis.set_label_text(
        f"{SHORT_NAMES.get(plain, plain)} ({display_unit(parameter)[0] or ('fraction' if fraction else 'no unit')})"
    )
    if parameter.scale == "log":
        log_scale(axes, which)
    elif parameter.scale == "reciprocal":
        _reciprocal_ticks(axis, (parameter.bounds or [1.0])[0] * display_unit(parameter)[1])


def _reciprocal_ticks(axis: Any, least: float) -> None:
    low, high = axis.get_view_interval()
    spots = np.linspace(max(low + 0.04 * (high - low), -1 / least), min(high - 0.04 * (high - low), 0), 4)
    values = [np.inf if spot > -0.02 * (high - low) else -1 / spot for spot in spots]
    for digits in range(2, 7):
        ticks = [float(f"{value:.{digits}g}") for value in values]
        if np.allclose(-1 / np.array(ticks), spots, rtol=0, atol=0.06 * (high - low)):
            break
    axis.set_ticks(-1 / np.array(ticks), [f"{tick:g}".replace("inf", "∞") for tick in ticks])
    axis.set_view_interval(low, high, ignore=True)


def draw_profile(axes: Axes, name: str, parameter: ParameterRecord, profile: ProfileRecord, threshold: float) -> None:
    x, rise = position(parameter, profile.values), np.array(profile.rise)
    forward, back = (np.log, np.exp) if parameter.scale == "log" else (np.asarray, np.asarray)
    ends = forward(position(parameter, parameter.interval or parameter.bounds))
    bounds = forward(position(parameter, parameter.bounds))
    low, high = np.clip(ends + 0.35 * np.ptp(ends) * np.array([-1, 1]), *bounds)
    # √Δχ² is straight where the profile is a parabola, so it interpolates well between few points.
    dense = np.union1d(np.linspace(low, high, 80), forward(x))
    axes.plot(back(dense), np.interp(dense, forward(x), np.sqrt(rise)) ** 2, **LINES[0] | {"linewidth": 1.2})
    axes.axhline(threshold, **GUIDES[1])
    axes.plot(position(parameter, [parameter.value]), [0], **POINTS)
    pad = 0.04 * (high - low) or 1e-9
    axes.set(xlim=back([low - pad, high + pad]), ylim=(-0.08 * threshold, 2.2 * threshold), ylabel="Δχ² (no unit)")
    parameter_axis(axes, "x", name, parameter)


def draw_map(axes: Axes, misfit_map: MisfitMap, best: FitRecord, references: Sequence[FitRecord]) -> None:
    x, y = -1 / np.array(misfit_map.kappa), np.array(misfit_map.connected_fraction)
    depth = np.ma.masked_invalid(np.array(misfit_map.rise, float).T / misfit_map.threshold)
    axes.set_facecolor("white")
    axes.contourf(x, y, depth, [-1, 1, 4, 16, 1e30], colors=["#4d9bcb", "#a6cde5", "#d6e8f3", "#ececec"])
    if depth.min() < 1 < depth.max():
        axes.contour(x, y, depth, [1], colors="black", linewidths=0.7)
    heights = [y[(depth < 16).filled(False).any(axis=1)].min()]
    for fit, marker, colour in zip([best, *references], "*XP", ["white", VERMILION, VERMILION], strict=False):
        kappa, fraction = fit.parameters["kappa"].value, fit.parameters["connected_fraction"].value
        look = {"marker": marker, "markersize": 9 if fit is best else 6, "markerfacecolor": colour, "clip_on": False}
        axes.plot([-1 / kappa], [fraction], **POINTS | look, **keyed(fit.label))
        heights.append(fraction)
    top = max(y[-1], *heights)
    axes.set(
        xlim=(min(x[0], -1), x[-1]),
        ylim=(max(min(heights) - 0.05, 0), top),
        xlabel="κ (no unit)",
        ylabel="Connected fraction",
    )
    axes.set_xticks([-1, -1 / 1.25, -1 / 1.5, -1 / 2, -1 / 3, -1 / 6, 0], ["1", "1.25", "1.5", "2", "3", "6", "∞"])
    legend(axes, "above", 3 if references[1:] else 2)


def draw_against(axes: Axes, name: str, label: str, x: Sequence[float], parameters: Sequence[ParameterRecord]) -> None:
    """One parameter of many samples, against a property of theirs."""
    y = np.array([position(p, [p.value, *(p.interval or p.flat or (p.value, p.value))]) for p in parameters])
    open_ended = np.array([p.status == "undetermined" for p in parameters])
    axes.vlines(x, y[:, 1], y[:, 2], color=BLUE, linewidth=0.8, alpha=1 if len(x) < 50 else 0.15)
    for mask, fill in ((~open_ended, "black"), (open_ended, "white")):
        axes.plot(
            np.array(x)[mask], y[mask, 0], **POINTS | {"markersize": 3.4 if len(x) < 50 else 1.6}, markerfacecolor=fill
        )
    axes.set_xlabel(label)
    axes.autoscale_view()
    if "mD" in label:
        axes.set_xlim(min(x) / 2, 2 * max(x))
        log_scale(axes, "x")
    parameter_axis(axes, "y", name, parameters[0])
