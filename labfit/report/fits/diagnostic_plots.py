"""Berryman's diagrams, moduli, AVO and patch sizes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...analysis.diagnostics import States, avo_against_wettest, slope_through_origin
from ...physics import patches
from ..canvas import BLUE, GUIDES, LINES, MARKERS, POINTS, SATURATION, VERMILION, Axes, keyed, legend, log_scale
from .fit_plots import thinned

POLE = 0.1  # of |λ/μ|: nearer zero than this, 1/λ is mostly noise


def _points(axes: Axes, x: Any, y: Any, **look: Any) -> None:
    rows = thinned(np.isfinite(x) & np.isfinite(y))
    axes.plot(x[rows], y[rows], **POINTS | {"markersize": 2.8 if len(x) < 200 else 1.0} | look)


def draw_lambda(axes: Axes, found: States, limits: dict[str, States], against_saturation: bool) -> None:
    def abscissa(own: States) -> Any:
        return own.sw if against_saturation else 1e6 * own.ratios.rho_over_mu

    for (name, limit), line in zip(limits.items(), LINES, strict=False):
        axes.plot(abscissa(limit), limit.ratios.lambda_over_mu, **line | {"linewidth": 0.9}, **keyed(name))
    _points(axes, abscissa(found), found.ratios.lambda_over_mu)
    axes.set(xlabel=SATURATION if against_saturation else "ρ/μ (s²/km²)", ylabel="λ/μ (no unit)")
    legend(axes, "above", 2)


def off_the_pole(found: States) -> tuple[Any, Any]:
    """ρ/λ in s²/km² and μ/λ, for the rows where λ is not near zero."""
    x, y = found.ratios
    clear = np.abs(y) > POLE
    return 1e6 * x[clear] / y[clear], 1 / y[clear]


def draw_porosity_slopes(axes: Axes, samples: Sequence[tuple[str, States]]) -> None:
    many = len(samples) > len(MARKERS)
    for i, (label, found) in enumerate(samples):
        x, y = off_the_pole(found)
        colour = "black" if len(samples) == 1 or many else LINES[i % len(LINES)]["color"]
        reach = np.array([min(x.min(), 0), max(x.max(), 0)])
        axes.plot(reach, slope_through_origin(x, y) * reach, color=colour, linewidth=0.5, alpha=0.2 if many else 1)
        if not many:
            _points(axes, x, y, marker=MARKERS[i], color=colour, **keyed(label))
    axes.set(xlabel="ρ/λ (s²/km²)", ylabel="μ/λ (no unit)")
    if len(samples) > 1 and not many:
        legend(axes)
    for line in axes.lines:
        line.set_gid(None)


def draw_rho_lambda(axes: Axes, found: States, fitted: States) -> None:
    def product(own: States) -> Any:
        return own.rho * own.moduli.shear * own.ratios.lambda_over_mu / 1e12

    axes.plot(fitted.sw, product(fitted), **LINES[0] | {"linewidth": 0.9}, **keyed("the fit"))
    _points(axes, found.sw, product(found))
    axes.set(xlabel=SATURATION, ylabel="ρλ (GPa g/cm³)")
    legend(axes, "above")


def _pair(axes: Axes, sw: Any, columns: dict[str, Any], ylabel: str) -> None:
    for (label, column), marker, colour in zip(columns.items(), "o^", (BLUE, VERMILION), strict=True):
        _points(axes, sw, column, marker=marker, color=colour, **keyed(label))
    axes.set(xlabel=SATURATION, ylabel=ylabel)
    legend(axes, "above", 2)


def draw_moduli(axes: Axes, found: States) -> None:
    _pair(axes, found.sw, {"bulk": found.moduli.bulk / 1e9, "shear": found.moduli.shear / 1e9}, "Modulus (GPa)")


def draw_avo(axes: Axes, found: States) -> None:
    axes.axhline(0, **GUIDES[0])
    axes.axvline(0, **GUIDES[0])
    _points(axes, *avo_against_wettest(found))
    axes.set(xlabel="Intercept A (no unit)", ylabel="Gradient B (no unit)")


def draw_avo_sums(axes: Axes, found: States) -> None:
    a, b = avo_against_wettest(found)
    axes.axhline(0, **GUIDES[0])
    _pair(axes, found.sw, {"A + B": a + b, "A − B": a - b}, "Reflectivity (no unit)")


def draw_patch_window(axes: Axes, diffusivity: float, vp: float, marked: Sequence[float]) -> None:
    frequency = np.geomspace(min(10, *marked), max(3e6, *marked), 40)
    smallest, largest = patches.patch_window(diffusivity, frequency, vp)
    axes.fill_between(
        frequency, smallest, np.maximum(largest, smallest), color=BLUE, alpha=0.25, linewidth=0, **keyed("patchy")
    )
    axes.plot(frequency, patches.diffusion_length(diffusivity, frequency), **LINES[1], **keyed("diffusion"))
    for own in marked:
        axes.axvline(own, **GUIDES[2])
    axes.set(
        xlabel="Frequency (Hz)",
        ylabel="Size (m)",
        xlim=frequency[[0, -1]],
        ylim=(smallest.min() / 5, 2 * max(largest.max(), smallest.max())),
    )
    log_scale(axes, "x")
    log_scale(axes, "y")
    legend(axes, "above", 2)
