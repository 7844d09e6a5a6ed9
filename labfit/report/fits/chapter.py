"""One sample's chapter, or one joint fit's."""

from collections.abc import Sequence

from ...analysis.ranking import ALONE
from ...results.headline import conclusion
from ...results.order import in_order
from ...results.records import FitRecord, RunRecord, SeriesRecord
from ...results.tables import data_verdicts, parameter_table, statistics_table
from ...results.wording import ON_STATUS, interval_text, status_text, value_text
from ...words import listed
from ..canvas import HALF, LINES, QUARTER, THIRD, WIDE, Plot
from ..document import MOST_CAUTIONS, Cell, Report
from . import fit_plots as plots
from .diagnostics_page import add_diagnostics
from .sample_pages import add_data, add_properties


def title_of(run: RunRecord, fit: FitRecord) -> str:
    return " + ".join(run.samples[sample].name for sample in fit.samples) + " (joint)" * (len(fit.samples) > 1)


def labelled(fits: Sequence[FitRecord], sample: str) -> list[tuple[str, SeriesRecord]]:
    return [(fit.label, fit.series[fit.samples.index(sample)]) for fit in fits]


def settings_text(fit: FitRecord) -> str:
    shared = f"; shared: {', '.join(fit.shared)}" if fit.shared else ""
    return (
        f"{fit.model}; theory {fit.theory}; solid {fit.solid}; frame {fit.frame}; "
        f"fitted to {' and '.join(fit.waves)}{shared}"
    )


def add_ranking(report: Report, fits: Sequence[FitRecord], on_data: Sequence[str]) -> None:
    """`on_data` are the verdicts on how the data were read, which come before any number is believed."""
    report.text(conclusion(fits), "lead")
    report.cautions(on_data)
    table = statistics_table(fits)
    reasons: dict[str, list[str]] = {}
    for fit in fits:
        if fit.unranked and fit.unranked != ALONE:
            reasons.setdefault(fit.unranked, []).append(f"'{fit.label}'")
    note = (
        "RMS"
        + " and cross-validated error (CV)" * any("CV" in name for name in table[0])
        + " in m/s; n values, k varied parameters."
    )
    contests = {fit.data_key: [] for fit in fits if fit.statistics.rank}  # type: dict[str, list[str]]
    if len(contests) > 1:
        for fit in (fit for fit in fits if fit.statistics.rank):
            contests[fit.data_key].append(f"'{fit.label}'")
        note += " Fitted to different values, and so ranked apart: " + "; ".join(map(listed, contests.values())) + "."
    report.table(
        table,
        "wr",
        " ".join([note, *(f"Not ranked: {listed(labels)} ({reason})." for reason, labels in reasons.items())]),
    )


def add_chapter(report: Report, run: RunRecord, fits: Sequence[FitRecord], described: set[str]) -> None:
    """`described` are the samples whose properties and data have a chapter of their own, or have been shown."""
    fits = in_order(fits)
    best = fits[0]
    report.heading(title_of(run, best))
    on_data = list(dict.fromkeys(verdict for fit in fits for verdict in data_verdicts(run, fit)))
    del on_data[MOST_CAUTIONS:]  # the others stand among the fits' verdicts
    add_ranking(report, fits, on_data)
    for sample in best.samples:
        _add_curves(report, run, fits, sample)
    beside = [fit for fit in fits[1:] if fit.is_reference and settings_text(fit) == settings_text(best)][:2]
    _add_parameters(report, best, beside, on_data)
    _add_uncertainty(report, fits)
    _add_others(report, [fit for fit in fits[1:] if fit not in beside], on_data)
    for series in best.series:
        if len(best.samples) == 1 or series.sample not in described:
            described.add(series.sample)
            add_properties(report, run.samples[series.sample])
            add_data(report, run.samples[series.sample], series, best.label)
            add_diagnostics(report, run.samples[series.sample], series)


