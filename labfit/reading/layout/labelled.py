"""Finds the constants that stand labelled around a table, as in 'Length (mm), 50.12', or in a list of plugs."""

import re
from collections import Counter
from collections.abc import Sequence

from ...quantities.constants import TABLE_CONSTANTS
from ...quantities.notation import PLUS_MINUS, split_number
from ..cells.grid import Grid, cell_at, first_filled, is_date, is_numeric, without_brackets
from .block import NAMES_A_PLUG
from .statements import Labelled, is_unit, role_and_unit, statements

_MOST_ROWS = 500  # that are searched at one table
_MOST_COLUMNS = 200
_LONGEST_CELL = 400
_ROWS_OF_A_PANEL = 30

# The 'Plug A1: ' of 'Plug A1: L = 50 mm'.
PLUG_BEFORE_VALUES = re.compile(
    r"(?:plug|sample|core|specimen)\s+(?P<name>[^\s:;,]*\d[^\s:;,]*)\s*[:;,]\s*(?=[^:=]+[:=]\s*\d)", re.I
)
_BETWEEN_STATEMENTS = re.compile(r"[;|]|,\s|(?<=[^\s:=])\s{2,}(?=[^\W\d])(?=.*[:=])")  # 'L = 50 mm, D = 38 mm'
_BEFORE_NEXT_LABEL = re.compile(r"([:=]\s*[\d.,]+\s?[^\s\d:=,;]*)\s+(?=[^\d:=,;|]+[:=])")  # the same with only a space
_LABEL_AND_VALUE = re.compile(r"\s*(\D.*?)(?:\s*[:=]\s*|\s+)([-+]?[.,]?\d.*?)\s*")  # as in 'Length: 50.12 mm'


def labelled_values(grid: Grid, rows: Sequence[int]) -> list[Labelled]:
    """The constants in these rows. A value may follow its label in one cell, or stand beside it or below it."""
    values: list[Labelled] = []
    rows = rows[:_MOST_ROWS]
    for row in rows:
        cells = grid.rows[row][:_MOST_COLUMNS]
        if grid.layout == "aligned":  # spaces have cut the labels into words
            cells = [" ".join(cells)]
        below = _below(grid, row, rows) if is_row_of_labels(cells) else []
        values += below
        for column, cell in enumerate(cells):
            if cell and not is_numeric(cell) and not below:
                values += _within_cell(grid, row, column, cells) or _beside(grid, row, column, cells)
    return _with_owners_above(grid, rows, values)


def is_row_of_labels(cells: Sequence[str]) -> bool:
    """Whether the row holds no number, and names two constants or a plug and one, so that values may follow below."""
    cells = cells[:_MOST_COLUMNS]
    if any(map(is_numeric, cells)):
        return False
    count = sum(1 for cell in cells if cell and role_and_unit(cell))
    return count > 1 or (count == 1 and _column_of_plugs(cells) is not None)


def _column_of_plugs(labels: Sequence[str]) -> int | None:
    return next((j for j, label in enumerate(labels) if NAMES_A_PLUG.search(label) and not role_and_unit(label)), None)


def _within_cell(grid: Grid, row: int, column: int, cells: Sequence[str]) -> list[Labelled]:
    values = []
    text = _BEFORE_NEXT_LABEL.sub(r"\1;", PLUG_BEFORE_VALUES.sub("", cells[column][:_LONGEST_CELL]))
    for statement in _BETWEEN_STATEMENTS.split(text):
        match = _LABEL_AND_VALUE.fullmatch(statement)
        if match is None:
            continue
        found = statements(grid, match[1], match[2], (row, column))
        if match[2].isdecimal() and cell_at(cells, column + 1)[:1].isdecimal():  # as 'Length: 50,12 mm' is, in a CSV
            found = [value._replace(fault="a comma has cut this value in two. Use a point.") for value in found]
        values += found
    return values


def _beside(grid: Grid, row: int, column: int, cells: Sequence[str]) -> list[Labelled]:
    """The numbers up to the next text: one, or one for each plug. Their unit may stand before or after them."""
    cells = _with_deviations_joined(cells)
    following = [j for j in range(column + 1, len(cells)) if cells[j] not in ("", ":", "=")]
    unit = ""
    if following and is_unit(cells[following[0]]):
        unit = cells[following.pop(0)]
    if not following:
        return statements(grid, cells[column], "", (row, column))
    if split_number(cells[following[0]]) is None:  # a slip or the next label, whose numbers are not this one's
        return statements(grid, cells[column], cells[following[0]], (row, following[0]))

    value_columns = following[:1]
    for j in following[1:]:
        if split_number(cells[j]) is None or is_date(cells[j]):
            unit = unit or cells[j]
            break
        value_columns.append(j)
    return [value for j in value_columns for value in statements(grid, cells[column], cells[j], (row, j), unit)]


