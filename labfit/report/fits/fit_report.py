"""The report on a run of fits."""

from collections.abc import Sequence

from ...plots.content import along_of
from ...quantities.notes import texts
from ...quantities.observables import ATTENUATIONS, CONDITIONS, VELOCITIES
from ...results.dry_and_wet.sentences import Plug, check_pairs, plugs_of
from ...results.notes_shown import own_notes, warnings_on_best_fits
from ...results.order import Groups, by_samples, ordered_groups
from ...results.records import FitRecord, RunRecord
from ...results.tables import describe_repeats, failure_text
from ...results.wording import noun_of
from ...words import counted, first_few, listed
from ..document import Report
from ..provenance import add_provenance
from ..references import add_references
from .across_samples import add_across_samples, of_single_samples
from .chapter import add_chapter, add_ranking, answer_text
from .diagnostics_page import add_diagnostics
from .equations import add_equations
from .gassmann_pages import add_gassmann
from .methods import add_methods
from .overview import add_answer, add_overview, has_many_samples
from .question_pages import add_choices, add_reruns, add_table_of_tests, add_tests
from .series_pages import add_series_compared

# The results file has all of every warning and failure.
_MOST_LISTED = 20
_MOST_FAILURES = 50
_MOST_FAILURE_CHARACTERS = 600


def fit_report(run: RunRecord, *, full: bool) -> Report:
    """Builds the report on a run. Unless it is `full`, it is a summary without a chapter for each sample."""
    groups = ordered_groups(run.fits)
    has_overview = len(groups) > 1 or (bool(groups) and not full)
    report, plugs = begin_report(run), plugs_of(run)
    if has_overview:
        add_answer(report, run, groups, plugs)
    else:
        report.warnings(check_pairs(run, plugs))
    for note in run.notes:
        report.text(note, "note")
    place_of_contents = len(report.blocks)

    if plugs and has_overview:
        add_gassmann(report, run, plugs)
    if has_overview:
        if plugs:
            report.heading("The fits")
        add_overview(report, run, groups)
        if len(groups) > 1:
            add_table_of_tests(report, run)
        if len(groups) == 1:
            _add_only_ranking(report, groups[0], answer_text(run, groups[0], plugs))
            add_tests(report, run, groups[0], brief=True)
            add_choices(report, groups[0], brief=True)
        elif not full:  # there are no chapters to hold them
            _add_warnings(report, groups)
        add_failures(report, run)
    add_reruns(report, run)
    add_series_compared(report, run, groups, full=full)
    if not has_many_samples(groups):  # otherwise the overview has led with it
        add_across_samples(report, run, groups)
    if full:
        _add_chapters(report, run, groups, plugs)
    if plugs and not has_overview:
        add_gassmann(report, run, plugs)
    if not has_overview:
        add_failures(report, run)
    if groups:
        _add_appendices(report, run, full=full)
    report.insert_contents(place_of_contents)
    return report


def begin_report(run: RunRecord) -> Report:
    """Its title, and anything that keeps the run from being whole."""
    report = Report(f"{_subject(run)}: {run.name}", _subtitle(run))
    if run.partial:
        report.text(f"This is a partial run: {run.partial}.", "lead")
    if run.failures:
        report.text(f"{len(run.failures)} of the files or fits failed; see 'What failed'.", "lead")
    return report


def _subject(run: RunRecord) -> str:
    """Such as 'Velocity against saturation'."""
    measured = {key for sample in run.samples.values() for key in sample.measured}
    kinds = ["velocity" if measured & set(VELOCITIES) or not measured - set(ATTENUATIONS) else "moduli"]
    if measured & set(ATTENUATIONS):
        kinds.append("attenuation")
    alongs = {along_of(series) for fit in run.fits for series in fit.series} or {"sw"}
    if len(kinds) + len(alongs) > 2:  # too long for a title
        return listed(kinds).capitalize()
    return f"{listed(kinds).capitalize()} against {listed([noun_of(key) for key in CONDITIONS if key in alongs])}"


def _subtitle(run: RunRecord) -> str:
    samples: set[str] = set()
    for fit in run.fits:
        samples.update(fit.samples)
    version = run.versions.get("labfit", "")
    return f"{counted(len(run.fits), 'fit')} to {counted(len(samples), 'sample')}, by labfit {version}"


def _add_only_ranking(report: Report, fits: Sequence[FitRecord], answer: str) -> None:
    """A summary of one sample has room for its ranking. The overview has given the warnings on the data."""
    add_ranking(report, answer, fits, warnings=[])
    report.bullets(texts(own_notes(fits[0])))


def _add_warnings(report: Report, groups: Groups) -> None:
    warnings = warnings_on_best_fits(groups)
    if warnings:
        report.heading("Warnings")
        report.bullets(first_few(warnings, _MOST_LISTED, "the statistics file"))


def add_failures(report: Report, run: RunRecord) -> None:
    if run.failures:
        report.heading("What failed")
        report.bullets([failure_text(failure)[:_MOST_FAILURE_CHARACTERS] for failure in run.failures[:_MOST_FAILURES]])


def _add_chapters(report: Report, run: RunRecord, groups: Groups, plugs: Sequence[Plug]) -> None:
    """Each begins a page, except that the only one follows the title."""
    described = {group[0].samples[0] for group in of_single_samples(groups)}
    with_repeats = by_samples(run.fits)
    for group in groups:
        repeats = describe_repeats(with_repeats[tuple(sorted(group[0].samples))])
        add_chapter(report, run, group, described, repeats, answer_text(run, group, plugs), begins_page=len(groups) > 1)


def _add_appendices(report: Report, run: RunRecord, *, full: bool) -> None:
    if full:
        add_diagnostics(report, run, "Appendix A: Diagnostics")
    add_equations(report, run, "Appendix B: Equations" if full else "Appendix: Equations")
    add_methods_and_sources(report, run)


def add_methods_and_sources(report: Report, run: RunRecord) -> None:
    """The methods, the references, and what it takes to repeat the run."""
    add_methods(report, run)
    add_references(report)
    seeds = ", ".join(str(seed) for seed in sorted({fit.seed for fit in run.fits}))
    add_provenance(report, run.versions, _input_files(run), f" Seed {seeds}.")


def _input_files(run: RunRecord) -> list[tuple[str, str]]:
    files = []
    for sample in run.samples.values():
        for name, checksum in sample.checksums.items():
            files.append((f"{name} (sample)", checksum))
    for fit in run.fits:
        for name, checksum in fit.checksums.items():
            kind = "plug-in" if name.endswith(".py") else "spec"
            files.append((f"{name} ({kind})", checksum))
    return files
