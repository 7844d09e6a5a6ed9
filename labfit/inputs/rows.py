"""Which rows of a table are data, and which of them are wanted."""

import re

import numpy as np

from ..errors import InputError, unknown
from . import units
from .cells import is_numeric
from .columns import Table, cell_at
from .files import Findings
from .headers import find_named, fold, split_header

_SUMMARY = re.compile(r"(grand )?(total|sum|mean|average|avg|median|min|max|std|stdev|sd)s?\W*", re.I)


def data_rows(table: Table, candidates: range, unit_row: list[str], findings: Findings) -> list[int]:
    grid, indices = table.grid, [column.index for column in table.columns.values()]
    header, width = table.header, len(table.header)
    rows = []
    for i in candidates:
        row = grid.rows[i]
        if i in grid.comments or row in (header, unit_row):
            continue
        filled = [cell for cell in row if cell]
        if len(filled) == 1 and len(re.findall(r"[^\W\d]", filled[0])) > len(filled[0]) / 3:
            findings.warnings.append(f"{grid.place(i)} is text, and was skipped: '{filled[0][:60]}'.")
        elif filled[0][0].isalpha() and _SUMMARY.fullmatch(filled[0]):
            findings.warnings.append(f"{grid.place(i)} is a summary ('{filled[0]}'), and was skipped.")
        elif (width and grid.layout != "sheet" and any(map(is_numeric, row[width:]))) or (
            grid.layout == "aligned" and len(row) < (width or max(indices) + 1)
        ):
            findings.problems.append(
                f"{grid.place(i)}: has {len(row)} cells where the header has {width}, so the columns are unclear. "
                "Give every column a header, write NaN for a missing value, and use decimal points between commas."
            )
        else:
            rows.append(i)
    if skipped := sum(i in grid.comments for i in candidates):
        findings.readings.append(f"{skipped} comment line{'s' * (skipped > 1)} below the header skipped.")
    if width > len(indices) and grid.layout == "delimited":
        usual = int(np.median([len(grid.rows[i]) for i in rows] or [0]))
        for i in rows:
            if max(indices) >= len(grid.rows[i]) and len(grid.rows[i]) < usual - 1:
                findings.warnings.append(
                    f"{grid.place(i)} is shorter than the other rows; its last cells count as missing."
                )
    return rows


def select_rows(table: Table, unit_row: list[str], key: str, wanted: str, findings: Findings) -> int:
    """Keeps the rows whose column `key` has the wanted value, and returns that column."""
    grid, header = table.grid, table.header
    found = find_named(header, key) or ([int(key) - 1] if key.isdecimal() and int(key) else [])
    if len(found) != 1:
        raise InputError(f"{grid.label}: under 'where:', {unknown('column', key, filter(None, header))}")
    index = found[0]
    unit = split_header(cell_at(header, index))[1] or cell_at(unit_row, index).strip("()[] ")
    cells = [cell_at(grid.rows[i], index) for i in table.rows]
    if "" in cells and any(cells):
        raise InputError(
            f"{grid.place(table.rows[cells.index('')], index)}: '{key}' is empty, "
            "so 'where:' cannot place this row. Fill it in."
        )
    matching = {cell for cell in set(cells) if _same_value(cell, unit, wanted)}
    if not matching:
        present = ", ".join(list(dict.fromkeys(cells))[:12])
        raise InputError(f"{grid.label}: no row has {key} = {wanted}. Under 'where:', choose from: {present}.")
    table.rows = [i for i, cell in zip(table.rows, cells, strict=True) if cell in matching]
    findings.readings.append(f"{len(table.rows)} of {len(cells)} rows have {key} = {wanted}.")
    return index


def _same_value(cell: str, column_unit: str, wanted: str) -> bool:
    if cell.casefold() == wanted.strip().casefold():
        return True
    sides = [units.split_number(text) for text in (cell, wanted)]
    if sides[0] is None or sides[1] is None:
        return False
    numbers = [
        units.read_digits(d, decimal_comma=False) or units.read_digits(d, decimal_comma=True) or 0.0
        for d, _ in (sides[0], sides[1])
    ]
    cell_unit = sides[0][1] or column_unit
    wanted_unit = sides[1][1] or column_unit
    if fold(cell_unit) == fold(wanted_unit):
        return bool(np.isclose(numbers[0], numbers[1], rtol=1e-9, atol=0))
    return any(
        np.isclose(quantity.to_si(numbers[0], cell_unit), quantity.to_si(numbers[1], wanted_unit), rtol=1e-3)
        for quantity in (units.PRESSURE, units.TEMPERATURE, units.FREQUENCY)
        if quantity.knows(cell_unit) and quantity.knows(wanted_unit)
    )
