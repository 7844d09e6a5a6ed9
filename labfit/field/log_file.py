"""LAS files, in and out."""

import io
import logging
import re
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..inputs.cells import MOST_CELLS, Grid, is_numeric, too_long
from ..inputs.files import Findings, decode, read_bytes
from ..inputs.table import SIZE_LIMIT
from ..inputs.units import read_digits
from .study import StudyRecord

MOST_DEPTHS = 300_000
PATTERNS = ("neither", "uniform", "patchy", "either")
_VALUE = re.compile(r'"[^"]*"|-?[\d.]+(?=-\d)|\S+')  # fixed-width numbers may run together: 2.3-999.25
FLAGS = ("", "P only", "missing input", "impossible input", "no physical frame")


def grid_from_las(path: Path, findings: Findings) -> Grid:
    """lasio reads the header. The data are cut up here, because lasio pours them into the columns as one stream.

    There a short row or an unlisted column shifts all that follow, and a section after the data costs the last row.
    """
    text = decode(read_bytes(path, SIZE_LIMIT, findings), path, findings)
    section = re.search(r"^[ \t]*~A.*\n", text, re.M | re.I)
    if not section:
        raise InputError(f"{path}: has no ~A section of data. Export the log as LAS 2.0, or as CSV.")
    las = _header(text[: section.start()], path)
    if not las.curves:
        raise InputError(f"{path}: lists no curves in a ~C section. Export the log as LAS 2.0, or as CSV.")
    wrapped, commas = (
        str(las.version.get(key).value).upper() == value for key, value in (("WRAP", "YES"), ("DLM", "COMMA"))
    )
    first = text.count("\n", 0, section.end()) + 1
    body = re.split(r"^[ \t]*~", text[section.end() :], maxsplit=1, flags=re.M)[0]
    if body.count("\n") > MOST_DEPTHS * (10 if wrapped else 2):
        raise too_long(str(path), MOST_DEPTHS)

    grid = Grid(str(path), [], [])
    cells = 0
    for number, line in enumerate(body.split("\n"), first):
        if line.strip()[:1] in ("", "#"):
            continue
        values = [value.strip() for value in line.split(",")] if commas else _VALUE.findall(line)
        if (cells := cells + len(values)) > MOST_CELLS:
            raise too_long(str(path), MOST_DEPTHS)
        if wrapped and grid.rows and len(grid.rows[-1]) < len(las.curves):
            grid.rows[-1] += values
        else:
            grid.rows.append(values)
            grid.lines.append(number)
    usual = len(las.curves) if wrapped else min(int(np.median([len(row) for row in grid.rows] or [0])), len(las.curves))
    for row, number in zip(grid.rows, grid.lines, strict=True):
        if len(row) != usual:
            raise InputError(
                f"{path}, line {number}: has {len(row)} values where there should be {usual}. "
                "List every column in the ~C section, and write the null value for a missing one."
            )
    if usual < len(las.curves):
        findings.warnings.append(f"{path.name} lists more curves than it has columns. The last are taken to be empty.")

    null = str(las.well.get("NULL").value)
    if is_numeric(null):
        nulls = {cell for row in grid.rows for cell in row if cell[:1] == null[:1]}
        nulls = {cell for cell in nulls if read_digits(cell, decimal_comma="," in cell) == float(null)}
        grid.rows = [["" if cell in nulls else cell for cell in row] for row in grid.rows]
    las.curves[0].unit = las.curves[0].unit or las.well.get("STRT").unit
    header = [f"{own.original_mnemonic} ({own.unit})" if own.unit else own.original_mnemonic for own in las.curves]
    # A curve with no values is as good as absent, and must not hide another of its kind.
    header = [name * any(row[j] for row in grid.rows) for j, name in enumerate(header[:usual])]
    return Grid(grid.label, [header, *grid.rows], [first - 1, *grid.lines])


def _header(text: str, path: Path) -> Any:
    import lasio

    logger = logging.getLogger("lasio")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        return lasio.read(
            io.StringIO(re.sub(r"^[ \t]*~\w", lambda mark: mark[0].upper(), text, flags=re.M)), ignore_data=True
        )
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
