"""Reads one block: its columns, its rows and their values. A log or a list of velocities needs no more."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...quantities.findings import Findings
from ..cells.grid import Grid
from ..cells.sources import MOST_ROWS, source_label
from ..layout.assignment import assign_columns, chosen_columns, warn_of_doubtful_columns
from ..layout.block import Block, Request
from ..layout.header_rows import find_header, find_table_sheet
from ..layout.roles import Role
from ..layout.rows import find_rows
from ..layout.table import Table
from ..yaml.table_form import TableForm, headers_asked_for
from .conversion import convert
from .selection import select_rows

NOT_USED = "Columns not used: "
_MOST_CHARACTERS_SHOWN = 300  # of a list of sheets or columns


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
    request = Request(roles, takes_keys=False)
    if form is not None:
        request = Request(roles, chosen_columns(form.columns, roles, source_label(grids)), form.where)
    headers = {name: find_header(grid, roles, headers_asked_for(request.chosen)) for name, grid in grids.items()}
    sheet, grid, header = find_table_sheet(grids, headers, request, findings)
    table = assign_columns(Block(grid, header, request, grid, sheet))
    find_rows(table, findings, most_rows, keep_empty=keep_empty or lenient)
    apply_where(table, findings)
    return with_values(table, findings, lenient=lenient)


def apply_where(table: Table, findings: Findings) -> None:
    """Keep the rows that `where:` asks for."""
    for key, wanted in table.request.where.items():
        table.selectors.add(select_rows(table, key, wanted, findings))


def with_values(table: Table, findings: Findings, *, lenient: bool = False) -> Table:
    """The last step, once the rows are settled: convert the columns that have roles, and list the others."""
    columns = {key: replace(column, findings=Findings()) for key, column in table.columns.items()}
    table = replace(table, columns=columns).using(columns)
    convert(table, findings, lenient)
    warn_of_doubtful_columns(table, findings)
    return table


def warn_of_leftovers(table: Table, findings: Findings) -> None:
    """Name the columns that are not used, and the rows that are used although the workbook hides them."""
    if table.unused:
        findings.warnings.append(f"{NOT_USED}{unused_text(table)}.")
    warn_of_hidden_rows(table, findings)


def warn_of_hidden_rows(table: Table, findings: Findings) -> None:
    """Name the rows that are used although the workbook hides them, where no setting could exclude them."""
    hidden = [i for i in table.rows if table.grid.lines[i] in table.grid.hidden_lines]
    if hidden:
        findings.warnings.append(
            f"Hidden in the workbook, yet used: {table.grid.lines_text(hidden)}. Delete what should not count."
        )


def unused_text(*tables: Table) -> str:
    """The names of the columns that are not used, on one line."""
    by_place = dict.fromkeys(entry for table in tables for entry in table.unused.items())
    on_one_line = " ".join(", ".join(name for _, name in sorted(by_place)).split())
    return on_one_line[:_MOST_CHARACTERS_SHOWN] or "none"
