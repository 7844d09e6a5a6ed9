"""The report on a field study."""

import numpy as np

from ..field.study import StudyRecord
from ..inputs import units
from ..results.records import Material
from ..results.storage import versions
from ..results.wording import decimals, figures
from . import field_plots as plots
from .canvas import HALF, WIDE, Plot, Size
from .document import Cell, Report
from .methods import add_provenance
from .sample_pages import material_rows

_PATTERNS = ("uniform", "patchy")


def field_report(study: StudyRecord) -> Report:
    report = Report(study.name, f"A {study.kind} study, by labfit {versions()['labfit']}")
    report.text(study.conclusion, "lead")
    if study.notes:
        report.text(study.notes[:3000])
    report.bullets(study.warnings[:20])
    {"capillary": _capillary, "three-phase": _three_phase, "well-log": _well_log, "time-lapse": _time_lapse}[study.kind](report, study)
    report.heading("What was read")
    if study.rocks:
        rows: list[list[Cell]] = [["Rock", "Porosity", "Dry bulk modulus", "Dry shear modulus", "Mineral modulus", "Mineral density"]]
        for name, rock in study.rocks.items():
            frame = ["from its table" if rock.frame else units.MODULUS.show(modulus) for modulus in (rock.k_dry, rock.mu_dry)]
            rows.append([name, f"{100 * rock.porosity:.4g} %", *frame, units.MODULUS.show(rock.mineral.bulk_modulus), units.DENSITY.show(rock.mineral.density).replace("cm3", "cm³")])
        report.table(rows, "wr")
    materials = {name: Material(**vars(material)) for name, material in study.materials.items()}
    report.table(material_rows(materials, []), "wr", " ".join([f"Source: {study.source.rstrip('.')}."] * bool(study.source) + study.readings) if study.source else " ".join(study.readings))
    add_provenance(report, versions(), [(path.name, checksum) for path, checksum in study.checksums.items()])
    return report


def _add_gassmann(report: Report, words: str) -> None:
    report.heading("Method")
    report.text(words, "intro")
    report.equation("gassmann")
    report.equation("patterns")


def _capillary(report: Report, study: StudyRecord) -> None:
    curve, lithologies, table = study.details["curve"], study.details["lithologies"], study.table
    kinks = ", ".join(f"{kink:.3f}" for kink in study.details["kinks"])
    caption = "Vp at capillary equilibrium, beside the curves for the same saturation in every lithology." + f" A lithology begins to drain at Sw {kinks}." * bool(kinks)
    report.figures([(Plot("vp", WIDE, plots.draw_capillary_vp, (curve,), None), caption)])
    report.figures(
        [
            (Plot("saturations", HALF, plots.draw_lithology_saturations, (curve, list(lithologies)), None), "Each lithology's own saturation. The tighter ones stay full for longest."),
            (Plot("capillary-pressure", HALF, plots.draw_capillary_pressure, (curve,), None), "The capillary pressure that they share."),
        ]
    )
    rows = [[name, f"{own['fraction']:.3g}", f"{own['irreducible_saturation']:.3f}", figures(own["threshold_pressure"] / 1e3)] for name, own in lithologies.items()]
    report.table([["Lithology", "Volume fraction", "Irreducible saturation", "Threshold pressure (kPa)"], *rows], "wr")
    shown = np.flatnonzero(np.isin(table["sw"], np.arange(21) / 20)) if table is curve else np.arange(len(table["sw"]))[:60]
    keys = ("vp_lower", "vp_upper", "vp_uniform", "vp_patchy")
    names = list(lithologies)[:3]
    rows = [[f"{table['sw'][i]:g}", figures(table["capillary_pressure"][i] / 1e3), *(f"{table[f'sw_{name}'][i]:.3f}" for name in names), *(f"{table[key][i]:.0f}" for key in keys)] for i in shown]
    header = ["Sw", "Pc (kPa)", *(f"Sw, {name}" for name in names), "Vp lower", "Vp upper", "Vp uniform", "Vp patchy"]
    report.table([header, *rows], "wr", "Velocities in m/s. The CSV has every row and column.")
    _add_gassmann(report, "After Knight, Dvorkin and Nur (1998). The fluid is uniform within each lithology, and Hashin and Shtrikman's bounds combine them; the two comparison curves are lower bounds. Below, k is in mD and Pt in kPa.")
    report.equation("capillary")


