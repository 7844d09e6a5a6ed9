"""A table as people save it, to named columns in SI."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from ...errors import InputError, unknown
from ...words import listed
from ..document import Document
from ..files import MEGABYTE, Findings, beside, decode, read_bytes
from ..forms import Form, Words
from .cells import Grid, cell_at, column_letters, grid_from_columns, grid_from_text, too_long
from .columns import Table, assign_columns, contradicted_role, is_unit_row
from .conversion import convert
from .header_rows import Header, find_header, first_data_row
from .headers import ColumnEntry, ColumnForm, fold
from .roles import Role
from .rows import data_rows, drop_empty_rows, select_rows
from .workbook import grids_from_workbook, is_workbook

SIZE_LIMIT = 50 * MEGABYTE
MOST_ROWS = 100_000


class TableForm(Form):
    sheet: Words | None = Field(default=None, description="the sheet of a workbook, by name or number")
    columns: Annotated[
        dict[Words, ColumnEntry], Field(description="the header, number or letter of each column, and its unit")
    ] = {}
    where: Annotated[dict[Words, Words], Field(description="keeps the rows that have these values")] = {}


def table_form(fields: Mapping[str, Any]) -> TableForm:
    """Of a file's checked fields, those that say how its table is to be read."""
    return TableForm.model_construct(**{key: fields[key] for key in TableForm.model_fields})


def grids_of(
    source: Any, document: Document, key: str, sheet: str | None, most_rows: int = MOST_ROWS
) -> dict[str, Grid]:
    """The cells of a table that is pasted, named by its path, or passed from Python."""
    is_rows = isinstance(source, list | tuple) and all(isinstance(row, list | tuple) for row in source)
    if hasattr(source, "items") or getattr(source, "ndim", 0) == 2 or is_rows:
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
    if is_workbook(content):
        return grids_from_workbook(content, str(path), sheet, findings, most_rows)
    if sheet is not None:
        raise InputError(f"{path}: this is text and has no sheets. Remove 'sheet:'.")
    return {"": grid_from_text(decode(content, path, findings), str(path), most_rows)}


def read_table(
    grids: Mapping[str, Grid],
    roles: Sequence[Role],
    form: TableForm | None,
    findings: Findings,
    *,
    most_rows: int = MOST_ROWS,
    lenient: bool = False,
    keep_empty: bool = False,
) -> Table:
    """Raises InputError if the columns cannot be made out. Bad cells go to `findings`, and are NaN.

    `form` is None where the user has no place for its keys. `lenient` is for logs: impossible values are left for the
    caller to flag, undeclared nulls count as missing, and a unit that the values contradict is put right.
    """
    label = next((grid.label for grid in grids.values()), "the workbook")
    chosen = _chosen_columns(form, roles, label) if form else {}
    grid, header = _find_table(grids, roles, chosen, findings, takes_keys=form is not None)
    table = assign_columns(grid, header, roles, chosen, takes_keys=form is not None)
    first = _take_unit_row(table, header.rows.stop) if header else first_data_row(grid)
    table.rows = data_rows(table, header, first, findings)
    if not (keep_empty or lenient):
        drop_empty_rows(table, findings)
    if len(table.rows) > most_rows:
        raise too_long(grid.label, most_rows)
    if not table.rows:
        raise InputError(f"{grid.label}: there are no rows of numbers below the header. Add them.")

    table.where = form.where if form else {}
    used = {select_rows(table, key, wanted, findings) for key, wanted in table.where.items()}
    table.columns = {key: own for key, own in table.columns.items() if not (own.by_position and own.index in used)}
    used |= {column.index for column in table.columns.values()}
    for j in range(max(len(table.header), *(len(grid.rows[i]) for i in table.rows))):
        if j not in used and (cell_at(table.header, j) or any(table.cells(j))):
            table.unused[j] = cell_at(table.header, j) or f"column {j + 1}"
    convert(table, findings, lenient)
    _warn_of_columns(table, roles, chosen, findings)
    return table


def warn_of_leftovers(table: Table, findings: Findings) -> None:
    """Names the columns that are not used, and the rows that are used although the workbook hides them."""
    if table.unused:
        findings.warnings.append(f"Columns not used: {unused_text(table)}.")
    warn_of_hidden_rows(table, findings)


