"""Which rows of a table are data, and which of them are wanted."""

import re
from collections.abc import Sequence

import numpy as np

from ...errors import InputError, unknown
from ...words import counted
from ..files import Findings
from ..units import PRESSURE
from .cells import cell_at, is_numeric, starts_with_number
from .column_values import MISSING
from .columns import Table, find_column
from .header_rows import Header, named_roles
from .headers import fold
from .stages import number_and_unit, readings_of, rows_at, stage_labels

_SUMMARY = re.compile(r"(grand )?(total|sum|mean|average|avg|median|min|max|std|stdev|sd)s?\W*", re.I)


def data_rows(table: Table, header: Header | None, first: int, findings: Findings) -> list[int]:
    """The rows of the grid from `first` on that are data. Each of the others gets a warning or a problem."""
    grid = table.grid
    last_used = max(column.index for column in table.columns.values())
    width = len(table.header)
    heads = [_folded(grid.rows[i]) for i in range(header.rows[0], first)] if header else []
    rows = []
    for i in range(first, len(grid.rows)):
        row = grid.rows[i]
        if i in grid.comments:
            continue
        filled = [cell for j, cell in enumerate(row) if cell and (grid.lines[i], j) not in grid.merged]
        filled = filled or [cell for cell in row if cell]
        is_words = not any(map(starts_with_number, filled))
        if heads and (is_words or row == table.header) and _folded(row) in heads:
            table.repeated_headers.append(i)
        elif len(filled) == 1 and len(re.findall(r"[^\W\d]", filled[0])) > len(filled[0]) / 3:
            findings.warnings.append(f"{grid.place(i)} is text, and was skipped: '{filled[0][:60]}'.")
        elif filled[0][0].isalpha() and _SUMMARY.fullmatch(filled[0]):
            findings.warnings.append(f"{grid.place(i)} is a summary ('{filled[0]}'), and was skipped.")
        elif is_words and len(named_roles(row, [column.role for column in table.columns.values()])) > 1:
            raise InputError(
                f"{grid.place(i)}: a second table begins here, under another header. Put it in a file of its own."
            )
        elif (width and grid.layout != "sheet" and any(map(is_numeric, row[width:]))) or (
            grid.layout == "aligned" and len(row) < (width or last_used + 1)
        ):
            findings.problems.append(
                f"{grid.place(i)}: has {len(row)} cells where the header has {width}, so the columns are unclear. "
                "Give every column a header, write NaN for a missing value, and use decimal points between commas."
            )
        else:
            rows.append(i)
    _warn_of_skipped_rows(table, range(header.rows[0] if header else first), findings)
    _warn_of_short_rows(table, rows, findings)
    return rows


def _folded(row: Sequence[str]) -> list[tuple[int, str]]:
    return [(j, "".join(cell.casefold().split())) for j, cell in enumerate(row) if cell]


def _warn_of_skipped_rows(table: Table, above: range, findings: Findings) -> None:
    grid = table.grid
    if comments := sorted(i for i in grid.comments if i > above.stop):
        findings.warnings.append(f"Skipped as comments: {grid.lines_text(comments)}.")
    if table.repeated_headers:
        findings.warnings.append(f"Skipped as repeats of the header: {grid.lines_text(table.repeated_headers)}.")

    def is_like_data(row: Sequence[str]) -> bool:
        numbers = sum(is_numeric(cell_at(row, column.index)) for column in table.columns.values())
        if not table.header:
            return numbers > 0
        return numbers >= min(2, len(table.columns)) and is_numeric(next(filter(None, row)))

    if like_data := [i for i in above if i not in grid.comments and is_like_data(grid.rows[i])]:
        cure = "move them below the header" if table.header else "write every cell of them as a number"
        findings.add_verdict(
            f"Numbers above the table are not read: {grid.lines_text(like_data)}. "
            f"If they are measurements of this series, {cure}."
        )


def _warn_of_short_rows(table: Table, rows: Sequence[int], findings: Findings) -> None:
    grid, indices = table.grid, [column.index for column in table.columns.values()]
    if len(table.header) <= len(indices) or grid.layout != "delimited":
        return
    usual = int(np.median([len(grid.rows[i]) for i in rows] or [0]))
    for i in rows:
        if max(indices) >= len(grid.rows[i]) and len(grid.rows[i]) < usual - 1:
            findings.warnings.append(
                f"{grid.place(i)} is shorter than the other rows; its last cells count as missing."
            )


def drop_empty_rows(table: Table, findings: Findings) -> None:
    """Leaves out the rows that have nothing in any column that is used."""
    indices = [column.index for column in table.columns.values()]
    empty = {i for i in table.rows if all(cell_at(table.grid.rows[i], j).casefold() in MISSING for j in indices)}
    if empty:
        table.rows = [i for i in table.rows if i not in empty]
        findings.warnings.append(f"Skipped for having no measurement: {table.grid.lines_text(sorted(empty))}.")


def select_rows(table: Table, key: str, wanted: str, findings: Findings) -> int:
    """Keeps the rows whose column `key` has the wanted value, or is at that stage. Returns that column's index."""
    grid = table.grid
    found = find_column(grid, table.header, key)
    if len(found) > 1:
        raise InputError(f"{grid.label}: several columns are headed '{key}'. Under 'where:', write {found[0] + 1}.")
    if not found:
        raise InputError(f"{grid.label}: under 'where:', {unknown('column', key, filter(None, table.header))}")
    index = found[0]
    cells, unit = table.cells(index), table.unit_of(index)
    if "" in cells and any(cells):
        raise InputError(
            f"{grid.place(table.rows[cells.index('')], index)}: '{key}' is empty, "
            "so 'where:' cannot place this row. Fill it in."
        )

    matching = {cell for cell in set(cells) if _same_value(cell, unit, wanted)}
    keep = np.array([cell in matching for cell in cells], bool)
    readings = readings_of(cell_at(table.header, index), unit, cells)
    if readings is not None:
        keep |= rows_at(readings, wanted)
    if not keep.any():
        present = dict.fromkeys(stage_labels(readings, cells) if readings else cells)
        raise InputError(
            f"{grid.label}: no row has {key} = {wanted}. Under 'where:', choose from: {', '.join(list(present)[:12])}."
        )

    table.rows = np.array(table.rows)[keep].tolist()
    findings.readings.append(f"{len(table.rows)} of {len(cells)} rows have {key} = {wanted}.")
    if readings is not None and not (readings.values[keep] == readings.read(wanted)).all():
        taken = sorted(np.flatnonzero(keep), key=readings.values.__getitem__)
        if cells[taken[0]] != cells[taken[-1]] or cells[taken[0]] not in matching:
            findings.warnings.append(
                f"{key} = {wanted} is taken as one stage of {counted(len(taken), 'row')}, "
                f"with readings from {cells[taken[0]]} to {cells[taken[-1]]}."
            )
    return index


def _same_value(cell: str, column_unit: str, wanted: str) -> bool:
    if cell.casefold() == wanted.strip().casefold():
        return True
    (number, unit), (wanted_number, wanted_unit) = number_and_unit(cell), number_and_unit(wanted)
    unit, wanted_unit = unit or column_unit, wanted_unit or column_unit
    if fold(unit) == fold(wanted_unit):
        return bool(np.isclose(number, wanted_number, rtol=1e-9, atol=0))
    if PRESSURE.knows(unit) and PRESSURE.knows(wanted_unit):  # such as a capillary pressure, which has no stages
        return bool(np.isclose(PRESSURE.to_si(number, unit), PRESSURE.to_si(wanted_number, wanted_unit), rtol=1e-3))
    return False
