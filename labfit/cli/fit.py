"""`labfit fit` and `labfit report`."""

import contextlib
import itertools
import sys
import tempfile
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from ..analysis.setup.parameters import parameter_names
from ..analysis.setup.plan import plan_run
from ..analysis.setup.task import FitTask
from ..errors import InputError
from ..files import exists, matching
from ..reading.bundled import is_bundled
from ..reading.yaml.overrides import Options, read_options
from ..results import storage, tables
from ..results.latex import latex_tables
from ..results.merging import merge
from ..results.ranking import identity
from ..results.records import RunRecord
from ..results.storage import curves_file
from ..results.writing import making
from .outputs import PAIRS, TABLE_ENDINGS, Files, Outputs
from .summary import show_fits, tell_data_warnings, tell_notes
from .terminal import progress_bar, tell

MOST_CHAPTERS = 30  # with more samples, the PDF is a summary unless --report asks otherwise


def run_fits(targets: Sequence[str], options: Options, plugins: Sequence[Path], outputs: Outputs) -> int:
    """Fit the targets, print the answers and write the files.

    Returns the exit status: 1 if anything was left unfitted, else 0.
    """
    with contextlib.redirect_stdout(sys.stderr):  # a plug-in's prints must not spoil --json
        run, inputs = _plan_and_fit(targets, options, plugins, outputs)

    if outputs.as_json or run.partial:
        tell_data_warnings(run)
    else:
        show_fits(run, verbose=outputs.verbose)
    tell_notes(run, verbose=outputs.verbose)
    # A failure without a label is a file that was refused, which has been told already.
    tell((tables.failure_text(failure) for failure in run.failures if failure.label), "Error: ")
    from ..results.answers.sentences import with_answers  # scipy is slow to import

    json_text = storage.to_json(with_answers(run).model_dump(mode="json"))
    files = {".results.json": json_text.encode(), ".statistics.csv": storage.statistics_csv(run)}
    if outputs.as_json:
        sys.stdout.write(json_text)

    if run.partial:
        tell([f"This is a partial run: {run.partial}. Earlier outputs are untouched."], "Error: ")
        if run.fits:
            tag = _free_tag(".partial", run, outputs)
            outputs.write({tag + ending: content for ending, content in files.items()}, inputs)
    elif run.fits:
        _write_or_rescue(run, files, inputs, outputs)
    return 1 if run.failures or run.partial else 0


def report_saved(paths: Sequence[Path], outputs: Outputs) -> None:
    """Merge saved results, print their answers, and write one report and one set of tables for them all."""
    paths = [Path(match) for path in paths for match in matching(str(path)) or [str(path)]]
    run = merge([storage.read_results(path) for path in paths])
    default_name = "comparison"
    if len(paths) == 1:
        default_name = paths[0].name.removesuffix(".json").removesuffix(".results")
    outputs.settle(default_name, [".statistics.csv", ".curves.csv", PAIRS], paths)
    show_fits(run, verbose=outputs.verbose)
    tell_notes(run, verbose=outputs.verbose)
    statistics = {".statistics.csv": storage.statistics_csv(run)}
    outputs.write(_report_files(run, outputs) | statistics | _table_files(run, outputs), paths)


def _plan_and_fit(
    targets: Sequence[str], options: Options, plugins: Sequence[Path], outputs: Outputs
) -> tuple[RunRecord, set[Path]]:
    """Returns the run, and the files that it read."""
    plan = plan_run(targets, plugins, lambda: read_options(options, parameter_names()))
    inputs = plan.inputs | set(plugins)
    outputs.settle(plan.name, [".results.json", ".statistics.csv", ".curves.csv", PAIRS], inputs)
    plan.name = outputs.name or plan.name
    if outputs.report is None and all(_is_of_bundled_spec(task) for task in plan.tasks):
        outputs.report = "full"  # they are there to show all that labfit does
    for _, message in plan.refused:
        tell(message.splitlines(), "Error: ")
    with progress_bar() as progress:
        from ..analysis.run import execute  # only now, so that bad input is refused without the wait for it

        run = execute(plan, progress=progress, jobs=outputs.jobs, meanwhile=outputs.import_drawing)
    return run, inputs


def _is_of_bundled_spec(task: FitTask) -> bool:
    return any(is_bundled(path) for path in task.request.checksums)


def _write_or_rescue(run: RunRecord, files: Files, inputs: Collection[Path], outputs: Outputs) -> None:
    """Write the files with the report. If that fails or is interrupted, save the results under another name."""
    try:
        outputs.write(_report_files(run, outputs) | files | _table_files(run, outputs), inputs)
    except BaseException:
        # The fits took time, and `labfit report` can finish the job. If this disk is full, another may have room.
        rescued = {_free_tag(".rescued", run, outputs) + ".results.json": files[".results.json"]}
        try:
            outputs.write(rescued, inputs)
        except InputError:
            with contextlib.suppress(InputError, OSError):
                replace(outputs, folder=Path(tempfile.mkdtemp(prefix="labfit-"))).write(rescued, inputs)
        raise


def _free_tag(tag: str, run: RunRecord, outputs: Outputs) -> str:
    """Such as '.partial', or '.partial-2' if an earlier file under that tag has fits that this run lacks."""
    fits = {identity(fit) for fit in run.fits}
    for free_tag in itertools.chain([tag], (f"{tag}-{number}" for number in itertools.count(2))):
        path = outputs.path(f"{free_tag}.results.json")
        with contextlib.suppress(InputError):  # then there is no telling what it holds
            if not exists(path) or {identity(fit) for fit in storage.read_results(path).fits} <= fits:
                break
    return free_tag


def _table_files(run: RunRecord, outputs: Outputs) -> Files:
    """The curves, any pairs, and the tables that were asked for."""
    from ..results.dry_and_wet.pairs import pairs_file  # scipy is slow to import

    files = {".curves.csv": curves_file(run)}
    if pairs := pairs_file(run):
        files[PAIRS] = pairs
    if "xlsx" in outputs.tables:
        from ..results.workbook import workbook  # openpyxl is slow to import

        with making("workbook"):
            files[TABLE_ENDINGS["xlsx"]] = workbook(run)
    if "latex" in outputs.tables:
        latex, notes = latex_tables(run)
        tell(notes)
        files[TABLE_ENDINGS["latex"]] = latex.encode()
    return files


def _report_files(run: RunRecord, outputs: Outputs) -> Files:
    if not outputs.draws:
        return {}
    from ..report.fits.brief_report import brief_report
    from ..report.fits.fit_report import fit_report

    kind = outputs.report or "brief"
    if outputs.report is None and len(run.samples) > MOST_CHAPTERS:
        tell([f"With over {MOST_CHAPTERS} samples the PDF is a summary. --report brief gives each half a page."])
        kind = "summary"
    if kind == "brief":
        return outputs.drawn(brief_report(run), fit_report(run, full=True) if outputs.figures else None)
    return outputs.drawn(fit_report(run, full=kind != "summary"))
