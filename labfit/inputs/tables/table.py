"""The way in: `grids_of` cuts any source into cells, and `read_table` takes them through the other steps."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...words import listed
from ..document import Document
from ..files import MEGABYTE, Findings, accept_bytes, beside, decode, read_bytes
from .assignment import assign_columns, take_unit_row, warn_of_doubtful_columns
from .cells import Grid, cell_at, too_long
from .columns import Table
from .conversion import convert
from .form import Chosen, TableForm, chosen_columns, headers_asked_for
from .header_rows import Header, find_header, first_data_row, roles_named_in
from .python_data import grid_from_python, is_python_table
from .roles import Role
from .rows import data_rows, drop_empty_rows
from .selection import select_rows
from .text import grid_from_text
from .workbook import grids_from_workbook, is_workbook

SIZE_LIMIT = 50 * MEGABYTE
MOST_ROWS = 100_000
_MOST_CHARACTERS_SHOWN = 300  # of a list of sheets or columns

_NEIGHBOURING_NUMBERS = re.compile(r"\d[,;\s]+\d")
_MOST_NEIGHBOURS_IN_A_PATH = 3  # text with more is a table that YAML has folded into one line


class TableSheet(NamedTuple):
    """The sheet that holds the table. Its name is empty if the source is no workbook."""

    name: str
    grid: Grid
    header: Header | None


def grids_of(
    source: object, document: Document, key: str, sheet: str | None, most_rows: int = MOST_ROWS
) -> dict[str, Grid]:
    """The cells of a table that is pasted, named by its path, or passed from Python.

    `source` is what stands under `key` in the document. The result is as that of `grids_in_file`.
    """
    if is_python_table(source):
        return {"": grid_from_python(source, document.place(key), most_rows)}
    if not isinstance(source, str | Path):
        raise InputError(
            f"{document.place(key)}: expected the path of a table, or '|' with the table indented below it."
        )
    if isinstance(source, str) and is_pasted(source):
        line_of_key = getattr(source, "line", 0)  # text from a YAML file knows where it stands
        return {"": grid_from_text(source, document.label, most_rows, first_line=line_of_key + 1)}
    if len(_NEIGHBOURING_NUMBERS.findall(str(source))) > _MOST_NEIGHBOURS_IN_A_PATH:
        raise InputError(f"{document.place(key)}: the rows have run together. Write '{key}: |' above a pasted table.")
    if document.attached is None:
        return grids_in_file(beside(document.folder, str(source)), sheet, document.findings, most_rows)
    if source not in document.attached:
        raise InputError(f"{document.place(key)}: no table of this name came with the file. Add it.")
    content = accept_bytes(document.attached[str(source)], Path(source), SIZE_LIMIT, document.findings)
    return grids_in(content, Path(source), sheet, document.findings, most_rows)


def is_pasted(text: str) -> bool:
    """Whether it is a table itself, and not the path of one."""
    return "\n" in text.strip()


def grids_in_file(path: Path, sheet: str | None, findings: Findings, most_rows: int = MOST_ROWS) -> dict[str, Grid]:
    """The cells of a workbook's named sheet, or else of each visible one, by name. Text is one sheet, named ''."""
    return grids_in(read_bytes(path, SIZE_LIMIT, findings), path, sheet, findings, most_rows)


def grids_in(
    content: bytes, path: Path, sheet: str | None, findings: Findings, most_rows: int = MOST_ROWS
) -> dict[str, Grid]:
    """The same for the content of such a file."""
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
    """Find the table among the cells, and read its columns in SI.

    Parameters
    ----------
    grids
        The cells of each sheet, from `grids_of` or `grids_in_file`.
    roles
        The columns to look for.
    form
        What the user has written under `columns:` and `where:`, or None where there is no place to write them.
    findings
        Receives the warnings, and a problem for each bad cell. The value of such a cell is NaN.
    most_rows
        The limit on rows of data.
    lenient
        For logs: impossible values are left for the caller to flag, undeclared nulls count as missing, a unit that
        the values contradict is put right, and empty rows are kept.
    keep_empty
        Keeps the rows that have nothing in any column that is used.

    Raises
    ------
    InputError
        If the columns cannot be made out, or there are no rows or too many.
    """
    takes_keys = form is not None
    chosen = {}
    if form is not None:
        chosen = chosen_columns(form, roles, label_of(grids))
    _, grid, header = find_table_sheet(grids, roles, headers_asked_for(chosen), findings, takes_keys=takes_keys)
    table = assign_columns(grid, header, roles, chosen, takes_keys=takes_keys)

    find_rows(table, header, findings, most_rows, keep_empty=keep_empty or lenient)
    if form is not None:
        apply_where(table, form.where, findings)
    read_values(table, roles, chosen, findings, lenient=lenient)
    return table


