"""Which of the labelled values in a file belong to which of its tables and series."""

from collections import Counter
from collections.abc import Sequence

from ...quantities.constants import DELAYS, TABLE_CONSTANTS
from ..cells.grid import Grid, cell_at
from ..cells.numbers import MISSING
from .block import Label, RowsByLabels, plain_label
from .labelled import labelled_values
from .statements import Labelled, statements
from .table import Table
from .titles import mentions


def for_group(labelled: Sequence[Labelled], span: range) -> tuple[Labelled, ...]:
    """Those of a group of columns, among several side by side.

    What is stated once holds for every group; but if anything of a plug is stated twice, each is its own plug.
    """
    counts = Counter(value.key for value in labelled)
    are_several_plugs = any(count > 1 and TABLE_CONSTANTS[key].is_of_plug for key, count in counts.items())
    values = []
    for value in labelled:
        is_for_all = counts[value.key] == 1 and not (are_several_plugs and TABLE_CONSTANTS[value.key].is_of_plug)
        if is_for_all or value.owner or value.column in span:
            values.append(value)
    return tuple(values)


def in_list_of_plugs(grid: Grid) -> list[Labelled]:
    """The values on a sheet that are listed by plug and, if there are any, those of the apparatus beside them."""
    values = labelled_values(grid, range(len(grid.rows)))
    if not any(value.owner for value in values):
        return []
    for_all = [value for value in values if not value.owner and not TABLE_CONSTANTS[value.key].is_of_plug]
    return [value for value in values if value.owner] + [value._replace(is_inherited=True) for value in for_all]


def for_series(labelled: Sequence[Labelled], labels: Sequence[Label]) -> tuple[Labelled, ...]:
    """Those of one series. From a list of plugs they are its own plug's, and a slip counts only where none is right."""
    owners = {plain_label(value.owner) for value in labelled if value.owner}
    names = owners & {plain_label(label.value) for label in labels}
    if not names:  # as a sheet called 'A1 drying' does
        names = {owner for owner in owners if any(mentions(label.value, owner) for label in labels)}
    values = [value for value in labelled if value.text and (not value.owner or plain_label(value.owner) in names)]
    properly_labelled = {(value.key, value.is_inherited) for value in values if not value.is_near_miss}
    return tuple(
        value for value in values if not value.is_near_miss or (value.key, value.is_inherited) not in properly_labelled
    )


def from_other_series(table: Table, rows_by_labels: RowsByLabels, labels: tuple[Label, ...]) -> list[Labelled]:
    """The constants whose columns are empty in one series, from the other rows of its plug or apparatus."""
    grid, rows = table.grid, rows_by_labels[labels]
    values = []
    for key, column in table.columns.items():
        if key not in TABLE_CONSTANTS or TABLE_CONSTANTS[key].is_logged:
            continue
        if any(cell_at(grid.rows[row], column.index).casefold() not in MISSING for row in rows):
            continue
        first_rows = _first_rows(table, _rows_of_plug(table, rows_by_labels, labels), column.index)
        if not first_rows and key in DELAYS:  # the transducers are the same for the next plug
            in_whole_table = _first_rows(table, table.rows, column.index)
            first_rows = in_whole_table if len(in_whole_table) == 1 else {}
        for cell, row in first_rows.items():
            found = statements(grid, key, cell, (row, column.index), column.unit or "")
            values += [value._replace(label=column.written, is_inherited=True) for value in found]
    return values


def _first_rows(table: Table, rows: Sequence[int], column: int) -> dict[str, int]:
    """Each value that the column has in these rows, with the first of them that has it."""
    cells = {cell_at(table.grid.rows[row], column): row for row in reversed(rows)}
    return {cell: row for cell, row in cells.items() if cell.casefold() not in MISSING}


def _rows_of_plug(table: Table, rows_by_labels: RowsByLabels, labels: tuple[Label, ...]) -> list[int]:
    """The rows of all the series that name the same plug. Where none is named, the first row speaks for the table."""
    plug = [label for label in labels if label.names_plug]
    if not plug:
        return table.rows[:1] if _has_constants_only_on_top(table) else []
    return [row for others, rows in rows_by_labels.items() if set(plug) <= set(others) for row in rows]


def _has_constants_only_on_top(table: Table) -> bool:
    of_plug = [
        column for key, column in table.columns.items() if key in TABLE_CONSTANTS and TABLE_CONSTANTS[key].is_of_plug
    ]
    return not any(any(table.cells(column.index)[1:]) for column in of_plug)
