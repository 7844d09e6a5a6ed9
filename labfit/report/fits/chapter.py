"""One sample's chapter, or one joint fit's."""

from collections.abc import Sequence

from ...fitting.problem import even_chunks
from ...plots.canvas import QUARTER, Plot, Size
from ...plots.fit_plots import LabelledFit, draw_attenuation, labelled
from ...plots.parameter_plots import draw_map, draw_profile
from ...quantities.notes import texts
from ...quantities.rounding import NO_VALUE
from ...results.answers.sentences import describe_fits, describe_rocks
from ...results.answers.summary import parameters_caption
from ...results.dry_and_wet.sentences import Plug
from ...results.notes_shown import data_warnings
from ...results.order import in_order, in_table_order, without_attenuation
from ...results.ranking import ALONE
from ...results.records import FitRecord, RunRecord
from ...results.tables import (
    parameter_note,
    parameter_table,
    shared_parameters,
    statistics_note,
    statistics_table,
)
from ...results.wording import finding, label_of, name_of
from ...words import listed
from ..document import MOST_WARNINGS, Captioned, Report
from .curve_pages import add_curves, fits_to_compare, keys_to_draw
from .frequency_pages import add_frequencies
from .other_fits import add_other_fits
from .question_pages import add_choices, add_tests
from .sample_pages import add_data, add_properties
from .series_pages import add_joint_series
from .uncertainty_pages import add_budget, add_constants, add_posterior

_MOST_STATISTICS = 14  # columns that fit on the page beside the fits' labels
_MOST_BESIDE = 2  # reference curves whose values stand beside the best fit's parameters
_BETTER_IN_THREES = (3, 5, 6, 9)  # numbers of profiles that fill rows of three better than rows of four
_PROFILE_IN_THREES = Size(5.45, 3.3, left=0.95)
_MAP = Size(8.3, 5.2, top=0.55)


def title_of(run: RunRecord, fit: FitRecord) -> str:
    """The name of the fit's sample, or those of a joint fit's samples."""
    names = run.joined_names(fit)
    if len(fit.samples) > 1:
        return f"{names} (joint)"
    return names


def add_chapter(
    report: Report,
    run: RunRecord,
    fits: Sequence[FitRecord],
    described: set[str],
    repeats: str,
    answer: str,
    *,
    begins_page: bool,
) -> None:
    """Adds the chapter on the fits of one sample, or on the joint fits of one set of samples.

    `described` holds the samples whose properties and data are in another chapter, so that a joint fit's chapter
    need not show them. Those that this chapter shows are added to it. `repeats` tells of the fits that are not shown.
    """
    fits = in_order(fits)
    elastic = without_attenuation(fits)
    best, *rest = (fit for fit in fits if fit not in elastic)
    warnings = _first_warnings(fits)
    references = [fit for fit in rest if fit.is_reference]
    beside = [fit for fit in references if _settings_text(fit) == _settings_text(best)][:_MOST_BESIDE]
    drawn = fits_to_compare([best, *rest])

    report.heading(title_of(run, best), begins_page=begins_page)
    add_ranking(report, answer, [best, *rest], warnings, repeats)
    add_joint_series(report, run, best)
    for series in best.series:
        sample = run.samples[series.sample]
        add_curves(report, series.sample, sample, drawn, keys_to_draw(sample, series))
    report.heading("Parameters", 2)
    add_parameters(report, best, fits, beside)
    report.bullets(_warnings_beside_table(best, warnings))
    add_tests(report, run, fits)
    add_choices(report, fits)
    add_budget(report, fits)
    _add_profiles(report, best)
    report.figures([*_misfit_map([best, *rest]), *_attenuation(run, fits)])
    add_posterior(report, best)
    add_frequencies(report, run, best)
    to_list, to_draw = ([fit for fit in rest if fit not in shown] for shown in (beside, drawn))
    add_other_fits(report, run, best, to_list, to_draw, already_said=warnings)
    if elastic:
        _add_fits_without_attenuation(report, run, elastic, warnings)
    for sample_id in best.samples:
        if len(best.samples) == 1 or sample_id not in described:
            described.add(sample_id)
            add_properties(report, run.samples[sample_id], is_one_of_several=len(best.samples) > 1)
            add_data(report, run.samples[sample_id], labelled([best], sample_id)[0])


def _add_fits_without_attenuation(
    report: Report, run: RunRecord, fits: Sequence[FitRecord], warnings: Sequence[str]
) -> None:
    """The second ranking."""
    best, *rest = fits
    report.heading("Without the attenuation", 2)
    report.text(describe_fits(run, fits), "intro")
    _add_statistics(report, fits)
    add_parameters(report, best, fits)
    report.bullets(_warnings_beside_table(best, warnings))
    _add_profiles(report, best)
    report.figures(_misfit_map(fits))
    add_other_fits(report, run, best, rest, rest, already_said=warnings, heading="The other fits without it")


def answer_text(run: RunRecord, fits: Sequence[FitRecord], plugs: Sequence[Plug]) -> str:
    """On the sample of these fits, below its name."""
    return " ".join([*describe_rocks(run, fits, plugs, named=False), describe_fits(run, fits)])


def _first_warnings(fits: Sequence[FitRecord]) -> list[str]:
    """The first few warnings on how the data were read. Any more stand among the fits' own warnings."""
    return data_warnings(fits)[:MOST_WARNINGS]


def _settings_text(fit: FitRecord) -> str:
    fitted = listed([label_of(key) for key in in_table_order(fit.waves)])
    text = f"{fit.model}; theory {fit.theory}; solid {fit.solid}; frame {fit.frame}; fitted to {fitted}"
    if fit.transition != "linear":
        text += f"; transition {fit.transition}"
    if fit.constants != "stated":
        text += f"; constants {fit.constants}"
    if fit.shared:
        text += f"; shared: {', '.join(name_of(*shared) for shared in shared_parameters(fit).items())}"
    return text


