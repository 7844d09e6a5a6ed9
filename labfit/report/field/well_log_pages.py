"""The pages of a well-log study."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...field.study import PATTERNS, StudyRecord
from ...field.well_log import FULL
from ...results.wording import decimals
from ..canvas import Plot, Size
from ..document import Report
from ..methods import add_gassmann
from . import field_plots as plots


def add_well_log(report: Report, study: StudyRecord) -> None:
    table, (low, high) = study.table, study.details["poisson_range"]
    tracks = [
        (
            "Velocity (km/s)",
            {"Vp": table["vp"] / 1e3, "Vp, brine": table["vp_brine"] / 1e3, "Vs": table["vs"] / 1e3},
            None,
        ),
        (
            "Fraction",
            {"porosity": table["porosity"], "Sw": table["sw"]} | ({"clay": table["clay"]} if "clay" in table else {}),
            None,
        ),
    ]
    if np.isfinite(table["vs"]).any():
        tracks.append(("Dry bulk mod. (GPa)", {p: table[f"k_dry_{p}"] / 1e9 for p in PATTERNS}, None))
        tracks.append(("Dry Poisson's ratio", {p: table[f"poisson_{p}"] for p in PATTERNS}, (low, high)))  # type: ignore[arg-type]
    else:
        tracks.append(("Dry P modulus (GPa)", {p: table[f"m_dry_{p}"] / 1e9 for p in PATTERNS}, None))
    sound = table["flag"] != "impossible input"
    width, height = 12.9 / len(tracks), 19.5 - 0.8 * min(len(study.warnings), 8) - min(len(study.notes or "") / 200, 5)
    shown = []
    for i, (label, curves, band) in enumerate(tracks):
        curves = {name: np.where(sound, values, np.nan) for name, values in curves.items() if np.isfinite(values).any()}
        size = Size(width + 1.1 * (i == 0), height, top=1.3, left=0.25 + 1.1 * (i == 0))
        shown.append(
            (Plot(f"track-{i + 1}", size, plots.draw_track, (table["depth"], curves, label, band, i == 0), None), "")
        )
    verdicts = np.where(np.isin(table["flag"], ("", "P only")), table["pattern"], "flagged")
    report.figures(
        [
            *shown,
            (
                Plot(
                    "verdicts",
                    Size(2.1, height, top=1.3, left=0.15, right=0.05),
                    plots.draw_pattern_track,
                    (table["depth"], verdicts),
                    None,
                ),
                "",
            ),
        ]
    )
    report.text(
        f"A pattern is accepted where its dry frame can exist and has a Poisson's ratio from {low:g} to "
        f"{high:g}, a rule for soft sand that shales and carbonates fail. "
        "At full saturation the patterns are the same. The brine curve follows the accepted pattern, "
        "and the uniform one where either is. Gaps are depths without an answer.",
        "note",
    )
    _add_zones(report, table, verdicts)
    add_gassmann(
        report,
        "After Packwood (1997). These are solved for the dry frame at each depth, and the frame is then filled "
        "with brine. The P-only method puts P-wave moduli in place of bulk moduli, and drops the shear term.",
    )


def _add_zones(report: Report, table: Mapping[str, Any], verdicts: Any) -> None:
    order = np.argsort(table["depth"])
    kinds, full = verdicts[order], table["sw"][order] >= FULL
    zones = np.split(order, np.flatnonzero((kinds[1:] != kinds[:-1]) | (full[1:] != full[:-1])) + 1)
    thickest = sorted(sorted(zones, key=len)[-20:], key=lambda zone: table["depth"][zone[0]])

    def median(key: str, zone: Any, places: int) -> str:
        values = table[key][zone][np.isfinite(table[key][zone])]
        return decimals(float(np.median(values)) if len(values) else None, places)

    keys = {
        "Porosity": ("porosity", 2),
        "Sw": ("sw", 2),
        "ν, uniform": ("poisson_uniform", 2),
        "ν, patchy": ("poisson_patchy", 2),
        "Vp": ("vp", 0),
        "Vp, brine": ("vp_brine", 0),
    }
    rows = [
        [
            " to ".join(f"{depth:.1f}" for depth in table["depth"][zone[[0, -1]]]),
            str(verdicts[zone[0]]),
            *(median(key, zone, places) for key, places in keys.values()),
        ]
        for zone in thickest
    ]
    report.heading("Zones", 2)
    note = (
        "Medians over each run of one verdict, with full saturation apart; "
        "ν is the dry Poisson's ratio, and velocities are in m/s."
    )
    report.table(
        [["Depth (m)", "Verdict", *keys], *rows],
        "wlr",
        note + f" These are the 20 thickest of {len(zones):,}." * (len(zones) > 20),
    )
