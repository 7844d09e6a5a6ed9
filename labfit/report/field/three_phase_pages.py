"""The pages of a three-phase study."""

import numpy as np

from ...field.study import PATTERNS, StudyRecord
from ...results.wording import decimals, figures
from ..canvas import Plot, Size
from ..document import Cell, Report
from ..methods import add_gassmann
from . import field_plots as plots


def add_three_phase(report: Report, study: StudyRecord) -> None:
    table, points = study.table, study.details["points"]
    states = list(dict.fromkeys(table["state"].tolist()))
    if len(points["sw"]):
        header: list[Cell] = [
            "Rock",
            "State",
            "Water",
            "Oil",
            "Gas",
            "Vp uniform",
            "Vp patchy",
            "Ip uniform",
            "Ip patchy",
        ]
        rows: list[list[Cell]] = []
        for i in range(min(len(points["sw"]), 100)):
            rows.append(
                [
                    str(points["rock"][i]),
                    str(points["state"][i]),
                    *(f"{points[key][i]:g}" for key in ("sw", "so", "sg")),
                ]
            )
            for key in (f"{quantity}_{pattern}" for quantity in ("vp", "ip") for pattern in PATTERNS):
                change = f"{decimals(100 * points[f'{key}_change'][i], 1)} %" if points["state"][i] != states[0] else ""
                rows[-1].append((figures(points[key][i] / (1 if key[0] == "v" else 1e6), 4), change))
        skip = len(study.rocks) == 1
        report.table(
            [row[skip:] for row in [header, *rows]],
            "wr" if skip else "wlr",
            "Vp in m/s and impedance in km/s × g/cm³"
            + f", with the change from '{states[0]}' in small print" * (len(states) > 1)
            + ".",
        )
    size = Size(4.1, 5.0, right=0.2, top=0.1, left=0.2, bottom=1.55)
    for rock in study.rocks:
        for state in states:
            first = state == states[0]
            report.heading(
                f"{rock}: " * (len(study.rocks) > 1)
                + (f"State '{state}'" if first else f"Change from '{states[0]}' to '{state}'"),
                2,
            )
            own = (table["rock"] == rock) & (table["state"] == state)
            shown = []
            for quantity, factor, label in (("vp", 1, "Vp (m/s)"), ("ip", 1e-6, "Impedance (km/s × g/cm³)")):
                values = {
                    p: factor * table[f"{quantity}_{p}"][own] if first else 100 * table[f"{quantity}_{p}_change"][own]
                    for p in PATTERNS
                }
                for pattern, column in values.items():
                    both = np.array(list(values.values())) if first else column
                    arguments = (
                        [table[key][own] for key in ("sw", "so", "sg")],
                        column,
                        (both.min(), both.max()),
                        label if first else f"{label.split()[0]} change (%)",
                    )
                    shown.append(
                        (
                            Plot(f"{rock}-{state}-{quantity}-{pattern}", size, plots.draw_ternary, arguments, None),
                            "Uniform" if pattern == "uniform" else "Patchy or layered",
                        )
                    )
            report.figures(shown, titles=True)
    add_gassmann(
        report,
        "After Packwood (1997). Each corner is the rock full of one fluid. All the layers share one shear "
        "modulus, so the velocities across and along them equal the patchy one; the CSV has all four. "
        "Without a table of the frame, only the fluids change between states.",
    )
