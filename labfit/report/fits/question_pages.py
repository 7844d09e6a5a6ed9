"""The tests of a fit, its parameters under other choices, and what differs between two runs."""

import textwrap
from collections.abc import Sequence

from ...fitting.problem import even_chunks
from ...plots.canvas import Plot
from ...plots.choice_plot import MOST_PARAMETERS, draw_choices, size_for
from ...results.notes_shown import has_note
from ...results.other_choices import choices_note, choices_table, in_parts, is_counted
from ...results.records import FitRecord, RunRecord
from ...results.reruns import describe_rerun, rerun_table
from ...results.simpler_fits import cautions, describe_tests, tests_table
from ...words import first_few
from ..document import Report

_MOST_CHOICES = 20  # in one plot
_WIDEST_TABLE, _WIDEST_HEADING = 125, 13  # characters
_MOST_RERUNS = 30  # that get a table


def add_tests(report: Report, run: RunRecord, fits: Sequence[FitRecord], *, brief: bool = False) -> None:
    """Adds the answers to those of one sample's fits, if it has any."""
    answers, caution = describe_tests(fits, run.samples), cautions(fits)
    if answers and not brief:
        report.heading("Tests", 2)
    report.bullets(answers)
    if caution:
        report.text(caution, "note")


def add_table_of_tests(report: Report, run: RunRecord) -> None:
    """Adds those of all samples, if there are any."""
    table = tests_table(run.fits)
    if len(table) > 1:
        note = f"The range is that within which so few simulations pin p down, at 95 %. {cautions(run.fits)}"
        report.table(table, "lllwr", "Each fit against a simpler one.", note.strip())


def add_choices(report: Report, fits: Sequence[FitRecord], *, brief: bool = False) -> None:
    """Adds one sample's fits under other choices. A `brief` report draws the standard ones only if they matter."""
    for fit in fits:
        if fit.sensitivity is None:
            continue
        if not brief:
            report.heading("Other choices", 2)
        is_wanted = not brief or fit.has_own_choices
        if is_wanted or (has_note(fit, "other-choices") and fit.adequate is not False):
            _add_figure(report, fit)
        if is_wanted:
            _add_table(report, fit)


def _add_figure(report: Report, fit: FitRecord) -> None:
    varied, choices = list(fit.varied_parameters.items()), fit.choices
    name, plots = "-".join([*fit.samples, "choices"]), []
    for some in even_chunks(len(varied), MOST_PARAMETERS):
        for rows in even_chunks(len(choices), _MOST_CHOICES):
            arguments = (varied[some], choices[rows])
            plots.append((Plot(name, size_for(choices[rows]), draw_choices, arguments, kind=None), ""))
    caption = f"The parameters of '{fit.label}' under other choices, one at a time."
    if any(parameter.interval for _, parameter in varied):
        caption += " The shade is the fit's own 95 % interval."
    if not all(map(is_counted, choices)):
        caption += " A hollow point's choice fits far worse, and does not count."
    if any(choice.flat for choice in choices):
        caption += " A line spans values that fit equally well."
    report.panels(plots, caption)


def _add_table(report: Report, fit: FitRecord) -> None:
    header, *rows = choices_table(fit)
    header = [textwrap.fill(heading, _WIDEST_HEADING) for heading in header]
    parts = in_parts([header, *rows], _WIDEST_TABLE)
    report.table_in_parts(parts, "wr", f"'{fit.label}' under other choices.", choices_note(fit))


def add_reruns(report: Report, run: RunRecord) -> None:
    """Adds the chapter on the samples that two merged runs have in common, if anything differs."""
    if not run.reruns:
        return
    report.heading("From one run to the next")
    for rerun in run.reruns[:_MOST_RERUNS]:
        table = rerun_table(rerun)
        report.text(describe_rerun(rerun), "intro" if len(table) > 1 else "plain")
        if len(table) > 1:
            report.table(table, "wr", f"{rerun.name} in both runs, with any 95 % intervals.")
    report.bullets(first_few([describe_rerun(rerun) for rerun in run.reruns[_MOST_RERUNS:]], _MOST_RERUNS))
