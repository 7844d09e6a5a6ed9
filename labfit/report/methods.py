"""The equations that a run used, and what it takes to repeat it."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from ..results.records import RunRecord
from .document import Report

MOST_CHECKSUMS = 60
_EQUATIONS = re.findall(r'^  "(.*?)":', Path(__file__).with_name("equations.typ").read_text(encoding="utf-8"), re.M)


def add_methods(report: Report, run: RunRecord) -> None:
    series = [own for fit in run.fits for own in fit.series]
    used = {value for own in series for value in (own.theory, own.solid, own.frame)}
    second = " or ".join(sorted({"oil" if own.gas.name == "oil" else "gas" for own in run.samples.values()}))
    report.heading("Equations")
    report.text(
        f"Subscripts s, l, g and f are the mineral, liquid, {second} and mixed fluid. Of the porosity φ, "
        "φc is connected and φd is not; κ is the mass coupling.",
        "intro",
    )
    report.equation("density")
    report.text("Geertsma and Smit's P-wave modulus, which is Gassmann's at κ = ∞:", "intro")
    report.equation("geertsma-smit")
    for key, words in (
        ("biot-high-frequency", "It includes the slow wave. Biot's fast wave alone, in the limit of high frequency:"),
        ("hashin-shtrikman", "The solid with its disconnected pores, by Hashin and Shtrikman's upper bound:"),
        ("raymer", "The solid with its disconnected pores, by Raymer's rule:"),
        ("dry-point", "The frame from the dry point:"),
    ):
        if key in used:
            report.text(words, "intro")
            report.equation(key)
    if "mineral" in used:
        report.text("With 'solid: mineral', K* is the mineral's bulk modulus.")
    models = {
        "uniform": "The limit of finely mixed fluids.",
        "segregated": "The limit of fluids strained alike.",
        "patchy": "The limit of full patches.",
    }
    for name, description in (models | {own.model: own.description for own in series}).items():
        report.text(
            f"{name}: {' '.join(description.split()) or 'a plug-in model.'}",
            "intro" if f"model {name}" in _EQUATIONS else "plain",
        )
        if f"model {name}" in _EQUATIONS:
            report.equation(f"model {name}")

    methods = {fit.intervals for fit in run.fits if not fit.is_reference}
    report.text(
        "The misfit is weighted least squares, searched globally within the bounds. "
        "Stated errors are taken as they are; otherwise each "
        "wave's noise is estimated from its residuals. "
        + "Profile intervals end where χ² has risen by the 95 % point of F(1, ν), or of χ² with stated errors. "
        * ("profile" in methods)
        + "Bootstrap intervals are the central 95 % of refits to resampled residuals. " * ("bootstrap" in methods)
        + "AICc and BIC count each estimated noise level as a parameter. "
        "Every interval assumes that its model is right."
    )
    files = [
        (f"{name} (sample)", checksum) for sample in run.samples.values() for name, checksum in sample.checksums.items()
    ]
    files += [
        (f"{name} ({'plug-in' if name.endswith('.py') else 'spec'})", checksum)
        for fit in run.fits
        for name, checksum in fit.checksums.items()
    ]
    seeds = ", ".join(map(str, sorted({fit.seed for fit in run.fits})))
    add_provenance(report, run.versions, files, f" Seed {seeds}.")


def add_provenance(
    report: Report, versions: Mapping[str, str], files: Iterable[tuple[str, str]], more: str = ""
) -> None:
    files = list(dict.fromkeys(files))
    listed = 0 < len(files) <= MOST_CHECKSUMS
    report.heading("To repeat this run", 2)
    inputs = (
        " The inputs and their SHA-256:"
        if listed
        else f" The results file has the SHA-256 of all {len(files):,} inputs." * bool(files)
    )
    report.text(
        "; ".join(f"{name} {version}" for name, version in versions.items()) + "." + more + inputs,
        "intro" if listed else "plain",
    )
    if listed:
        report.checksums(files)


def add_gassmann(report: Report, words: str) -> None:
    report.heading("Method", 2)
    report.text(words, "intro")
    report.equation("patterns")
