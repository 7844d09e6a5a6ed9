"""LAS files, in and out."""

import io
import logging
import re
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..inputs.files import Findings, decode, read_bytes
from ..inputs.tables.cells import MOST_CELLS, Grid, is_numeric, too_long
from ..inputs.tables.table import SIZE_LIMIT
from ..inputs.units import read_digits
from ..words import numbers_text
from .study import StudyRecord

MOST_DEPTHS = 300_000
PATTERNS = ("neither", "uniform", "patchy", "either")
_VALUE = re.compile(r'"[^"]*"|-?[\d.]+(?=-\d)|\S+')  # fixed-width numbers may run together: 2.3-999.25
FLAGS = ("", "P only", "missing input", "impossible input", "no physical frame")
_WANTED_LINES = {"V": r"\s*(VERS\s*\.\s*[123](\.\d+)?\s*(:|$)|WRAP|DLM)", "W": r"\s*(STRT|NULL)", "C": ""}
_TENTHS_OF_AN_INCH = re.compile(r"^(\s*\w+\s*)\.\.1IN\b", re.I | re.M)  # lasio gives the first point to the name
_LOGGER_LOCK = threading.Lock()  # or one thread would put back the level that another has set


def grid_from_las(path: Path, findings: Findings) -> Grid:
    """The curves' headers and every depth, of all the runs that the file holds one after the other.

    lasio reads the header. The data are cut up here, because lasio pours them into the columns as one stream. There
    a short row or an unlisted column shifts all that follow, and a section after the data costs the last row.
    """
    text = decode(read_bytes(path, SIZE_LIMIT, findings), path, findings)
    for title in re.findall(r"^[ \t]*(~(?!A)\w+_Data\S*)", text, re.M | re.I)[:10]:  # of LAS 3
        findings.warnings.append(f"The section {title} is not read. If it is a run of the log, export it as LAS 2.0.")
    runs = _runs(text)
    if not runs:
        raise InputError(f"{path}: has no ~A section of data. Export the log as LAS 2.0, or as CSV.")
    grid = Grid(str(path), [], [])
    for number, run in enumerate(runs, 1):
        curves, rows, lines = _read_run(run, path, findings)
        if number == 1:
            grid.rows, grid.lines = [curves], [run["A"].line]
        elif [curve.casefold() for curve in curves] != [curve.casefold() for curve in grid.rows[0]]:
            raise InputError(
                f"{path}, line {run['A'].line}: run {number} of the log begins here, with other curves or units than "
                "the first. Save each run as a LAS file of its own."
            )
        else:
            findings.warnings.append(
                f"{path.name} holds {len(runs)} runs with the same curves, which are read as one log."
            )
        grid.rows += rows
        grid.lines += lines
        if len(grid.rows) * len(curves) > MOST_CELLS:
            raise too_long(str(path), MOST_DEPTHS)

    # A curve with no values is as good as absent, and must not hide another of its kind.
    header, *rows = grid.rows
    empty = [j for j in range(len(header)) if not any(row[j] for row in rows)]
    if empty and rows:
        findings.warnings.append(f"Curves with no values: {', '.join(header[j] for j in empty)[:300]}.")
    grid.rows[0] = ["" if j in empty else name for j, name in enumerate(header)]
    return grid


class _Section(NamedTuple):
    line: int  # of its ~ mark
    text: str


def _runs(text: str) -> list[dict[str, _Section]]:
    """For each section of data, the sections that hold for it, by their letters. A run need not repeat the header."""
    runs = []
    current: dict[str, _Section] = {}
    line = 1
    for part in re.split(r"^(?=[ \t]*~)", text, flags=re.M):
        title, _, body = part.partition("\n")
        if mark := re.match(r"[ \t]*~(\w)", title):
            current[mark[1].upper()] = _Section(line, body)
            if mark[1].upper() == "A":
                runs.append(dict(current))
        line += part.count("\n")
    return runs


