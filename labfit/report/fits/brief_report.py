"""The usual report on a run: a few pages on one sample, or an overview and half a page on each of several."""

from collections.abc import Sequence

from ...plots.canvas import HALF, Plot, Size
from ...plots.content import along_of
from ...plots.fit_plots import draw_observable_above, labelled
from ...quantities.observables import ATTENUATIONS
from ...results.answers.choice import choice_among
from ...results.answers.summary import (
    advice_to_show,
    are_only_pairs,
    fits_with_tables,
    ranking_table,
    warnings_on_data,
    warnings_to_show,
)
from ...results.dry_and_wet.sentences import Plug, plugs_of
from ...results.notes_shown import gravest
from ...results.order import Groups, in_table_order, ordered_groups, without_attenuation
from ...results.records import FitRecord, RunRecord
from ...results.tables import describe_repeats, statistics_note
from ...words import first_few
from ..document import Captioned, Report
from .across_samples import add_trends, of_single_samples
from .chapter import add_parameters, answer_text, note_on_ranking, title_of
from .curve_pages import add_curves, fits_to_compare
from .fit_report import add_failures, add_methods_and_sources, begin_report
from .gassmann_pages import add_gassmann
from .overview import add_answer, add_table
from .question_pages import add_choices, add_reruns, add_table_of_tests, add_tests
from .sample_pages import add_data, add_properties
from .series_pages import add_series_compared

_MOST_LINES_OF_DATA = 30
_MOST_WARNINGS_OF_BATCH = 12
_SMALL = Size(HALF.width, 4.9, top=HALF.top)
_REST_ARE_IN = "the statistics file, or --report full"


def brief_report(run: RunRecord) -> Report:
    """Builds it."""
    groups, plugs, report = ordered_groups(run.fits), plugs_of(run), begin_report(run)
    if len(groups) == 1:
        _add_only_sample(report, run, groups[0], plugs)
        add_reruns(report, run)
    elif groups:
        _add_batch(report, run, groups, plugs)
    add_failures(report, run)
    if groups:
        add_methods_and_sources(report, run)
    return report


def _add_only_sample(report: Report, run: RunRecord, fits: Sequence[FitRecord], plugs: Sequence[Plug]) -> None:
    """Or the samples of one joint fit."""
    first, compared = fits[0], _compared(fits)
    report.heading(title_of(run, first))
    report.text(answer_text(run, fits, plugs), "lead")
    report.warnings(gravest(warnings_on_data(run, plugs), warnings_to_show([fits]), _REST_ARE_IN))
    add_tests(report, run, fits, brief=True)
    for series in first.series:
        sample = run.samples[series.sample]
        keys = [key for key in sample.measured if series.predicts(key)] or series.waves
        add_curves(report, series.sample, sample, fits_to_compare(compared), keys, brief=True)
    for fit in fits_with_tables(fits):
        add_parameters(report, fit, fits)
    if advice := advice_to_show(fits):
        report.text(advice)
    add_choices(report, fits, brief=True)
    _add_ranking(report, fits, describe_repeats(run.fits))
    if plugs:
        add_gassmann(report, run, plugs, brief=True)

    for sample_id in first.samples:
        sample = run.samples[sample_id]
        add_properties(report, sample, is_one_of_several=len(first.samples) > 1)
        add_data(report, sample, labelled([first], sample_id)[0], _MOST_LINES_OF_DATA)
    for note in run.notes:
        report.text(note, "note")


def _compared(fits: Sequence[FitRecord]) -> list[FitRecord]:
    """All but any second ranking."""
    elastic = without_attenuation(fits)
    return [fit for fit in fits if fit not in elastic]


def _add_ranking(report: Report, fits: Sequence[FitRecord], repeats: str) -> None:
    note = note_on_ranking(fits, statistics_note(fits, brief=True) + repeats)
    if choice_among(fits).tied:
        note += " A fit is tied if its gap is small for so few rows, or rests on AICc's small-sample term; or if"
        note += " cross-validation favours it."
    report.table(ranking_table(fits), "lwr", "The ranking." if len(fits) > 1 else "How well it does.", note)


def _add_batch(report: Report, run: RunRecord, groups: Groups, plugs: Sequence[Plug]) -> None:
    add_answer(report, run, groups, plugs)
    for note in run.notes:
        report.text(note, "note")
    if plugs:
        add_gassmann(report, run, plugs)
    add_reruns(report, run)
    if plugs and are_only_pairs(groups):
        return
    report.heading("The fits")
    add_table(report, run, groups)
    add_table_of_tests(report, run)
    report.bullets(first_few(warnings_to_show(groups), _MOST_WARNINGS_OF_BATCH, "the statistics file"))
    add_trends(report, run, of_single_samples(groups), brief=True)
    add_series_compared(report, run, groups, full=False)
    for fits in groups:
        _add_half_page(report, run, fits, plugs)


def _add_half_page(report: Report, run: RunRecord, fits: Sequence[FitRecord], plugs: Sequence[Plug]) -> None:
    first = fits[0]
    report.heading(title_of(run, first), 2)
    report.text(answer_text(run, fits, plugs), "intro")
    plots = []
    for series in first.series:
        sample, drawn = run.samples[series.sample], labelled(fits_to_compare(_compared(fits))[:2], series.sample)
        leading, *others = in_table_order(series.waves)
        others = sorted(others, key=lambda key: key not in ATTENUATIONS)
        for key in [leading, *others[:1]] if len(first.series) == 1 else [leading]:
            plot = Plot(f"{series.sample}-{key}", _SMALL, draw_observable_above, (sample, drawn, key), along_of(series))
            plots.append(Captioned(plot, sample.name if len(first.series) > 1 else ""))
    report.panels(plots, f"The measurements, and '{first.label}' with any 95 % band.", leads_on=True)
    for fit in fits_with_tables(fits):
        add_parameters(report, fit, fits)
    add_tests(report, run, fits, brief=True)
    add_choices(report, [fit for fit in fits if fit.has_own_choices], brief=True)
