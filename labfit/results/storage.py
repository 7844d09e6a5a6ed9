"""Results on disk: JSON that reads back whole, and a CSV of the statistics."""

import contextlib
import csv
import importlib.metadata
import io
import json
import platform
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..errors import InputError
from ..files import MEGABYTE, decode, read_bytes
from ..quantities.notes import Findings
from ..version import __version__
from . import storage
from .curve_table import LabelledColumns, curve_rows, headings_of, saved_curves
from .earlier_releases import brought_up_to_date
from .order import shown_observables
from .other_choices import ranges_under_choices
from .records import FORMAT, FitRecord, RunRecord

SIZE_LIMIT = 1000 * MEGABYTE
_LIBRARIES = ("numpy", "scipy", "lmfit", "emcee", "CoolProp", "matplotlib", "typst")
_BEGINNING = 200  # bytes
_CURE = "Use the .results.json that `labfit fit` wrote."
_FORMULA_STARTS = ("=", "+", "-", "@")  # a spreadsheet runs a cell that begins with one of these

Row = dict[str, str | float | None]  # by the heading of each column


def versions() -> dict[str, str]:
    """The versions of labfit, Python and the libraries that a result depends on."""
    libraries = {}
    for name in _LIBRARIES:
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):  # CoolProp is optional
            libraries[name] = importlib.metadata.version(name)
    return {"labfit": __version__, "python": platform.python_version(), **libraries}


def to_json(document: object) -> str:
    """Writes strict JSON in ASCII, which survives any console or pipe."""
    return json.dumps(document, allow_nan=False, separators=(",", ":")) + "\n"


def holds_results(path: Path) -> bool:
    """Whether it is named as results are, or begins as they do. A sample may be JSON too, but has no `format`."""
    if path.name.lower().endswith(".results.json"):
        return True
    if path.suffix.lower() == ".json":
        with contextlib.suppress(OSError), path.open("rb") as file:
            return b'"format"' in file.read(_BEGINNING).replace(b"\0", b"")
    return False


def read_results(path: Path, findings: Findings | None = None) -> RunRecord:
    """Reads a results file, or raises an InputError that says why it cannot be used. `findings` get its checksum."""
    if path.suffix.lower() in (".pdf", ".csv", ".yaml", ".yml", ".xlsx", ".tex"):
        raise InputError(f"{path}: these are not saved results. {_CURE}")
    document = _read_json(path, findings or Findings())
    if not isinstance(document, dict) or "format" not in document or "study" in document:
        raise InputError(f"{path}: these are not the results of a fit. {_CURE}")
    if isinstance(document["format"], int) and document["format"] > FORMAT:
        raise InputError(
            f"{path}: written in format {document['format']} by a later labfit; "
            f"this one reads up to {FORMAT}. Upgrade labfit."
        )
    try:
        return run_of(document)
    except ValidationError as error:
        detail = error.errors()[0]
        place = ".".join(str(step) for step in detail["loc"]) or "fits"
        raise InputError(f"{path}, {place}: the results are damaged ({detail['msg']}). Run the fit again.") from None


def run_of(document: Mapping[str, Any]) -> RunRecord:
    """The record of what this release or an earlier one has saved. Raises pydantic's ValidationError."""
    return brought_up_to_date(RunRecord.model_validate(document))


def _read_json(path: Path, findings: Findings) -> object:
    text = decode(read_bytes(path, SIZE_LIMIT, findings), path, findings)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}). {_CURE}"
        ) from None
    except RecursionError:
        raise InputError(f"{path}: nested too deeply to be results. {_CURE}") from None


def statistics_rows(run: RunRecord) -> list[Row]:
    """A row for each fit, in SI, all with the same columns. A parameter has its value, interval and status."""
    statistics = statistic_names(shown_observables(run.samples.values()))
    rows = [_row_of_fit(run, fit, statistics) for fit in run.fits]
    headings = list(dict.fromkeys(chain.from_iterable(rows)))
    headings.sort(key=lambda heading: heading == "warnings")  # the long text goes last
    return [{heading: row.get(heading) for heading in headings} for row in rows]


def statistic_names(keys: Sequence[str]) -> list[str]:
    """The fields of a fit's statistics, with those of these observables."""
    names = ["n", "k"]
    names += [f"rms_{key}" for key in keys]
    names += [f"r2_{key}" for key in keys]
    names += ["chi2", "chi2_probability", "aicc", "bic", "weight", "rank"]
    names += [f"cv_{key}" for key in keys]
    return names


def _row_of_fit(run: RunRecord, fit: FitRecord, statistics: Sequence[str]) -> Row:
    row: Row = {
        "sample": fit.joined_ids,
        "name": run.joined_names(fit),
        "label": fit.label,
        "model": fit.model,
        "theory": fit.theory,
        "solid": fit.solid,
        "frame": fit.frame,
        "waves": " ".join(fit.waves),
        **{name: getattr(fit.statistics, name) for name in statistics},
        "warnings": " ".join(fit.warnings),
    }
    row |= _parameter_columns(fit, reserved={*row, "partial"})
    for name, ends in ranges_under_choices(fit).items():
        row |= {f"{name}_choices_low": ends[0], f"{name}_choices_high": ends[1]}
    row |= {f"p_value {name}": test.p_value for name, test in fit.tests.items()}
    if fit.transition != "linear":
        row.setdefault("transition", fit.transition)  # unless a plug-in has a parameter of that name
    if run.partial:
        row["partial"] = run.partial
    return row


def _parameter_columns(fit: FitRecord, reserved: set[str]) -> Row:
    """A parameter whose name is that of another column, as a plug-in's `n` may be, is headed `parameter_n`."""
    taken = set(reserved)
    for name in fit.parameters:
        taken |= {f"{name}_low", f"{name}_high", f"{name}_status"}
    columns: Row = {}
    for name, parameter in fit.parameters.items():
        heading = name
        while heading in taken or (heading != name and heading in fit.parameters):
            heading = f"parameter_{heading}"
        low, high = parameter.interval or (None, None)
        columns[heading] = parameter.value
        for stem in (heading, name):  # programs may rely on `n_low`, which does not clash
            columns |= {f"{stem}_low": low, f"{stem}_high": high, f"{stem}_status": parameter.status}
    return columns


def statistics_csv(run: RunRecord) -> bytes:
    """The contents of the statistics file."""
    rows = statistics_rows(run)
    if not rows:
        return to_csv(["sample", "label"], [])
    return to_csv(list(rows[0]), (row.values() for row in rows))


def curves_csv(curves: Iterable[LabelledColumns]) -> bytes:
    """The contents of a file of curves."""
    curves = list(curves)
    headings = headings_of(curves)
    return to_csv(["sample", "label", *headings], curve_rows(curves, headings))


def to_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """Writes a table as UTF-8 with a byte-order mark, without which Excel garbles κ."""
    text = io.StringIO()
    writer = csv.writer(text)
    for row in chain([header], rows):
        writer.writerow([_cell(value) for value in row])
    return text.getvalue().encode("utf-8-sig")


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return "'" + value
    return value


def curves_file(run: RunRecord) -> bytes:
    """The contents of NAME.curves.csv."""
    return storage.curves_csv(saved_curves(run))
