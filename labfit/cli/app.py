"""The commands and their options. Each imports its work when it runs, so that --help is quick.

A command's docstring is its text in --help.
"""

import atexit
import gc
import os
import re
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from ..errors import FitError, InputError
from ..version import __version__
from .terminal import sturdy_streams, tell

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_HIGHEST_PORT = 65535
_SATURATIONS = re.compile(r"[\d.][\d.,:%e-]*")

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class ReportKind(StrEnum):
    brief = "brief"
    full = "full"
    summary = "summary"
    none = "none"


class FigureFormat(StrEnum):
    svg = "svg"
    png = "png"
    pdf = "pdf"


class TableFormat(StrEnum):
    xlsx = "xlsx"
    latex = "latex"


class _TakesManySaturations(TyperCommand):
    """Reads `--sw 0.2 0.5` as `--sw 0.2 --sw 0.5`, since an option of typer's has one value."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spread: list[str] = []
        for argument in args:
            if spread[-2:-1] == ["--sw"] and _SATURATIONS.fullmatch(argument):
                spread.append("--sw")
            spread.append(argument)
        return super().parse_args(ctx, spread)


# The options that several commands share.
Output = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write to.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the results as JSON, and nothing else.")]
Name = Annotated[str | None, typer.Option(help="The outputs' name. By default it comes from the input.")]
Report = Annotated[ReportKind | None, typer.Option(help="The PDF. By default brief, or a summary beyond 30 samples.")]
Verbose = Annotated[bool, typer.Option("--verbose", help="Print every fit, with all its parameters and warnings.")]
Figures = Annotated[FigureFormat | None, typer.Option(help="Also write each figure, into NAME.figures.")]
Plugins = Annotated[
    list[Path] | None, typer.Option("--plugin", metavar="FILE.py", help="A Python file with models of your own.")
]
Tables = Annotated[
    list[TableFormat] | None, typer.Option(help="Also write NAME.tables.xlsx or NAME.tables.tex. It may be repeated.")
]
Samples = Annotated[
    list[str] | None,
    typer.Option("--sample", metavar="ID", help="Or the beginning of the ids of a plug's series. It may be repeated."),
]
Sheet = Annotated[str | None, typer.Option(help="The sheet of a workbook, by name or number.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"labfit {__version__}")
        raise typer.Exit()


@app.callback()
def _labfit(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Fit Biot models to P- and S-wave velocity against water saturation. Start with: labfit fit thesis"""


@app.command()
def fit(
    targets: Annotated[
        list[str],
        typer.Argument(metavar="TARGET...", help="A spec, a sample, a folder of either, a bundled name, or results."),
    ],
    output: Output = Path("reports"),
    as_json: AsJson = False,
    report: Report = None,
    figures: Figures = None,
    tables: Tables = None,
    name: Name = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A setting, parameter or constant for every fit."),
    ] = None,
    tests: Annotated[
        list[str] | None,
        typer.Option("--test", metavar="KEY=VALUE", help="Test a simpler fit, such as kappa=inf. It may be repeated."),
    ] = None,
    choices: Annotated[
        list[str] | None,
        typer.Option("--vary", metavar="KEY=A,B", help="Show how the parameters move under these. It may be repeated."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="The number of processes. By default one for each core.")
    ] = None,
    plugins: Plugins = None,
    verbose: Verbose = False,
) -> None:
    """Fit samples, and write a PDF, results, statistics and curves."""
    from ..reading.yaml.overrides import Options
    from .fit import run_fits
    from .outputs import Outputs

    outputs = Outputs(output, name, as_json, report, figures, jobs, tables or [], verbose)
    status = run_fits(targets, Options(assignments or [], tests or [], choices or []), plugins or [], outputs)
    raise typer.Exit(status)