def warn_of_hidden_rows(table: Table, findings: Findings) -> None:
    """For a table whose rows cannot be excluded by a setting."""
    if hidden := [i for i in table.rows if table.grid.lines[i] in table.grid.hidden_lines]:
        findings.warnings.append(
            f"Hidden in the workbook, yet used: {table.grid.lines_text(hidden)}. Delete what should not count."
        )


def unused_text(table: Table) -> str:
    """The names of the columns that are not used, on one line."""
    return " ".join(", ".join(name for _, name in sorted(table.unused.items())).split())[:300] or "none"


def _chosen_columns(form: TableForm, roles: Sequence[Role], label: str) -> dict[str, ColumnForm]:
    """What `columns:` says, by the roles' own keys."""
    keys = {fold(role.key): role.key for role in roles}
    for key in form.columns:
        if fold(key) not in keys:
            raise InputError(f"{label}: under 'columns:', {unknown('column', key, keys.values())}")
    return {keys[fold(key)]: entry for key, entry in form.columns.items()}


def _find_table(
    grids: Mapping[str, Grid],
    roles: Sequence[Role],
    chosen: Mapping[str, ColumnForm],
    findings: Findings,
    *,
    takes_keys: bool,
) -> tuple[Grid, Header | None]:
    """The one sheet that holds a table, and its header."""
    label = next((grid.label for grid in grids.values()), "the workbook")
    filled = [name for name, grid in grids.items() if grid.rows]
    if not filled:
        raise InputError(f"{label}: the table is empty. Add a header and rows.")
    headers = {name: find_header(grids[name], roles, chosen) for name in filled}
    found = [name for name in filled if headers[name]] or filled
    if len(found) > 1:
        cure = "with 'sheet:' (or --sheet)" if takes_keys else "with --sheet, or save it as a file of its own"
        raise InputError(
            f"{label.rsplit(', sheet', 1)[0]}: choose one of the sheets {', '.join(map(repr, found))} {cure}."
        )
    (name,) = found
    if name:
        findings.readings.append(f"The table is on sheet '{name}'.")
    if others := [f"'{other}'" for other in filled if other != name]:
        findings.warnings.append(f"Sheets not read, as they have no known header: {listed(others)[:300]}.")
    return grids[name], headers[name]


def _take_unit_row(table: Table, row: int) -> int:
    """Takes the units from this row if it holds them. Returns the first row after the header and its units."""
    grid = table.grid
    if row >= len(grid.rows) or not is_unit_row(grid.rows[row], table):
        return row
    table.unit_row = ["" if (grid.lines[row], j) in grid.merged else cell for j, cell in enumerate(grid.rows[row])]
    for column in table.columns.values():
        if column.unit is None and (unit := cell_at(table.unit_row, column.index).strip("()[] ")):
            column.unit = unit
    return row + 1


def _warn_of_columns(table: Table, roles: Sequence[Role], chosen: Mapping[str, ColumnForm], findings: Findings) -> None:
    """Of the columns that are used, and may not be what they are taken for."""
    grid = table.grid
    letters = {column_letters(j) for j in range(len(table.header))}
    for key, column in table.columns.items():
        written = chosen[key].column if key in chosen else None
        if other := contradicted_role(column, roles):
            findings.add_verdict(
                f"The {column.name} is read as {key}, as 'columns:' asks, but its header says {other.key}. If the "
                f"header is right, change {key} to {other.key} there; if not, correct the header."
            )
        if written in letters and written not in (column.header, column_letters(column.index)):
            findings.warnings.append(f"Under 'columns:', {written} is taken as the {column.name}, not as a letter.")
        if column.index in grid.hidden_columns:
            findings.add_verdict(
                f"The {column.name} is hidden in the workbook, yet it is read as {key}. Unhide it to check it."
            )
        if merged := [i for i in table.rows if (grid.lines[i], column.index) in grid.merged]:
            # Repeats at one saturation share its cell on purpose, but a shared velocity counts twice.
            warn = findings.add_verdict if column.role.may_be_empty else findings.warnings.append
            warn(
                f"A merged cell of {column.name} gives its value to {grid.lines_text(merged)} too. "
                "Unmerge it if that is not meant."
            )
