"""LAS files, in and out."""

import io
import logging
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..inputs.cells import Grid, too_long
from ..inputs.files import Findings, decode, read_bytes
from ..inputs.table import SIZE_LIMIT
from .study import StudyRecord

MOST_DEPTHS = 300_000
PATTERNS = ("neither", "uniform", "patchy", "either")
FLAGS = ("", "P only", "missing input", "impossible input", "no physical frame")


def grid_from_las(path: Path, findings: Findings) -> Grid:
    import lasio

    text = decode(read_bytes(path, SIZE_LIMIT, findings), path, findings)
    section = re.search(r"^\s*~A.*\n", text, re.M | re.I)
    if not section:
        raise InputError(f"{path}: has no ~A section of data. Export the log as LAS 2.0, or as CSV.")
    first = text.count("\n", 0, section.end()) + 1
    lines = {
        n: line
        for n, line in enumerate(text[section.end() :].split("\n~")[0].split("\n"), first)
        if line.strip()[:1] not in ("", "#")
    }
    wrapped = re.search(r"^\s*WRAP\s*\.\s*YES", text, re.M | re.I)
    if len(lines) > MOST_DEPTHS * (10 if wrapped else 1):
        raise too_long(str(path), MOST_DEPTHS)
    if not wrapped and not re.search(r"^\s*DLM\s*\.\s*COMMA", text, re.M | re.I):
        # lasio would pour the values into the columns as one stream, so a short row would shift all that follow.
        widths = {n: len(re.sub(r"(?<=\d)-(?=\d)", " -", line).split()) for n, line in lines.items()}
        usual = int(np.median(list(widths.values()) or [0]))
        for n in (n for n, width in widths.items() if width != usual):
            raise InputError(
                f"{path}, line {n}: has {widths[n]} values where the others have {usual}. "
                "Write the null value for a missing one."
            )
    logger = logging.getLogger("lasio")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            las = lasio.read(io.StringIO(text), engine="normal" if wrapped or "," in text[section.end() :] else "numpy")
    except Exception as error:  # lasio raises several kinds, and passes on numpy's
        raise InputError(
            f"{path}: not a readable LAS file "
            f"({str(error).strip().splitlines()[-1][:200]}). Export it as LAS 2.0, or as CSV."
        ) from None
    finally:
        logger.setLevel(level)
    curves = [
        curve
        for curve in las.curves
        if len(curve.data) and not (curve.data.dtype.kind == "f" and np.isnan(curve.data).all())
    ]
    if not curves:
        raise InputError(f"{path}: holds no curve with data. It needs depth, a sonic curve and density.")
    if (
        not wrapped
        and lines
        and len(las.curves)
        > len(re.sub(r"(?<=\d)-(?=\d)", " -", next(iter(lines.values()))).replace(", ", " ").split())
        > 2
    ):
        findings.warnings.append(
            f"{path.name} lists more curves than it has columns. The last curves are taken to be empty."
        )
    if not curves[0].unit and "STRT" in las.well:
        curves[0].unit = las.well["STRT"].unit
    header = [
        f"{curve.original_mnemonic} ({curve.unit})" if curve.unit else curve.original_mnemonic for curve in curves
    ]
    rows = [list(row) for row in zip(*(map(str, curve.data.tolist()) for curve in curves), strict=True)]
    numbers = list(lines) if len(lines) == len(rows) else [first] * len(rows)
    return Grid(str(path), [header, *rows], [first - 1, *numbers])


def las_text(study: StudyRecord) -> str:
    import lasio

    las = lasio.LASFile()
    las.well["WELL"].value = re.sub(r"[:\s]+", " ", study.name)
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