def _three_phase(report: Report, study: StudyRecord) -> None:
    table, points = study.table, study.details["points"]
    states = list(dict.fromkeys(table["state"].tolist()))
    if len(points["sw"]):
        header = ["Rock", "State", "Water", "Oil", "Gas", "Vp uniform", "Vp patchy", "Ip uniform", "Ip patchy"]
        rows: list[list[Cell]] = []
        for i in range(min(len(points["sw"]), 100)):
            rows.append([str(points["rock"][i]), str(points["state"][i]), *(f"{points[key][i]:g}" for key in ("sw", "so", "sg"))])
            for key in (f"{quantity}_{pattern}" for quantity in ("vp", "ip") for pattern in _PATTERNS):
                change = f"{decimals(100 * points[f'{key}_change'][i], 1)} %" if points["state"][i] != states[0] else ""
                rows[-1].append((figures(points[key][i] / (1 if key[0] == "v" else 1e6), 4), change))
        skip = len(study.rocks) == 1
        report.table([row[skip:] for row in [header, *rows]], "wr" if skip else "wlr", "Vp in m/s and impedance in km/s × g/cm³" + f", with the change from '{states[0]}' in small print" * (len(states) > 1) + ".")
    size = Size(4.1, 5.0, right=0.2, top=0.1, left=0.2, bottom=1.55)
    for rock in study.rocks:
        for state in states:
            first = state == states[0]
            report.heading(f"{rock}: " * (len(study.rocks) > 1) + (f"state '{state}'" if first else f"change from '{states[0]}' to '{state}'"), 2)
            own = (table["rock"] == rock) & (table["state"] == state)
            shown = []
            for quantity, factor, label in (("vp", 1, "Vp (m/s)"), ("ip", 1e-6, "Impedance (km/s × g/cm³)")):
                values = {p: factor * table[f"{quantity}_{p}"][own] if first else 100 * table[f"{quantity}_{p}_change"][own] for p in _PATTERNS}
                for pattern, column in values.items():
                    both = np.array(list(values.values())) if first else column
                    arguments = ([table[key][own] for key in ("sw", "so", "sg")], column, (both.min(), both.max()), label if first else f"{label.split()[0]} change (%)")
                    shown.append((Plot(f"{rock}-{state}-{quantity}-{pattern}", size, plots.draw_ternary, arguments, None), "Uniform" if pattern == "uniform" else "Patchy or layered"))
            report.figures(shown, titles=True)
    _add_gassmann(report, "After Packwood (1997). Each corner is the rock full of one fluid. All the layers share one shear modulus, so the velocities across and along them equal the patchy one; the CSV has all four. Without a table of the frame, only the fluids change between states.")


def _well_log(report: Report, study: StudyRecord) -> None:
    table, (low, high) = study.table, study.details["poisson_range"]
    tracks = [
        ("Velocity (km/s)", {"Vp": table["vp"] / 1e3, "Vp, brine": table["vp_brine"] / 1e3, "Vs": table["vs"] / 1e3}, None),
        ("Fraction", {"porosity": table["porosity"], "Sw": table["sw"]} | ({"clay": table["clay"]} if "clay" in table else {}), None),
    ]
    if np.isfinite(table["vs"]).any():
        tracks.append(("Dry bulk mod. (GPa)", {p: table[f"k_dry_{p}"] / 1e9 for p in _PATTERNS}, None))
        tracks.append(("Dry Poisson's ratio", {p: table[f"poisson_{p}"] for p in _PATTERNS}, (low, high)))  # type: ignore[arg-type]
    else:
        tracks.append(("Dry P modulus (GPa)", {p: table[f"m_dry_{p}"] / 1e9 for p in _PATTERNS}, None))
    sound = table["flag"] != "impossible input"
    width, height = 12.9 / len(tracks), 15.5 - 0.7 * min(len(study.warnings), 6)
    shown = []
    for i, (label, curves, band) in enumerate(tracks):
        curves = {name: np.where(sound, values, np.nan) for name, values in curves.items() if np.isfinite(values).any()}
        size = Size(width + 1.1 * (i == 0), height, top=1.3, left=0.25 + 1.1 * (i == 0))
        shown.append((Plot(f"track-{i + 1}", size, plots.draw_track, (table["depth"], curves, label, band, i == 0), None), ""))
    verdicts = np.where(np.isin(table["flag"], ("", "P only")), table["pattern"], "flagged")
    report.figures([*shown, (Plot("verdicts", Size(2.1, height, top=1.3, left=0.15, right=0.05), plots.draw_pattern_track, (table["depth"], verdicts), None), "")])
    report.text(
        f"A pattern is accepted where its dry frame can exist and has a Poisson's ratio from {low:g} to {high:g}, a rule for soft sand that shales and carbonates fail. "
        "At full saturation the patterns are the same. The brine curve follows the accepted pattern, and the uniform one where either is. Gaps are depths without an answer.",
        "note",
    )
    _add_gassmann(report, "After Packwood (1997). These are solved for the dry frame at each depth, and the frame is then filled with brine. The P-only method puts P-wave moduli in place of bulk moduli, and drops the shear term.")


