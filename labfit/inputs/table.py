"""A table as people save it, to named columns in SI."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from ..errors import InputError, unknown
from .cells import Grid, grid_from_columns, grid_from_text, too_long
from .column_values import MISSING
from .columns import Table, assign_columns, cell_at, find_header, first_data_row, is_unit_row
from .conversion import convert
from .document import Document
from .files import MEGABYTE, Findings, beside, decode, read_bytes
from .forms import Form, Words
from .headers import ColumnEntry, Role, fold
from .rows import data_rows, select_rows
from .workbook import grids_from_workbook

SIZE_LIMIT = 50 * MEGABYTE
MOST_ROWS = 100_000


class TableForm(Form):
    sheet: Words | None = Field(default=None, description="the sheet of a workbook, by name or number")
    columns: Annotated[
        dict[Words, ColumnEntry], Field(description="the header or number of each column, and its unit")
    ] = {}
    where: Annotated[dict[Words, Words], Field(description="keeps the rows that have these values")] = {}


def grids_of(
    source: Any, document: Document, key: str, sheet: str | None, most_rows: int = MOST_ROWS
) -> dict[str, Grid]:
    """The cells of a table that is pasted, named by its path, or passed from Python."""
    if hasattr(source, "items"):
        return {"": grid_from_columns(source, document.place(key), most_rows)}
    if not isinstance(source, str | Path):
        raise InputError(
            f"{document.place(key)}: expected the path of a table, or '|' with the table indented below it."
        )
    if isinstance(source, str) and "\n" in source.strip():
        return {"": grid_from_text(source, document.label, most_rows, getattr(source, "line", 0) + 1)}
    if len(re.findall(r"\d[,;\s]+\d", str(source))) > 3:
        raise InputError(f"{document.place(key)}: the rows have run together. Write '{key}: |' above a pasted table.")
    return grids_in_file(beside(document.folder, str(source)), sheet, document.findings, most_rows)


def grids_in_file(path: Path, sheet: str | None, findings: Findings, most_rows: int = MOST_ROWS) -> dict[str, Grid]:
    content = read_bytes(path, SIZE_LIMIT, findings)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old .xls workbook, or one with a password. Save it as .xlsx or CSV.")
    if content.startswith(b"PK\x03\x04"):
        return grids_from_workbook(content, str(path), sheet, most_rows)
    if sheet is not None:
        raise InputError(f"{path}: this is text and has no sheets. Remove 'sheet:'.")
    return {"": grid_from_text(decode(content, path, findings), str(path), most_rows)}


def read_table(
    grids: Mapping[str, Grid],
    roles: Sequence[Role],
    form: TableForm,
    findings: Findings,
    *,
    most_rows: int = MOST_ROWS,
    lenient: bool = False,
    keep_empty: bool = False,
) -> Table:
    """Raises InputError if the columns cannot be made out. Bad cells go to `findings`, and are NaN.

    `lenient` is for logs: impossible values are left for the caller to flag, undeclared nulls count as missing,
    and a unit that the values contradict is put right with a warning.
    """
    label = next((grid.label for grid in grids.values()), "the workbook")
    chosen = {fold(key): entry for key, entry in form.columns.items()}
    for key in form.columns:
        if fold(key) not in [fold(role.key) for role in roles]:
            raise InputError(f"{label}: under 'columns:', {unknown('column', key, [role.key for role in roles])}")
    chosen = {role.key: chosen[fold(role.key)] for role in roles if fold(role.key) in chosen}

    headers = {name: find_header(grid, roles, chosen) for name, grid in grids.items()}
    found = [name for name in grids if headers[name] is not None] or [name for name in grids if grids[name].rows]
    if not found:
        raise InputError(f"{label}: the table is empty. Add a header and rows.")
    if len(found) > 1:
        label = label.rsplit(", sheet", 1)[0]
        raise InputError(f"{label}: choose one of the sheets {', '.join(map(repr, found))} with 'sheet:' (or --sheet).")
    grid, header_row = grids[found[0]], headers[found[0]]
    if found[0]:
        findings.readings.append(f"The table is on sheet '{found[0]}'.")

    header = [] if header_row is None else grid.rows[header_row]
    first = first_data_row(grid) if header_row is None else header_row + 1
    table = Table(grid, [], assign_columns(grid, header_row, roles, chosen), header)
    unit_row: list[str] = []
    if header_row is not None and first < len(grid.rows) and is_unit_row(grid.rows[first], table):
        unit_row, first = grid.rows[first], first + 1
        for column in table.columns.values():
            if column.unit is None and (unit := cell_at(unit_row, column.index).strip("()[] ")):
                column.unit = unit
    table.rows = data_rows(table, range(first, len(grid.rows)), unit_row, findings)
    if not (keep_empty or lenient):
        indices = [column.index for column in table.columns.values()]
        table.rows = [i for i in table.rows if any(cell_at(grid.rows[i], j).casefold() not in MISSING for j in indices)]
    if len(table.rows) > most_rows:
        raise too_long(grid.label, most_rows)
    selectors = [select_rows(table, unit_row, key, wanted, findings) for key, wanted in form.where.items()]
    if not table.rows:
        raise InputError(f"{grid.label}: there are no rows of numbers below the header. Add them.")
    used = {column.index for column in table.columns.values()} | set(selectors)
    table.unused = [name for j, name in enumerate(header) if name and j not in used]
    convert(table, findings, lenient)
    if table.unused:
        findings.readings.append(f"Columns not used: {', '.join(table.unused)[:300]}.")
    return table