def _add_curves(report: Report, run: RunRecord, fits: Sequence[FitRecord], name: str) -> None:
    sample, best = run.samples[name], fits[0]
    references = [fit for fit in fits[1:] if fit.is_reference][:3]
    shown = [fit for fit in fits if fit not in references][: len(LINES) - len(references)] + references
    own = labelled(shown, name)
    of = f"{sample.name}: " if len(best.samples) > 1 else ""
    more = f" The first {len(shown)} of {len(fits)} fits are drawn." if len(shown) < len(fits) else ""
    extras = listed(
        ["the limits", *["the band"] * bool(own[0][1].curve.band), *["the shaded zone"] * bool(own[0][1].zone)]
    )
    caption = f"{of}P-wave velocity; {extras} belong to '{best.label}'.{more}"
    report.figures([(Plot(f"{name}-vp", WIDE, plots.draw_vp, (sample, own)), caption)])
    vs_caption = f"S-wave velocity of '{best.label}'"
    vs_caption += ", and of its dry frame under four values of κ." if own[0][1].curve.vs_by_kappa else "."
    vs_caption += "" if "vs" in own[0][1].waves else " Vs was not fitted: this is a prediction."
    compared = labelled([best, *(references or fits[1:])[:1]], name)
    report.figures(
        [
            (Plot(f"{name}-vs", HALF, plots.draw_vs, (sample, own[:1])), vs_caption),
            (
                Plot(f"{name}-residuals", HALF, plots.draw_residuals, (sample, compared)),
                "Residuals. A pattern here is something that the model lacks.",
            ),
        ]
    )


def _add_parameters(report: Report, best: FitRecord, beside: Sequence[FitRecord], said: Sequence[str]) -> None:
    report.heading(f"Parameters of '{best.label}'", 2)
    header, *rows = parameter_table(best)
    table = [
        header + [fit.label for fit in beside],
        *(row + [value_text(fit.parameters[row[0]]) for fit in beside] for row in rows),
    ]
    report.table(table, "wrrlr", f"Model {settings_text(best)}; intervals: {best.intervals}.")
    report.bullets([warning for warning in best.warnings if warning not in said])


def _add_others(report: Report, fits: Sequence[FitRecord], said: Sequence[str]) -> None:
    rows: list[list[Cell]] = []
    for fit in fits:
        # The line above has each status.
        verdicts = [warning for warning in fit.warnings if ON_STATUS not in warning and warning not in said]
        rows.append([fit.label, (_parameters_in_line(fit), " ".join([f"Model {settings_text(fit)}.", *verdicts]))])
    if rows:
        report.heading("The other fits", 2)
        report.table([["Fit", "Parameters, with 95 % intervals"], *rows], "lw")


def _parameters_in_line(fit: FitRecord) -> str:
    parts = []
    for name, parameter in fit.parameters.items():
        remarks = [interval_text(parameter)] * bool(parameter.interval) + [status_text(parameter)] * (
            parameter.status != "determined"
        )
        parts.append(f"{name} {value_text(parameter)} ({', '.join(remarks)})")
    return "; ".join(parts)


def _add_uncertainty(report: Report, fits: Sequence[FitRecord]) -> None:
    best = fits[0]
    name = "-".join(best.samples)
    if best.profiles and best.threshold:
        report.text(
            f"Profiles of '{best.label}': the rise in χ² with one parameter held and the others refitted. "
            "Its 95 % interval is where the curve is below the dashed line.",
            "intro",
        )
        size = THIRD if len(best.profiles) in (3, 5, 6, 9) else QUARTER
        report.figures(
            [
                (
                    Plot(
                        f"{name}-profile-{key}",
                        size,
                        plots.draw_profile,
                        (key, best.parameters[key], profile, best.threshold),
                        best.parameters[key].scale,
                    ),
                    key.rpartition(".")[0],
                )
                for key, profile in best.profiles.items()
            ]
        )
    shown = []
    if mapped := next((fit for fit in fits if fit.misfit_map), None):
        references = [
            fit
            for fit in fits
            if fit.is_reference and (fit.model, fit.theory, fit.solid) == (mapped.model, mapped.theory, mapped.solid)
        ]
        caption = (
            f"Misfit of '{mapped.label}' over κ and the connected fraction, "
            "with the rest refitted. The outlined region is the joint 95 % "
            "one; lighter shades reach 4 and 16 times its Δχ². "
            "Any white area is beyond the bounds, or no frame can exist there."
        )
        shown.append(
            (Plot(f"{name}-misfit-map", HALF, plots.draw_map, (mapped.misfit_map, mapped, references)), caption)
        )
    if lossy := next((fit for fit in fits if fit.series[0].curve.inverse_q), None):
        caption = f"Attenuation that '{lossy.label}' predicts at the sample's frequency. It was not fitted."
        shown.append((Plot(f"{name}-attenuation", HALF, plots.draw_attenuation, (lossy.series[0],)), caption))
    report.figures(shown)
