"""The appendix that defines the parameters, and gives the equations that a run used."""

import re
from collections.abc import Sequence
from pathlib import Path

from ...quantities.observables import ATTENUATIONS, OBSERVABLES, VELOCITIES
from ...results.records import RunRecord, SeriesRecord
from ...results.wording import NAMES, heading_of
from ..document import Report

_EQUATION_KEY = re.compile(r'^  "(.*?)":', re.MULTILINE)  # an entry of equations.typ, as in `  "density": ...`
_EQUATIONS = _EQUATION_KEY.findall(Path(__file__).parent.with_name("equations.typ").read_text(encoding="utf-8"))

# The words that lead to the equation of a theory, solid or frame, which is shown only if a fit used it.
_SETTINGS = {
    "biot-high-frequency": "It includes the slow wave. Biot's fast wave alone, in the limit of high frequency:",
    "biot": "At any frequency, u takes the place of φc/κ, and only the fast wave counts. ηf is averaged as ρf is:",
    "hashin-shtrikman": "The solid with its disconnected pores, by Hashin and Shtrikman's upper bound:",
    "raymer": "The solid with its disconnected pores, by Raymer's rule:",
    "dry-point": "The frame from the dry point:",
    "pressure": "The frame at an effective pressure P:",
    "smooth": "The smooth transition, in place of the ramp t:",
    "attenuation": "What is measured of a complex modulus or squared velocity. Each fitted 1/Q has a background added:",
}
# These models are drawn beside every fit of Vp, and so are always described.
_LIMITS = {
    "uniform": "The limit of finely mixed fluids.",
    "segregated": "The limit of fluids strained alike.",
    "patchy": "The limit of full patches.",
}
_SYMBOLS_OF_WHITE = (
    "a and b are the radii of a sphere (1) and its shell (2), and K∞ is the bulk modulus with no flow between them. "
    "Each region's Rj, Qj and flow impedance Zj are as in Dutta and Odé (1979)."
)
_MEANINGS = {
    "kappa": "The mass coupling: 1 where the fluid moves freely of the frame, and ∞ where it is locked to it",
    "connected_fraction": "The share of the porosity in which the fluid can move, φc/φ",
    "sw_onset": "The saturation up to which liquid and gas are finely mixed",
    "sw_end": "The saturation beyond which they are wholly segregated",
    "k_dry": "That of the frame without fluid",
    "mu_dry": "Likewise, μ",
    "exponent": "Brie's e: 1 is the segregated limit, and a large one nears the uniform limit",
    "crack_fraction": "The share c of the frame's pore compliance that liquid in cracks closes",
    "patch_radius": "The radius a of the spheres of gas",
    "layer_period": "The thickness d of one layer of liquid and one of gas together",
    "squirt_frequency": "The frequency fs about which the liquid ceases to have time to leave the cracks",
    "k_limit": "K∞, that of the dry frame with every crack closed",
    "mu_limit": "Likewise, μ∞",
    "k_softening": "EK, the cracks' compliance at no pressure over that of the closed frame",
    "mu_softening": "Likewise in shear, Eμ",
    "closing_pressure": "Pk, over which the cracks' compliance falls by a factor of e",
    **{OBSERVABLES[key].background: "A constant loss beside the model's, as the dry rock has" for key in ATTENUATIONS},
}


def add_equations(report: Report, run: RunRecord, heading: str) -> None:
    """Adds the appendix under this heading."""
    all_series = [series for fit in run.fits for series in fit.series]
    report.heading(heading)
    _add_parameters(report, run)
    _add_common_equations(report, run)
    _add_settings(report, all_series)
    _add_models(report, all_series)


def _add_parameters(report: Report, run: RunRecord) -> None:
    """The one place that has their keys. A plug-in's parameter is called by its key throughout."""
    used = {key.rpartition(".")[2] for fit in run.fits for key in fit.model_parameters}
    rows = [[heading_of(key), key, _MEANINGS[key]] for key in NAMES if key in used]
    has_cracks = any(series.model == "squirt" and series.zone for fit in run.fits for series in fit.series)
    note = "In 'squirt' the zone is that over which the cracks fill with liquid." if has_cracks else ""
    caption = "The parameters, and the keys by which specs, results and programs know them."
    report.table([["Parameter", "Key", "Meaning"], *rows], "llw", caption, note)


def _add_common_equations(report: Report, run: RunRecord) -> None:
    second_fluids = {"oil" if sample.gas.name == "oil" else "gas" for sample in run.samples.values()}
    report.text(
        f"Subscripts s, l, g and f are the mineral, liquid, {' or '.join(sorted(second_fluids))} and mixed fluid. "
        "Of the porosity φ, φc is connected and φd is not; κ is the mass coupling.",
        "intro",
    )
    report.equation("density")
    report.text("Geertsma and Smit's P-wave modulus, which is Gassmann's at κ = ∞:", "intro")
    report.equation("geertsma-smit")


def _add_settings(report: Report, all_series: Sequence[SeriesRecord]) -> None:
    used: set[str] = set()
    for series in all_series:
        used |= {series.theory, series.solid, series.frame, series.transition}
        if series.theory == "biot" or not set(series.waves) <= set(VELOCITIES):
            used.add("attenuation")
    for setting, words in _SETTINGS.items():
        if setting in used:
            report.text(words, "intro")
            report.equation(setting)
    if "mineral" in used:
        report.text("With 'solid: mineral', and in a model with all pores connected, K* is the mineral's bulk modulus.")


def _add_models(report: Report, all_series: Sequence[SeriesRecord]) -> None:
    descriptions = _LIMITS | {series.model: series.description for series in all_series}
    plugins = {series.model for series in all_series if not series.is_builtin}
    for name, description in descriptions.items():
        words = " ".join(description.split()) or "a plug-in model."
        if f"model {name}" in _EQUATIONS and name not in plugins:
            report.text(f"{name}: {words}", "intro")
            report.equation(f"model {name}")
            if name == "white":
                report.text(_SYMBOLS_OF_WHITE, "note")
        else:
            report.text(f"{name}: {words}")