@app.command()
def check(
    targets: Annotated[list[str], typer.Argument(metavar="TARGET...", help="Whatever `labfit fit` takes.")],
    blocks: Annotated[bool, typer.Option("--blocks", help="Print the YAML that reads the same with no guess.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="TABLE.csv", help="Write all the rows as one table, in SI.")
    ] = None,
    plugins: Plugins = None,
) -> None:
    """Show what is read from which cells, and what is left. Nothing is fitted."""
    from .check import check_targets

    raise typer.Exit(check_targets(targets, plugins or [], output, as_blocks=blocks))


@app.command("report")
def report_command(
    results: Annotated[list[Path], typer.Argument(metavar="RESULTS.json...")],
    output: Output = Path("reports"),
    report: Report = None,
    figures: Figures = None,
    tables: Tables = None,
    name: Name = None,
    verbose: Verbose = False,
) -> None:
    """Compare saved results in one report, with no refit."""
    from .fit import report_saved
    from .outputs import Outputs

    outputs = Outputs(output, name, as_json=False, report=report, figures=figures, tables=tables or [], verbose=verbose)
    report_saved(results, outputs)


@app.command(cls=_TakesManySaturations)
def predict(
    results: Annotated[Path, typer.Argument(metavar="RESULTS.json")],
    sw: Annotated[
        list[str] | None,
        typer.Option(metavar="SW...", help="Such as 0.2 0.5 80%, or FIRST:LAST:STEP. By default those of the plots."),
    ] = None,
    frequencies: Annotated[
        list[str] | None, typer.Option("--frequency", metavar="F", help="Such as 30Hz. It may be repeated.")
    ] = None,
    pressures: Annotated[
        list[str] | None,
        typer.Option("--pressure", metavar="P", help="The effective one, such as 25MPa. It may be repeated."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="CURVE.csv", help="By default it is printed.")
    ] = None,
    samples: Samples = None,
    labels: Annotated[
        list[str] | None, typer.Option("--fit", metavar="LABEL", help="By default all. It may be repeated.")
    ] = None,
    plugins: Plugins = None,
) -> None:
    """Compute saved fits' curves and 95 % bands at any saturation, frequency and pressure."""
    from .predict import predict_saved

    predict_saved(
        results, sw or [], frequencies or [], pressures or [], output, samples or [], labels or [], plugins or []
    )


@app.command()
def plot(
    results: Annotated[Path, typer.Argument(metavar="RESULTS.json")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FIGURE.pdf", help="Or .svg, .eps, .png or .tif.")],
    samples: Samples = None,
    labels: Annotated[
        list[str] | None, typer.Option("--fit", metavar="LABEL", help="By default the best. It may be repeated.")
    ] = None,
    observables: Annotated[
        list[str] | None,
        typer.Option("--observable", metavar="KEY", help="Such as vs or inverse_qp. It may be repeated."),
    ] = None,
    width: Annotated[str, typer.Option(metavar="W", help="With its unit: mm, cm, in or pt.")] = "85mm",
    style: Annotated[str | None, typer.Option(metavar="FILE", help="A matplotlib style's file, or its name.")] = None,
    limits: Annotated[bool, typer.Option("--limits", help="Add the uniform, patchy and segregated Vp.")] = False,
    no_band: Annotated[bool, typer.Option("--no-band", help="Leave out the 95 % band.")] = False,
    along: Annotated[str | None, typer.Option(metavar="sw|sg", help="With sg, along the gas's saturation.")] = None,
) -> None:
    """Draw saved fits as a figure for a paper. Samples that are named share their axes."""
    from .plot import plot_saved

    plot_saved(
        results,
        output,
        samples or [],
        labels or [],
        observables or [],
        width,
        style,
        limits=limits,
        band=not no_band,
        along=along,
    )


@app.command()
def new(
    table: Annotated[
        Path | None,
        typer.Argument(help="A CSV or text file, or a workbook, of Sw, Vp and Vs, or of masses and travel times."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="SAMPLE.yaml", help="By default named after the table.")
    ] = None,
    sheet: Sheet = None,
) -> None:
    """Write a commented sample file to start from."""
    from .new import new_sample

    new_sample(table, output, sheet)


@app.command()
def explore(
    target: Annotated[
        str | None, typer.Argument(metavar="[TARGET]", help="A table, the page's ZIP, or whatever `labfit fit` takes.")
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=_HIGHEST_PORT, metavar="N", help="By default a free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Nudge a model by hand and fit it, in your browser."""
    from .explore import explore_in_browser

    explore_in_browser(target, port, opens_browser=not no_browser)


@app.command("list")
def list_command(plugins: Plugins = None) -> None:
    """List the bundled samples, specs, studies, models and materials."""
    from .listing import list_everything

    list_everything(plugins or [])


@app.command()
def saturation(
    results: Annotated[Path, typer.Argument(metavar="RESULTS.json")],
    vp: Annotated[str | None, typer.Option(metavar="V", help="Such as 3250 or 3.25km/s.")] = None,
    vs: Annotated[str | None, typer.Option(metavar="V")] = None,
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of velocities, in place of --vp and --vs.")
    ] = None,
    sheet: Sheet = None,
    sample: Annotated[str | None, typer.Option(metavar="ID", help="Needed if the results hold several.")] = None,
    label: Annotated[str | None, typer.Option("--fit", metavar="LABEL", help="By default the best.")] = None,
    as_json: AsJson = False,
) -> None:
    """Find the saturations that a velocity allows."""
    from .saturation import show_saturations

    show_saturations(results, vp=vp, vs=vs, table=table, sheet=sheet, sample=sample, label=label, as_json=as_json)


@app.command()
def field(
    study: Annotated[str, typer.Argument(metavar="STUDY.yaml", help="A study file, or a bundled name.")],
    output: Output = Path("reports"),
    as_json: AsJson = False,
    report: Annotated[ReportKind | None, typer.Option(help="'none' leaves the PDF out.")] = None,
    figures: Figures = None,
    name: Name = None,
) -> None:
    """Run a capillary, three-phase, well-log or time-lapse study."""
    from .field import run_field_study
    from .outputs import Outputs

    run_field_study(study, Outputs(output, name, as_json, report, figures))


@app.command()
def schema(kind: Annotated[str, typer.Argument(help="sample, spec, results, or a kind of study.")]) -> None:
    """Print the JSON Schema of a kind of file, for editors."""
    from .schema import print_schema

    print_schema(kind)


def _expanded(arguments: list[str]) -> list[str]:
    """What a shell would make of ~, %NAME% and patterns, as those of Windows do not.

    Typer's own way would take the file `plug [A].yaml` for a pattern, and so fit `plug A.yaml`.
    """
    from ..files import matching

    expanded = []
    for argument in arguments:
        argument = os.path.expandvars(os.path.expanduser(argument))  # noqa: PTH111
        expanded += matching(argument) or [argument]
    return expanded


def main() -> None:
    """Run the command line. It exits with status 2 for bad input, and 1 for a fit that failed."""
    if "numpy" not in sys.modules:
        # The matrices are tiny, so threads would only fight with --jobs. The variable is read once, as numpy loads.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # Nearly all objects come from imports and live to the end. Looking for garbage among them is a tenth of a run.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    with sturdy_streams():
        try:
            app(_expanded(sys.argv[1:]) if os.name == "nt" else None, prog_name="labfit", windows_expand_args=False)
        except (InputError, FitError) as error:
            tell(str(error).splitlines(), "Error: ")
            sys.exit(2 if isinstance(error, InputError) else 1)
