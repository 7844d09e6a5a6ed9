"""A sample read as Berryman and Knight read theirs, with a sentence under each plot."""

from typing import Any

import numpy as np

from ...analysis import diagnostics
from ...analysis.diagnostics import States
from ...physics import elastic, patches
from ...results.records import SampleRecord, SeriesRecord
from ...results.wording import decimals, figures, hertz
from ...words import listed
from ..canvas import KEYED_THIRD, Plot
from ..document import Report
from . import diagnostic_plots as plots

_MUCH_SOFTER = 0.01  # of the liquid's modulus: true of a gas at low pressure, but not of an oil


def add_diagnostics(report: Report, sample: SampleRecord, series: SeriesRecord) -> None:
    report.heading("Diagnostics", 2)
    found, diffusivity = diagnostics.measured_states(sample, series), diagnostics.liquid_diffusivity(sample, series)
    source = "fitted or given" if series.frame == "fit" else "dry-point"
    poisson = elastic.poisson_ratio(series.k_dry, series.mu_dry)
    as_stated = ", as stated" if abs(poisson - sample.dry.get("poisson_ratio", np.inf)) < 1e-3 else ""
    report.text(
        f"The {source} frame has a Biot coefficient of "
        f"{1 - series.k_dry / sample.mineral.bulk_modulus:.2f} and a dry Poisson's ratio of "
        f"{decimals(poisson, 2)}{as_stated}. " + _needs(sample, found is not None),
        "intro" if found or diffusivity else "plain",
    )
    shown = _velocity_figures(sample, series, found) if found else []
    if diffusivity is None:
        report.figures(shown)
        return
    frequencies = {"own": sample.frequency, "sonic": diagnostics.SONIC, "seismic": diagnostics.SEISMIC}
    known = {name: frequency for name, frequency in frequencies.items() if frequency}
    vp = series.curve.vp[-1]
    windows = {name: patches.patch_window(diffusivity, frequency, vp) for name, frequency in known.items()}
    plot = Plot(
        f"{series.sample}-patch-size", KEYED_THIRD, plots.draw_patch_window, (diffusivity, vp, list(known.values()))
    )
    caption = (
        f"Patches under about {_length(windows['seismic'][0])} even out at seismic frequency, "
        "so small ones that stiffen a core would not show there."
    )
    report.figures([*shown, (plot, caption)])
    rows = [
        [
            f"{hertz(known[name])} ({name})",
            _length(patches.diffusion_length(diffusivity, known[name])),
            f"{_length(low)} to {_length(high)}"
            if low < high
            else f"none: they would need over {_length(low)}, and under {_length(high)}",
        ]
        for name, (low, high) in windows.items()
    ]
    report.table(
        [["Frequency", "Diffusion length", "Patch sizes that act as patchy"], *rows],
        "llw",
        "Orders of magnitude, by Knight, Dvorkin and Nur (1998): √(D/f), "
        f"and √(10 D/f) to a tenth of a wavelength, with D = {figures(diffusivity, 2)} m²/s.",
    )


def _needs(sample: SampleRecord, has_both_waves: bool) -> str:
    needs = []
    if not has_both_waves:
        needs.append("the λ, modulus and AVO plots need both Vp and Vs at three saturations")
    lacking = [
        name
        for name, value in (("permeability", sample.permeability), ("the liquid's viscosity", sample.liquid.viscosity))
        if not value
    ]
    if lacking:
        needs.append(f"patch sizes need {listed(lacking)}")
    if not sample.frequency:
        needs.append("those of the measurement itself need its frequency")
    return f"Not shown: {'; '.join(needs)}." if needs else ""


def _length(metres: float) -> str:
    unit, factor = ("m", 1) if metres >= 0.995 else ("mm", 1e3) if metres >= 0.995e-3 else ("µm", 1e6)
    return f"{float(f'{metres * factor:.2g}'):g} {unit}"


