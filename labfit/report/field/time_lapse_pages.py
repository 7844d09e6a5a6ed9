"""The pages of a time-lapse study."""

import numpy as np

from ...field.study import PATTERNS, StudyRecord
from ..canvas import Plot, Size
from ..document import Report
from ..methods import add_gassmann
from . import field_plots as plots


def add_time_lapse(report: Report, study: StudyRecord) -> None:
    table, details = study.table, study.details
    x, time, gathers = details["x"], details["time"], details["gathers"]
    section = Size(8.3, 4.0, right=1.6 if len(x) > 1 else 0.3)
    for quantity, name in (("ip", "Impedance"), ("vp", "Vp")):
        limit = max(100 * max(np.abs(table[f"{quantity}_{p}_change"]).max() for p in PATTERNS), 0.1)
        report.figures(
            [
                (
                    Plot(f"{quantity}-{p}", section, plots.draw_change, (table, f"{quantity}_{p}_change", limit), None),
                    f"{name}, {p}",
                )
                for p in PATTERNS
            ],
            titles=True,
        )

    report.heading("Synthetics at normal incidence", 2)
    amplitude = max(max(np.abs(details[p][key]).max() for p in PATTERNS for key in ("base", "monitor")), 1e-9)
    for pattern in PATTERNS:
        report.figures(
            [
                (
                    Plot(
                        f"{pattern}-{key}",
                        Size(5.45, 4.7),
                        plots.draw_wiggles,
                        (x, time, {key: details[pattern][key]}, amplitude, "x (m)"),
                        None,
                    ),
                    f"{key.capitalize()}, {pattern}",
                )
                for key in ("base", "monitor", "difference")
            ],
            titles=True,
        )
    report.text(
        f"A {details['frequency']:g} Hz {details['wavelet'].replace('ricker', 'Ricker')} wavelet, "
        "with all internal multiples and no noise, all at one gain. Time zero is the top of the cells.",
        "note",
    )
    if len(x) > 1:
        shift = {p: 1e3 * details[p]["time_shift"] for p in PATTERNS}
        ratio = {p: details[p]["difference_over_noise"] for p in PATTERNS}
        size = Size(8.3, 3.9, top=0.5)
        report.figures(
            [
                (
                    Plot("time-shift", size, plots.draw_along, (x, shift, ("x (m)", "Time shift (ms)"), 0), None),
                    "The delay of the base of the cells in the monitor survey.",
                ),
                (
                    Plot(
                        "detection",
                        size,
                        plots.draw_along,
                        (x, ratio, ("x (m)", "Difference / noise (ratio)"), 1),
                        None,
                    ),
                    "Above the dashed line the difference can be seen.",
                ),
            ]
        )

    report.heading("Angle gathers" + f" at x = {gathers['x']:g} m" * (len(x) > 1), 2)
    angles = np.degrees(gathers["angles"])
    shown = []
    for pattern in PATTERNS:
        sets = {
            state: {method.capitalize(): own["traces"] for method, own in gathers[pattern][state].items()}
            for state in ("base", "monitor")
        }
        sets["difference"] = {method: sets["monitor"][method] - traces for method, traces in sets["base"].items()}
        for key, own in sets.items():
            shown.append(
                (
                    Plot(
                        f"gather-{pattern}-{key}",
                        Size(5.45, 4.4, top=0.5),
                        plots.draw_wiggles,
                        (angles, time, own, amplitude, "Angle (degrees)"),
                        None,
                    ),
                    f"{key.capitalize()}, {pattern}",
                )
            )
    report.figures(shown, titles=True)
    add_gassmann(
        report,
        "After Packwood (1997). Gathers hold primaries only, each interface met at the stated angle. The noise "
        "is the base section's RMS around the cells over the signal-to-noise ratio, times √2 for two surveys; "
        "each trace's RMS difference is set against it.",
    )