def _with_deviations_joined(cells: Sequence[str]) -> list[str]:
    """Makes one cell of '50.12', '±' and '0.05', with any unit after either number, and leaves the others empty."""
    joined = list(cells)
    for j in range(1, len(cells)):
        start = j - 2 if j > 1 and is_unit(cells[j - 1]) else j - 1
        if not PLUS_MINUS.match(cells[j]) or not split_number(cells[start]):
            continue
        end = j + 2 if PLUS_MINUS.fullmatch(cells[j]) else j + 1
        if is_unit(cell_at(cells, end)) and not split_number(cell_at(cells, end + 1)):  # or it labels the next value
            end += 1
        parts = [without_brackets(cell) if is_unit(cell) else cell for cell in cells[start:end]]
        joined[start:end] = [" ".join(parts), *("" for _ in parts[1:])]
    return joined


def with_deviation_beside(cells: Sequence[str], labels: Sequence[str], units: Sequence[str], column: int) -> str:
    """A value of a list, with that of the next column if it is headed ±."""
    value, deviation = cell_at(cells, column), cell_at(cells, column + 1)
    heading = cell_at(labels, column + 1)
    if value and deviation and PLUS_MINUS.match(heading):
        unit = PLUS_MINUS.sub("", heading).strip() or cell_at(units, column + 1)
        return f"{value} ± {deviation} {without_brackets(unit)}".rstrip()
    return value


def _below(grid: Grid, label_row: int, rows: Sequence[int]) -> list[Labelled]:
    """The rows of numbers right below a row of labels: one, or one for each plug."""
    labels, units = grid.rows[label_row][:_MOST_COLUMNS], []
    value_rows = []
    for row in range(label_row + 1, rows[-1] + 1):
        cells = grid.rows[row]
        has_number = any(split_number(cell) for cell in cells)
        if grid.lines[row] != grid.lines[row - 1] + 1 or any(role_and_unit(cell) for cell in cells if cell):
            break
        if has_number and not any(map(is_unit, cells)):
            value_rows.append(row)
        elif row == label_row + 1 and any(map(is_unit, cells)):
            units = cells
        else:
            break

    plugs = _column_of_plugs(labels)
    values = []
    for row in value_rows:
        owner = cell_at(grid.rows[row], plugs) if plugs is not None and len(value_rows) > 1 else ""
        for j, label in enumerate(labels):
            text = with_deviation_beside(grid.rows[row], labels, units, j)
            found = statements(grid, label, text, (row, j), cell_at(units, j))
            values += [value._replace(owner=owner) for value in found]
    return values


def _with_owners_above(grid: Grid, rows: Sequence[int], values: list[Labelled]) -> list[Labelled]:
    """In a list that has a column for each plug, such as 'Plug, A1, B2' above 'Length, 50.1, 47.8'."""
    in_one_row = Counter((value.row, value.label) for value in values if value.text and not value.owner)
    rows_of_list = [row for (row, _), count in in_one_row.items() if count > 1]
    for row in rows:
        names = grid.rows[row]
        label = first_filled(names)
        is_row_of_plugs = NAMES_A_PLUG.search(label) and names.count(label) == 1 and not role_and_unit(label)
        has_several = sum(1 for name in names if name) > 2
        if rows_of_list and row < min(rows_of_list) and is_row_of_plugs and has_several:
            return [_in_list(value, names, rows_of_list) if value.row > row else value for value in values]
    return values


def _in_list(value: Labelled, names: Sequence[str], rows_of_list: Sequence[int]) -> Labelled:
    """A delay that is stated once is the apparatus's, though it stands in the first plug's column."""
    if value.row not in rows_of_list and not TABLE_CONSTANTS[value.key].is_of_plug:
        return value
    return value._replace(owner=cell_at(names, value.column))


def values_in_panel(grid: Grid, first_row: int) -> list[Labelled]:
    """The labelled values that stand beside a table whose header begins at this row, with the labels in one column."""
    by_column: dict[int, list[Labelled]] = {}
    for row in range(first_row, min(first_row + _ROWS_OF_A_PANEL, len(grid.rows))):
        cells = _with_deviations_joined(grid.rows[row][:_MOST_COLUMNS])
        for j in range(1, len(cells)):
            if cells[j - 1] and not is_numeric(cells[j - 1]) and split_number(cells[j]):
                found = statements(grid, cells[j - 1], cells[j], (row, j), cell_at(cells, j + 1))
                by_column.setdefault(j, []).extend(found)

    values = []
    for j, found in by_column.items():
        is_below_a_header = any(cell_at(grid.rows[first_row], column) for column in (j - 1, j))
        if not is_below_a_header or any(value.row == first_row for value in found):
            values += found
    return values
