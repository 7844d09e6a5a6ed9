"""The pages of a capillary study."""

import numpy as np

from ...field.study import StudyRecord
from ...results.wording import figures
from ..canvas import HALF, WIDE, Plot
from ..document import Report
from ..methods import add_gassmann
from . import field_plots as plots


def add_capillary(report: Report, study: StudyRecord) -> None:
    curve, lithologies, table = study.details["curve"], study.details["lithologies"], study.table
    kinks = ", ".join(f"{kink:.3f}" for kink in study.details["kinks"])
    caption = (
        "Vp at capillary equilibrium, beside the curves for the same saturation in every lithology."
        + f" A lithology begins to drain at Sw {kinks}." * bool(kinks)
    )
    report.figures([(Plot("vp", WIDE, plots.draw_capillary_vp, (curve,), None), caption)])
    report.figures(
        [
            (
                Plot("saturations", HALF, plots.draw_lithology_saturations, (curve, list(lithologies)), None),
                "Each lithology's own saturation. The tighter ones stay full for longest.",
            ),
            (
                Plot("capillary-pressure", HALF, plots.draw_capillary_pressure, (curve,), None),
                "The capillary pressure that they share.",
            ),
        ]
    )
    rows = [
        [
            name,
            f"{own['fraction']:.3g}",
            f"{own['irreducible_saturation']:.3f}",
            figures(own["threshold_pressure"] / 1e3),
        ]
        for name, own in lithologies.items()
    ]
    report.table([["Lithology", "Volume fraction", "Irreducible saturation", "Threshold pressure (kPa)"], *rows], "wr")
    shown = (
        np.flatnonzero(np.isin(table["sw"], np.arange(21) / 20)) if table is curve else np.arange(len(table["sw"]))[:60]
    )
    keys = ("vp_lower", "vp_upper", "vp_uniform", "vp_patchy")
    names = list(lithologies)[:3]
    rows = [
        [
            f"{table['sw'][i]:g}",
            figures(table["capillary_pressure"][i] / 1e3),
            *(f"{table[f'sw_{name}'][i]:.3f}" for name in names),
            *(f"{table[key][i]:.0f}" for key in keys),
        ]
        for i in shown
    ]
    header = ["Sw", "Pc (kPa)", *(f"Sw, {name}" for name in names), "Vp lower", "Vp upper", "Vp uniform", "Vp patchy"]
    report.table([header, *rows], "wr", "Velocities in m/s. The CSV has every row and column.")
    add_gassmann(
        report,
        "After Knight, Dvorkin and Nur (1998). The fluid is uniform within each lithology, and Hashin and "
        "Shtrikman's bounds combine them; the two comparison curves are lower bounds. Below, "
        "k is in mD and Pt in kPa.",
    )
    report.equation("capillary")
