"""`labfit fit` and `labfit report`."""

import contextlib
import sys
from collections.abc import Sequence
from pathlib import Path

from ..analysis.merging import merge
from ..analysis.parameters import parameter_names
from ..analysis.plan import make_plan
from ..errors import InputError
from ..inputs.settings import parse_assignments
from ..models.plugins import plugins_loaded
from ..results import storage, tables
from ..results.headline import conclusion
from ..results.order import by_samples, in_order
from ..results.records import RunRecord
from ..results.wording import interval_text, value_text
from .outputs import Outputs
from .terminal import printable, progress_bar, say, tell

MOST_CHAPTERS = 30
MOST_IN_TERMINAL = 10
_MOST_REMARKS = 30


def run_fits(targets: Sequence[str], assignments: Sequence[str], plugins: Sequence[Path], outputs: Outputs) -> int:
    with contextlib.redirect_stdout(sys.stderr):  # a plug-in's prints must not spoil --json
        with plugins_loaded(plugins) as notes:
            plan = make_plan(targets, parse_assignments(assignments, parameter_names()), "--set")
        plan.notes += notes
        inputs = plan.inputs | set(plugins)
        outputs.settle(plan.name, [".results.json", ".statistics.csv"], inputs)
        plan.name = outputs.name or plan.name
        tell((line for _, message in plan.refused for line in message.splitlines()), "Error: ")

        from ..analysis.solve import execute

        with progress_bar() as progress:
            run = execute(plan, jobs=outputs.jobs, progress=progress)
    _tell_remarks(run)
    if outputs.as_json or run.partial:
        _tell_data_verdicts(run)
    tell((tables.failure_text(failure) for failure in run.failures if failure.label), "Error: ")
    text = storage.to_json(run.model_dump(mode="json"))
    files = {".results.json": text.encode(), ".statistics.csv": storage.statistics_csv(run)}
    if outputs.as_json:
        sys.stdout.write(text)
    elif not run.partial:
        _show(run)
    if run.partial:
        tell([f"This is a partial run: {run.partial}. Earlier outputs are untouched."], "Error: ")
        outputs.write({f".partial{ending}": content for ending, content in files.items()}, inputs)
    elif run.fits:
        try:
            outputs.write(_report_files(run, outputs) | files, inputs)
        except BaseException:
            with contextlib.suppress(InputError):  # the fits took time, and `labfit report` can finish the job
                outputs.write({".rescued.results.json": files[".results.json"]}, inputs)
            raise
    return int(bool(run.failures or run.partial))


def report_saved(paths: Sequence[Path], outputs: Outputs) -> None:
    run = merge([storage.read_results(path) for path in paths])
    stem = paths[0].name.removesuffix(".json").removesuffix(".results")
    outputs.settle(stem if len(paths) == 1 else "comparison", [".statistics.csv"], paths)
    _tell_remarks(run)
    _show(run)
    outputs.write(_report_files(run, outputs) | {".statistics.csv": storage.statistics_csv(run)}, paths)


def _report_files(run: RunRecord, outputs: Outputs) -> dict[str, bytes]:
    if not outputs.draws:
        return {}
    from ..report.fits.fit_report import fit_report

    too_many = outputs.report is None and len(run.samples) > MOST_CHAPTERS
    if too_many:
        tell([f"With over {MOST_CHAPTERS} samples the PDF is a summary. --report full gives each its chapter."])
    return outputs.drawn(fit_report(run, full=outputs.report != "summary" and not too_many))


def _tell_remarks(run: RunRecord) -> None:
    tell(run.notes)
    by_warning: dict[str, list[str]] = {}
    for name, sample in run.samples.items():
        for warning in tables.notes_of(sample):
            by_warning.setdefault(warning, []).append(name)
    remarks = [
        f"{', '.join(names[:3])}{f' and {len(names) - 3} more' * (len(names) > 3)}: {warning}"
        for warning, names in by_warning.items()
    ]
    _tell_some(remarks, "Note: ")


def _tell_data_verdicts(run: RunRecord) -> None:
    """For when the samples' own lines, which have them, are not shown."""
    _tell_some(tables.data_verdicts_of_run(run), "Warning: ")


def _tell_some(remarks: list[str], prefix: str) -> None:
    tell(remarks[:_MOST_REMARKS], prefix)
    if len(remarks) > _MOST_REMARKS:
        tell([f"{len(remarks) - _MOST_REMARKS} more are in the results file."], prefix)


def _show(run: RunRecord) -> None:
    """Each sample's answer and verdicts, then the table, which so stays on the screen."""
    groups = [in_order(group) for group in by_samples(run.fits).values()]
    for group in groups if len(groups) <= MOST_IN_TERMINAL else ():
        say(f"{' + '.join(run.samples[name].name for name in group[0].samples)}: {conclusion(group)}")
        on_data = dict.fromkeys(verdict for fit in group for verdict in tables.data_verdicts(run, fit))
        for verdict in on_data:
            say(verdict, indent="  ! ")
        varied = [fit for fit in group if not fit.is_reference] or group[:1]
        for fit in varied if len(varied) <= 3 else varied[:1]:
            values = [
                f"{name} {value_text(p)}" + (f" ({interval_text(p)})" if p.interval else "")
                for name, p in fit.parameters.items()
                if p.bounds
            ]
            if values:
                say(f"{fit.label}: " + ", ".join(values), indent="  ")
            for warning in fit.warnings:
                if warning not in on_data:
                    say(warning, indent="  - ")
        for fit in varied if len(varied) > 1 else ():
            if fit.unranked:
                say(f"'{fit.label}' is not ranked: {fit.unranked}.", indent="  - ")
        say()
    if len(groups) > MOST_IN_TERMINAL:
        _tell_data_verdicts(run)
        say(
            f"{len(run.fits):,} fits to {len(groups):,} samples. The first {MOST_IN_TERMINAL}; "
            "the statistics file has all, with their verdicts:"
        )
        run = run.model_copy(update={"fits": [fit for group in groups[:MOST_IN_TERMINAL] for fit in group]})
    if groups:
        say(tables.as_text([[printable(cell) for cell in row] for row in tables.overview_table(run)], 2))
        say("RMS in m/s; n values, k varied parameters.")
