"""Results on disk: JSON that reads back whole, and a CSV of the statistics."""

import csv
import importlib.metadata
import io
import json
import platform
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..errors import InputError
from ..inputs.files import MEGABYTE, Findings, decode, read_bytes
from ..observables import OBSERVABLES
from ..version import __version__
from .records import FORMAT, FitRecord, RunRecord

SIZE_LIMIT = 1000 * MEGABYTE
_STATISTICS = (
    "n",
    "k",
    *(f"rms_{key}" for key in OBSERVABLES),
    *(f"r2_{key}" for key in OBSERVABLES),
    *("chi2", "chi2_probability", "aicc", "bic", "weight", "rank"),
    *(f"cv_{key}" for key in OBSERVABLES),
)


def versions() -> dict[str, str]:
    libraries = {name: importlib.metadata.version(name) for name in ("numpy", "scipy", "lmfit", "matplotlib", "typst")}
    return {"labfit": __version__, "python": platform.python_version(), **libraries}


def to_json(document: Any) -> str:
    """Strict and ASCII, so that it survives any console or pipe."""
    return json.dumps(document, allow_nan=False, separators=(",", ":")) + "\n"


def read_results(path: Path) -> RunRecord:
    findings = Findings()
    cure = "Use the .results.json that `labfit fit` wrote."
    if path.suffix.lower() in (".pdf", ".csv", ".yaml", ".yml"):
        raise InputError(f"{path}: these are not saved results. {cure}")
    try:
        document = json.loads(decode(read_bytes(path, SIZE_LIMIT, findings), path, findings))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}). {cure}"
        ) from None
    except RecursionError:
        raise InputError(f"{path}: nested too deeply to be results. {cure}") from None
    if not isinstance(document, dict) or "format" not in document or "study" in document:
        raise InputError(f"{path}: these are not the results of a fit. {cure}")
    if isinstance(document["format"], int) and document["format"] > FORMAT:
        raise InputError(
            f"{path}: written in format {document['format']} by a later labfit; "
            f"this one reads {FORMAT}. Upgrade labfit."
        )
    try:
        return RunRecord.model_validate(document)
    except ValidationError as error:
        detail = error.errors()[0]
        place = ".".join(map(str, detail["loc"])) or "fits"
        raise InputError(f"{path}, {place}: the results are damaged ({detail['msg']}). Run the fit again.") from None


def statistics_rows(run: RunRecord) -> list[dict[str, Any]]:
    """One row a fit, in SI. Each parameter has its value, the ends of its interval and its status."""
    rows = []
    for fit in run.fits:
        row = {
            "sample": " + ".join(fit.samples),
            "name": " + ".join(run.samples[sample].name for sample in fit.samples),
            **{key: getattr(fit, key) for key in ("label", "model", "theory", "solid", "frame")},
            "waves": " ".join(fit.waves),
            **{name: getattr(fit.statistics, name) for name in _STATISTICS},
            "warnings": " ".join(fit.warnings),
        }
        rows.append(
            row | _parameter_columns(fit, {*row, "partial"}) | ({"partial": run.partial} if run.partial else {})
        )
    names = [*dict.fromkeys(key for row in rows for key in row if key != "warnings"), "warnings"]
    return [{name: row.get(name) for name in names} for row in rows]


def _parameter_columns(fit: FitRecord, reserved: set[str]) -> dict[str, Any]:
    """A parameter whose name is that of another column, as a plug-in's `n` may be, is headed `parameter_n`."""
    taken = reserved | {f"{name}_{part}" for name in fit.parameters for part in ("low", "high", "status")}
    columns: dict[str, Any] = {}
    for name, parameter in fit.parameters.items():
        heading = name
        while heading in taken or (heading != name and heading in fit.parameters):
            heading = f"parameter_{heading}"
        low, high = parameter.interval or (None, None)
        columns[heading] = parameter.value
        for stem in (heading, name):  # programs may rely on `n_low`, which never clashed
            columns |= {f"{stem}_low": low, f"{stem}_high": high, f"{stem}_status": parameter.status}
    return columns


def to_csv(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles κ."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def statistics_csv(run: RunRecord) -> bytes:
    rows = statistics_rows(run)
    return to_csv(list(rows[0]) if rows else ["sample", "label"], (row.values() for row in rows))


def _cell(value: Any) -> Any:
    if isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@"):
        return "'" + value  # or a spreadsheet would run it as a formula
    return f"{value:.10g}" if isinstance(value, float) else value