def _time_lapse(report: Report, study: StudyRecord) -> None:
    table, details = study.table, study.details
    x, time, gathers = details["x"], details["time"], details["gathers"]
    section = Size(8.3, 4.0, right=1.6 if len(x) > 1 else 0.3)
    for quantity, name in (("ip", "Impedance"), ("vp", "Vp")):
        limit = max(100 * max(np.abs(table[f"{quantity}_{p}_change"]).max() for p in _PATTERNS), 0.1)
        report.figures([(Plot(f"{quantity}-{p}", section, plots.draw_change, (table, f"{quantity}_{p}_change", limit), None), f"{name}, {p}") for p in _PATTERNS], titles=True)

    report.heading("Synthetics at normal incidence", 2)
    amplitude = max(max(np.abs(details[p][key]).max() for p in _PATTERNS for key in ("base", "monitor")), 1e-9)
    for pattern in _PATTERNS:
        report.figures(
            [
                (Plot(f"{pattern}-{key}", Size(5.45, 4.7), plots.draw_wiggles, (x, time, {key: details[pattern][key]}, amplitude, "x (m)"), None), f"{key.capitalize()}, {pattern}")
                for key in ("base", "monitor", "difference")
            ],
            titles=True,
        )
    report.text(f"A {details['frequency']:g} Hz {details['wavelet'].replace('ricker', 'Ricker')} wavelet, with all internal multiples and no noise, all at one gain. Time zero is the top of the cells.", "note")
    if len(x) > 1:
        shift = {p: 1e3 * details[p]["time_shift"] for p in _PATTERNS}
        ratio = {p: details[p]["difference_over_noise"] for p in _PATTERNS}
        size = Size(8.3, 4.6, top=0.5)
        report.figures(
            [
                (Plot("time-shift", size, plots.draw_along, (x, shift, ("x (m)", "Time shift (ms)"), 0), None), "The delay of the base of the cells in the monitor survey."),
                (Plot("detection", size, plots.draw_along, (x, ratio, ("x (m)", "Difference / noise (ratio)"), 1), None), "Above the dashed line the difference can be seen."),
            ]
        )

    report.heading("Angle gathers" + f" at x = {gathers['x']:g} m" * (len(x) > 1), 2)
    angles = np.degrees(gathers["angles"])
    shown = []
    for pattern in _PATTERNS:
        sets = {state: {method.capitalize(): own["traces"] for method, own in gathers[pattern][state].items()} for state in ("base", "monitor")}
        sets["difference"] = {method: sets["monitor"][method] - traces for method, traces in sets["base"].items()}
        for key, own in sets.items():
            shown.append((Plot(f"gather-{pattern}-{key}", Size(5.45, 5.0, top=0.5), plots.draw_wiggles, (angles, time, own, amplitude, "Angle (degrees)"), None), f"{key.capitalize()}, {pattern}"))
    report.figures(shown, titles=True)
    _add_gassmann(report, "After Packwood (1997). Gathers hold primaries only, each interface met at the stated angle. The noise is the base section's RMS around the cells over the signal-to-noise ratio, times √2 for two surveys; each trace's RMS difference is set against it.")