def add_ranking(
    report: Report, answer: str, fits: Sequence[FitRecord], warnings: Sequence[str], repeats: str = ""
) -> None:
    """Adds the answer and the statistics. `warnings` on the data stand between the two."""
    report.text(answer, "lead")
    report.warnings(warnings)
    _add_statistics(report, fits, repeats)


def _add_statistics(report: Report, fits: Sequence[FitRecord], repeats: str = "") -> None:
    note = note_on_ranking(fits, statistics_note(fits) + repeats)
    table = statistics_table(fits)
    parts = [[[row[0], *row[1:][some]] for row in table] for some in even_chunks(len(table[0]) - 1, _MOST_STATISTICS)]
    report.table_in_parts(parts, "wr", "How well each fit does." if len(fits) > 1 else "How well the fit does.", note)


def note_on_ranking(fits: Sequence[FitRecord], units: str) -> str:
    """The small print below a table of these fits, after that on its units."""
    return " ".join([units, *_describe_separate_comparisons(fits), *_describe_unranked(fits)])


def _describe_separate_comparisons(fits: Sequence[FitRecord]) -> list[str]:
    labels_by_data: dict[str, list[str]] = {}
    for fit in fits:
        if fit.statistics.rank:
            labels_by_data.setdefault(fit.data_key, []).append(f"'{fit.label}'")
    if len(labels_by_data) <= 1:
        return []
    comparisons = "; ".join(listed(labels) for labels in labels_by_data.values())
    return [f"Fitted to different values, and so ranked apart: {comparisons}."]


def _describe_unranked(fits: Sequence[FitRecord]) -> list[str]:
    labels_by_reason: dict[str, list[str]] = {}
    for fit in fits:
        if fit.unranked and fit.unranked != ALONE:
            labels_by_reason.setdefault(fit.unranked, []).append(f"'{fit.label}'")
    return [f"Not ranked: {listed(labels)} ({reason})." for reason, labels in labels_by_reason.items()]


def add_parameters(report: Report, fit: FitRecord, fits: Sequence[FitRecord], beside: Sequence[FitRecord] = ()) -> None:
    """Adds the table of one of a sample's `fits`, with the values of any reference curves `beside` its own."""
    header, *rows = parameter_table(fit)
    for reference in beside:
        header.append(reference.label)
        for row, name in zip(rows, fit.model_parameters, strict=True):
            row.append(finding(reference.parameters[name]).value if name in reference.parameters else NO_VALUE)
    note = f"{parameter_note(fit)} Model {_settings_text(fit)}; intervals: {fit.intervals}."
    report.table([header, *rows], "wr", parameters_caption(fit, fits), note.strip())
    add_constants(report, fit)


def _warnings_beside_table(fit: FitRecord, already_said: Sequence[str]) -> list[str]:
    return [
        text for text in texts(note for note in fit.notes_found if note.kind != "budget") if text not in already_said
    ]


def _plot_name(fits: Sequence[FitRecord], subject: str) -> str:
    return "-".join([*fits[0].samples, subject])


def _add_profiles(report: Report, best: FitRecord) -> None:
    if not best.profiles or not best.threshold:
        return
    size = _PROFILE_IN_THREES if len(best.profiles) in _BETTER_IN_THREES else QUARTER
    figures = []
    for name, profile in best.profiles.items():
        parameter = best.parameters[name]
        arguments = (name, parameter, profile, best.threshold)
        plot = Plot(_plot_name([best], f"profile-{name}"), size, draw_profile, arguments, kind=parameter.scale)
        sample_id = name.rpartition(".")[0]  # empty, unless the parameter is one sample's own in a joint fit
        figures.append(Captioned(plot, sample_id))
    caption = (
        f"Profiles of '{best.label}': the rise in χ² with one parameter held and the others refitted. "
        "Its 95 % interval is where the curve is below the dashed line."
    )
    report.panels(figures, caption)


def _misfit_map(fits: Sequence[FitRecord]) -> list[Captioned]:
    """The map of the best fit that has one, if any does."""
    mapped = next((fit for fit in fits if fit.misfit_map), None)
    if mapped is None:
        return []
    physics = (mapped.model, mapped.theory, mapped.solid)
    references = [fit for fit in fits if fit.is_reference and (fit.model, fit.theory, fit.solid) == physics]
    plot = Plot(_plot_name(fits, "misfit-map"), _MAP, draw_map, (mapped.misfit_map, mapped, references))
    caption = (
        f"Misfit of '{mapped.label}' over κ and the connected fraction, with the rest refitted. "
        "The outlined region is the joint 95 % one; lighter shades reach 4 and 16 times its Δχ². "
        "Any white area is beyond the bounds, or no frame can exist there."
    )
    return [Captioned(plot, caption)]


def _attenuation(run: RunRecord, fits: Sequence[FitRecord]) -> list[Captioned]:
    """The attenuation of the best fit that predicts one, if any does. A measured one has had its plots."""
    lossy = next((fit for fit in fits if fit.series[0].curve.inverse_q), None)
    if lossy is None or lossy.series[0].curve.held or "inverse_qp" in run.samples[lossy.samples[0]].measured:
        return []
    plot = Plot(_plot_name(fits, "attenuation"), _MAP, draw_attenuation, (LabelledFit(lossy.label, lossy.series[0]),))
    caption = f"Attenuation that '{lossy.label}' predicts at the sample's frequency. It was not fitted."
    return [Captioned(plot, caption)]