def read_values(
    table: Table, roles: Sequence[Role], chosen: Chosen, findings: Findings, *, lenient: bool = False
) -> None:
    """The last step, once the rows are settled: convert the columns that have roles, and list the others."""
    for key, column in list(table.columns.items()):
        if column.by_position and column.index in table.selectors:  # then a header such as σ meant no error
            del table.columns[key]
    table.unused = _unused_columns(table)
    convert(table, findings, lenient)
    warn_of_doubtful_columns(table, roles, chosen, findings)


def label_of(grids: Mapping[str, Grid]) -> str:
    """What a message calls the source before a sheet has been chosen. A workbook may have no visible sheet."""
    return next((grid.label for grid in grids.values()), "the workbook")


def find_table_sheet(
    grids: Mapping[str, Grid], roles: Sequence[Role], asked_for: Sequence[str], findings: Findings, *, takes_keys: bool
) -> TableSheet:
    """The one sheet that has a known header, or else the one that holds anything. Raises InputError otherwise."""
    filled = [TableSheet(name, grid, find_header(grid, roles, asked_for)) for name, grid in grids.items() if grid.rows]
    if not filled:
        raise InputError(f"{label_of(grids)}: the table is empty. Add a header and rows.")
    with_header = [sheet for sheet in filled if sheet.header]
    # A sheet of travel times alone is a calibration, and one of masses alone a list of plugs.
    with_table = [sheet for sheet in with_header if sheet.header and _is_more_than_readings(sheet.header, roles)]
    candidates = with_table or with_header or filled
    if len(candidates) > 1:
        file = label_of(grids).rsplit(", sheet", 1)[0]
        names = ", ".join(repr(sheet.name) for sheet in candidates)
        cure = "with --sheet, or save it as a file of its own"
        if takes_keys:
            cure = "with 'sheet:' (or --sheet)"
        raise InputError(f"{file}: choose one of the sheets {names} {cure}.")

    (table_sheet,) = candidates
    if table_sheet.name:
        findings.readings.append(f"The table is on sheet '{table_sheet.name}'.")
    warn_of_unread_sheets([sheet.name for sheet in filled if sheet is not table_sheet], findings)
    return table_sheet


def _is_more_than_readings(header: Header, roles: Sequence[Role]) -> bool:
    """Whether the header would be known without the raw readings, or has both a mass and a travel time."""
    named = [role for role in roles_named_in(header.names, roles) if not role.is_constant]
    readings_of = {role.reading_of for role in named}
    if not named or None in readings_of:
        return True
    return "sw" in readings_of and len(readings_of) > 1


def warn_of_unread_sheets(names: Sequence[str], findings: Findings) -> None:
    """Name the sheets that hold something, but no table."""
    if names:
        unread = listed([f"'{name}'" for name in names])
        findings.warnings.append(f"Sheets not read, as they have no known header: {unread[:_MOST_CHARACTERS_SHOWN]}.")


def find_rows(
    table: Table, header: Header | None, findings: Findings, most_rows: int = MOST_ROWS, *, keep_empty: bool = False
) -> None:
    """Give the table its rows of data. Raises InputError if there are none, or too many."""
    table.first_row = take_unit_row(table, header.rows.stop) if header else first_data_row(table.grid)
    table.rows = data_rows(table, header, findings)
    if not keep_empty:
        drop_empty_rows(table, findings)
    if len(table.rows) > most_rows:
        raise too_long(table.grid.label, most_rows)
    if not table.rows:
        raise InputError(f"{table.grid.label}: there are no rows of numbers below the header. Add them.")


def apply_where(table: Table, where: Mapping[str, str], findings: Findings) -> None:
    """Keep the rows that `where:` asks for."""
    table.where = where
    for key, wanted in where.items():
        table.selectors.add(select_rows(table, key, wanted, findings))


def _unused_columns(table: Table) -> dict[int, str]:
    """The names of the columns that hold anything and serve no purpose, by index."""
    used = table.selectors | {column.index for column in table.columns.values()}
    longest_row = max(len(table.grid.rows[i]) for i in table.rows)
    unused = {}
    for j in range(max(len(table.header), longest_row)):
        header = cell_at(table.header, j)
        if j not in used and (header or any(table.cells(j))):
            unused[j] = header or f"column {j + 1}"
    return unused


def warn_of_leftovers(table: Table, findings: Findings) -> None:
    """Name the columns that are not used, and the rows that are used although the workbook hides them."""
    if table.unused:
        findings.warnings.append(f"Columns not used: {unused_text(table)}.")
    warn_of_hidden_rows(table, findings)


def warn_of_hidden_rows(table: Table, findings: Findings) -> None:
    """Name the rows that are used although the workbook hides them, where no setting could exclude them."""
    hidden = [i for i in table.rows if table.grid.lines[i] in table.grid.hidden_lines]
    if hidden:
        findings.warnings.append(
            f"Hidden in the workbook, yet used: {table.grid.lines_text(hidden)}. Delete what should not count."
        )


def unused_text(table: Table) -> str:
    """The names of the columns that are not used, on one line."""
    names = ", ".join(table.unused[index] for index in sorted(table.unused))
    on_one_line = " ".join(names.split())
    return on_one_line[:_MOST_CHARACTERS_SHOWN] or "none"
