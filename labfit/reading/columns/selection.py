"""Keeps the rows that `where:` asks for."""

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...quantities.findings import Findings
from ...quantities.levels import Readings
from ...quantities.units import PRESSURE
from ...words import counted
from ..cells.grid import cell_at
from ..cells.numbers import number_and_unit
from ..layout.block import column_named
from ..layout.roles import fold
from ..layout.rows import NoRows
from ..layout.table import Table
from .stages import on_scale_of, readings_of, rows_at, stage_labels

_MOST_CHOICES_SHOWN = 12
# How far two numbers may differ, as a share, and be the same value.
_ROUNDING_IN_ONE_UNIT = 1e-9
_ROUNDING_BETWEEN_UNITS = 1e-3  # 1450 psi is 10 MPa


def select_rows(table: Table, key: str, wanted: str, findings: Findings) -> int:
    """Keep the rows whose column `key` has the wanted value, or is at that stage. Returns that column's index."""
    index = column_named(table.block, key, "where")
    cells, unit = table.cells(index), table.unit_of(index)
    if "" in cells and any(cells):
        place = table.grid.place(table.rows[cells.index("")], index)
        raise InputError(f"{place}: '{key}' is empty, so 'where:' cannot place this row. Fill it in.")

    equal_cells = {cell for cell in set(cells) if _is_same_value(cell, unit, wanted)}
    keep = np.array([cell in equal_cells for cell in cells], bool)
    readings = readings_of(cell_at(table.header, index), unit, cells)
    if readings is not None:
        keep |= rows_at(readings, wanted)
    if not keep.any():
        raise NoRows(
            f"{table.grid.label}: no row has {key} = {wanted}. "
            f"Under 'where:', choose from: {_choices_text(cells, readings)}."
        )

    table.rows = np.array(table.rows)[keep].tolist()
    findings.readings.append(f"{len(table.rows)} of {len(cells)} rows have {key} = {wanted}.")
    if readings is not None and (readings.values[keep] != on_scale_of(readings, wanted)).any():
        lowest, highest = _extreme_cells(cells, readings, keep)
        if lowest != highest or lowest not in equal_cells:
            findings.warnings.append(
                f"{key} = {wanted} is taken as one stage of {counted(len(table.rows), 'row')}, "
                f"with readings from {lowest} to {highest}."
            )
    return index


def _is_same_value(cell: str, column_unit: str, wanted: str) -> bool:
    if cell.casefold() == wanted.strip().casefold():
        return True
    number, unit = number_and_unit(cell)
    wanted_number, wanted_unit = number_and_unit(wanted)
    unit = unit or column_unit
    wanted_unit = wanted_unit or column_unit
    if fold(unit) == fold(wanted_unit):
        return bool(np.isclose(number, wanted_number, rtol=_ROUNDING_IN_ONE_UNIT, atol=0))
    if PRESSURE.knows(unit) and PRESSURE.knows(wanted_unit):  # such as a capillary pressure, which has no stages
        pressure, wanted_pressure = PRESSURE.to_si(number, unit), PRESSURE.to_si(wanted_number, wanted_unit)
        return bool(np.isclose(pressure, wanted_pressure, rtol=_ROUNDING_BETWEEN_UNITS))
    return False


def _choices_text(cells: list[str], readings: Readings | None) -> str:
    labels = cells
    if readings is not None:
        labels = stage_labels(readings, cells)
    distinct = list(dict.fromkeys(labels))
    return ", ".join(distinct[:_MOST_CHOICES_SHOWN])


def _extreme_cells(cells: list[str], readings: Readings, keep: NDArray[np.bool_]) -> tuple[str, str]:
    """The cells with the lowest and the highest reading, of those that are kept."""
    rows = sorted(np.flatnonzero(keep), key=lambda row: readings.values[row])
    return cells[rows[0]], cells[rows[-1]]
