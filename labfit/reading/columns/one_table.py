"""The way in: `grids_of` cuts any source into cells, and `read_table` takes them through the other steps."""

from collections.abc import Mapping, Sequence

from ...quantities.findings import Findings
from ..cells.grid import Grid, cell_at
from ..cells.sources import MOST_ROWS, source_label
from ..layout.assignment import assign_columns, chosen_columns, warn_of_doubtful_columns
from ..layout.header_rows import find_table_sheet
from ..layout.roles import Role
from ..layout.rows import find_rows
from ..layout.table import Table
from ..yaml.table_form import Chosen, TableForm, headers_asked_for
from .conversion import convert
from .selection import select_rows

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
    takes_keys = form is not None
    chosen = {}
    if form is not None:
        chosen = chosen_columns(form, roles, source_label(grids))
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