def _velocity_figures(sample: SampleRecord, series: SeriesRecord, found: States) -> list[tuple[Plot, str]]:
    curve = series.curve
    limits = {
        name: diagnostics.states(sample, curve.sw, curve.limits[name], curve.vs) for name in ("uniform", "patchy")
    }
    fitted = diagnostics.states(sample, curve.sw, curve.vp, curve.vs)
    a, b = diagnostics.avo_against_wettest(found)
    dry, wet = found.end(0), found.end(-1)
    ends = [end.rho**2 * (end.vp**2 - 2 * end.vs**2) / 1e12 for end in (dry, wet)]
    estimate = diagnostics.model_free(found, found.vp, found.vs)["vs"]
    if_uniform = ""
    if sample.gas.bulk_modulus < _MUCH_SOFTER * sample.liquid.bulk_modulus:
        if_uniform = " Uniform mixing would keep it nearly level until the last few percent."
    driest = found.sw == found.sw[0]
    contents: list[tuple[str, Any, Any, str]] = [
        ("lambda-sw", plots.draw_lambda, (found, limits, True), _pattern_reading(found, series)),
        (
            "lambda-density",
            plots.draw_lambda,
            (found, limits, False),
            f"ρ/μ is 1/Vs². The 1/Vs² estimate of saturation {estimate.remark}.",
        ),
        ("lambda-slope", plots.draw_porosity_slopes, ([("", found)],), _slope_reading(found)),
        (
            "rho-lambda",
            plots.draw_rho_lambda,
            (found, fitted),
            f"ρλ goes from {figures(ends[0], 2)} at Sw {found.sw[0]:g} to {figures(ends[1], 2)} at Sw "
            f"{found.sw[-1]:g}.{if_uniform}",
        ),
        ("moduli", plots.draw_moduli, (found,), _shear_reading(found)),
        (
            "avo",
            plots.draw_avo,
            (found,),
            "Each state beneath the wettest: B is about "
            f"{decimals(diagnostics.slope_through_origin(a, b), 2)} A. The published fluid line B = −A "
            "is not reproduced on its own data, so it is not used to diagnose patches.",
        ),
        (
            "avo-sums",
            plots.draw_avo_sums,
            (found,),
            f"For the driest state A + B is {decimals((a + b)[driest].mean(), 3)} and A − B is "
            f"{decimals((a - b)[driest].mean(), 3)}. "
            "With a constant shear modulus they are half the contrasts in P-wave modulus and density.",
        ),
    ]
    if not len(plots.off_the_pole(found)[0]):
        contents[1] = (*contents[1][:3], contents[1][3] + " λ is near zero throughout, so μ/λ is not drawn.")
        del contents[2]
    return [
        (Plot(f"{series.sample}-{name}", KEYED_THIRD, draw, arguments), reading)
        for name, draw, arguments, reading in contents
    ]


def _pattern_reading(found: States, series: SeriesRecord) -> str:
    uniform, between, patchy = diagnostics.pattern_counts(found, series)
    total = uniform + between + patchy
    if not total:
        return (
            "At no measured saturation do the uniform and patchy limits differ by more than the "
            "noise, so this says nothing of the pattern."
        )
    return (
        f"The fitted frame's limits differ by more than the noise at {total} "
        f"point{'s' * (total > 1)}: {uniform} at or below the "
        f"uniform limit, {between} between, {patchy} at or above the patchy."
    )


def _slope_reading(found: States) -> str:
    x, y = plots.off_the_pole(found)
    if not len(x):
        return ""
    ratio = found.ratios.lambda_over_mu
    reading = (
        f"The slope, {figures(diagnostics.slope_through_origin(x, y), 2)} km²/s², "
        "is a mean of Vs²: it ranks porosity among similar rocks."
    )
    if ratio.min() < 0 < ratio.max():
        reading += f" λ is negative at saturations up to {found.sw[ratio < 0].max():g}, so the data cross the pole."
    if hidden := int(np.sum(np.abs(ratio) <= plots.POLE)):
        reading += f" Points with λ near zero are left out ({hidden})."
    return reading


def _shear_reading(found: States) -> str:
    shear = diagnostics.shear_change(found)
    change = (
        f"{'rises' if shear.change > 0 else 'falls'} by {100 * abs(shear.change):.0f} % "
        "from the driest state to the wettest"
    )
    if shear.verdict == "constant":
        return (
            "The shear modulus is constant within "
            f"{100 * diagnostics.CONSTANT_WITHIN:.0f} %, as Gassmann and Biot assume."
        )
    if shear.verdict == "unclear":
        return (
            f"The shear modulus {change}, but the scatter (±{100 * shear.uncertainty:.0f} %) "
            "leaves open whether it is constant."
        )
    if 0 < shear.change <= shear.biot_allows:
        return (
            f"ρVs² {change}, against Gassmann. It may be Biot's free fluid, "
            f"which allows {100 * shear.biot_allows:.0f} % with a constant shear modulus."
        )
    return f"The shear modulus {change}. It is not constant, as Gassmann and Biot assume it is."
