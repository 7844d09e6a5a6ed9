"""Velocities whose saturation is asked for: typed, passed from Python, or in a table."""

from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from . import units
from .files import Findings
from .measurements import velocities
from .tables.roles import VELOCITY_ROLES
from .tables.table import grids_in_file, read_table, warn_of_leftovers


def given_velocities(vp: Any, vs: Any, remarks: list[str] | None = None) -> tuple[dict[Any, Any], bool]:
    """Columns in m/s with NaN for what is not given, and whether they were single values."""
    if vp is None and vs is None:
        raise InputError("Give a velocity: --vp, --vs, or a --table of them; from Python, vp= or vs=.")
    try:
        cells = np.broadcast_arrays(np.asarray(vp, object), np.asarray(vs, object))
    except ValueError:
        raise InputError("vp and vs differ in length. Give one Vs for each Vp.") from None
    columns = {}
    for wave, column in zip(("vp", "vs"), cells, strict=True):
        try:
            read = [
                (np.nan, None) if cell is None or cell != cell else units.parse(cell, units.VELOCITY)
                for cell in column.ravel()
            ]
        except ValueError as error:
            raise InputError(f"{wave}: {error}") from None
        columns[wave] = np.array([value for value, _ in read])
        if remarks is not None:
            remarks += [f"{wave}: {remark}." for _, remark in read if remark]
    return columns, cells[0].ndim == 0


def velocities_in_table(path: Path, sheet: str | None, remarks: list[str]) -> dict[Any, Any]:
    findings = Findings()
    table = read_table(grids_in_file(path, sheet, findings), VELOCITY_ROLES, None, findings, keep_empty=True)
    findings.stop_on_problems()
    found = velocities(table, findings)
    warn_of_leftovers(table, findings)
    remarks += findings.warnings
    return found
