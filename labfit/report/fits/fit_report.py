"""The report on a run of fits."""

from ...results.order import by_samples, in_order
from ...results.records import RunRecord
from ...results.tables import data_verdicts, failure_text
from ..document import Report
from ..methods import add_methods
from .chapter import add_chapter, add_ranking
from .overview import MOST_THUMBNAILS, add_across_samples, add_overview


def fit_report(run: RunRecord, *, full: bool) -> Report:
    groups = [in_order(group) for group in by_samples(run.fits).values()]
    count = len({sample for fit in run.fits for sample in fit.samples})
    report = Report(
        f"Velocity against saturation: {run.name}",
        f"{len(run.fits):,} fit{'s' * (len(run.fits) != 1)} to {count:,} "
        f"sample{'s' * (count != 1)}, by labfit {run.versions.get('labfit', '')}",
    )
    if run.partial:
        report.text(f"This is a partial run: {run.partial}.", "lead")
    if run.failures:
        report.text(f"{len(run.failures)} of the files or fits failed; see 'What failed'.", "lead")
    if len(groups) > 1 or (groups and not full):
        add_overview(report, run, groups)
    if len(groups) == 1 and not full:
        best = groups[0][0]
        add_ranking(report, groups[0], [])  # the overview has the verdicts on the data
        report.bullets([warning for warning in best.warnings if warning not in data_verdicts(run, best)])
    for note in run.notes:
        report.text(note, "note")
    if run.failures:
        report.heading("What failed")
        report.bullets([failure_text(failure)[:600] for failure in run.failures[:50]])
    described = {group[0].samples[0] for group in groups if len(group[0].samples) == 1}
    few = len(described) <= MOST_THUMBNAILS  # otherwise the overview has led with what shows across the samples
    for group in groups if full else ():
        add_chapter(report, run, group, described)
    if few:
        add_across_samples(report, run, groups)
    if groups:
        add_methods(report, run)
    return report