def _read_run(
    run: Mapping[str, _Section], path: Path, findings: Findings
) -> tuple[list[str], list[list[str]], list[int]]:
    """The curves' headers, the rows with their nulls emptied, and the line on which each row begins."""
    las = _header(run, path)
    if not las.curves:
        raise InputError(f"{path}: lists no curves in a ~C section. Export the log as LAS 2.0, or as CSV.")
    wrapped, commas = (
        str(las.version.get(key).value).upper() == value for key, value in (("WRAP", "YES"), ("DLM", "COMMA"))
    )
    if run["A"].text.count("\n") > MOST_DEPTHS * (10 if wrapped else 2):
        raise too_long(str(path), MOST_DEPTHS)

    rows: list[list[str]] = []
    lines, comments = [], []
    cells = 0
    for number, line in enumerate(run["A"].text.split("\n"), run["A"].line + 1):
        if re.match(r"\s*#\s*-?\d", line):
            comments.append(number)
        if line.strip()[:1] in ("", "#"):
            continue
        values = [value.strip() for value in line.split(",")] if commas else _VALUE.findall(line)
        if (cells := cells + len(values)) > MOST_CELLS:
            raise too_long(str(path), MOST_DEPTHS)
        if wrapped and rows and len(rows[-1]) < len(las.curves):
            rows[-1] += values
        else:
            rows.append(values)
            lines.append(number)
    if comments:
        findings.warnings.append(f"Skipped as comments: {numbers_text('line', comments)}.")

    usual = len(las.curves)
    if rows and not wrapped:
        usual = min(int(np.median([len(row) for row in rows])), usual)
    for row, number in zip(rows, lines, strict=True):
        if len(row) != usual:
            raise InputError(
                f"{path}, line {number}: has {len(row)} values where there should be {usual}. "
                "List every column in the ~C section, and write the null value for a missing one."
            )
    if usual < len(las.curves):
        findings.warnings.append(f"{path.name} lists more curves than it has columns. The last are taken to be empty.")

    las.curves[0].unit = las.curves[0].unit or las.well.get("STRT").unit
    curves = [f"{own.original_mnemonic} ({own.unit})" if own.unit else own.original_mnemonic for own in las.curves]
    return curves[:usual], _without_nulls(rows, str(las.well.get("NULL").value)), lines


def _without_nulls(rows: list[list[str]], null: str) -> list[list[str]]:
    if not is_numeric(null):
        return rows
    nulls = {cell for row in rows for cell in row if cell[:1] == null[:1]}
    nulls = {cell for cell in nulls if read_digits(cell, decimal_comma="," in cell) == float(null)}
    return [["" if cell in nulls else cell for cell in row] for row in rows]


def _header(run: Mapping[str, _Section], path: Path) -> Any:
    """Only the lines that matter go to lasio, which takes a VERS in any section for the file's own version."""
    import lasio

    text = ""
    for letter, wanted in _WANTED_LINES.items():
        if letter in run:
            lines = [line for line in run[letter].text.split("\n") if re.match(wanted, line, re.I)]
            text += "\n".join([f"~{letter}", *lines, ""])
    text = _TENTHS_OF_AN_INCH.sub(r"\1.0.1IN", text)
    logger = logging.getLogger("lasio")
    with _LOGGER_LOCK:
        level = logger.level
        logger.setLevel(logging.CRITICAL)
        try:
            return lasio.read(io.StringIO(text), ignore_data=True)
        except Exception as error:  # lasio raises several kinds
            cause = " ".join(str(error).split())[-200:]
            raise InputError(f"{path}: not a readable LAS file ({cause}). Export it as LAS 2.0, or as CSV.") from None
        finally:
            logger.setLevel(level)


def las_text(study: StudyRecord) -> str:
    import lasio

    las = lasio.LASFile()
    las.well["WELL"].value = (
        re.sub(r"[:\s]+", " ", study.name).encode("ascii", "backslashreplace").decode()
    )  # as LAS requires
    las.well["NULL"].value = -999.25
    for key, column in study.table.items():
        unit, factor, description = _LAS_UNITS.get(key.split("_")[0], ("", 1.0, ""))
        values: Any = column
        if key in ("pattern", "flag"):
            names = PATTERNS if key == "pattern" else FLAGS
            values, description = (
                np.array([names.index(own) for own in column], float),
                ", ".join(f"{i} {name or 'none'}" for i, name in enumerate(names)),
            )
        las.append_curve("DEPT" if key == "depth" else key.upper(), values * factor, unit=unit, descr=description)
    steps = np.diff(study.table["depth"])
    text = io.StringIO()
    las.write(
        text,
        version=2.0,
        STEP=f"{steps.mean():.5f}" if len(steps) and np.ptp(steps) < 1e-3 * abs(steps.mean()) else 0,
        fmt="%.5f",
    )
    return text.getvalue()


_LAS_UNITS = {
    "depth": ("M", 1.0, "Depth"),
    **dict.fromkeys(["vp", "vs"], ("M/S", 1.0, "Velocity")),
    "density": ("K/M3", 1.0, "Bulk density"),
    **dict.fromkeys(["porosity", "sw", "clay"], ("V/V", 1.0, "Fraction")),
    **dict.fromkeys(["k", "m"], ("GPA", 1e-9, "Dry modulus")),
    "poisson": ("", 1.0, "Dry Poisson's ratio"),
}
