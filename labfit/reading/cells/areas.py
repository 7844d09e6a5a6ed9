"""The cells that a `range:` names, as a spreadsheet writes them."""

import bisect
import re
import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ...errors import InputError
from .grid import Grid, column_letters, first_filled

_CORNER = r"\$?([a-z]{1,3})?\$?([1-9]\d{0,8})?"
_AREA = re.compile(rf"{_CORNER}\s*:\s*{_CORNER}", re.I)
_ALL = sys.maxsize
_MOST_QUOTED = 40


class Area(NamedTuple):
    """A rectangle of cells."""

    rows: range  # as a spreadsheet numbers them, from 1
    columns: range  # from 0

    def __str__(self) -> str:
        first, last = column_letters(self.columns[0]), column_letters(self.columns[-1])
        return f"{first}{self.rows[0]}:{last}{self.rows[-1]}"


def parse_area(text: str) -> Area:
    """Read A1:I15, or whole columns as A:D, or whole rows as 3:20. Raises ValueError with the cure."""
    match = _AREA.fullmatch(text.strip())
    left, top, right, bottom = match.groups() if match else (None,) * 4
    if bool(left) != bool(right) or not (left or (top and bottom)):
        raise ValueError(f"'{text[:_MOST_QUOTED]}' is no range. Write its first and last cell, as in A1:I15.")
    rows = range(int(top or 1), int(bottom) + 1 if bottom else _ALL)
    columns = range(_column_index(left), _column_index(right) + 1) if left and right else range(_ALL)
    if not rows or not columns:
        raise ValueError(f"'{text}' runs backwards. Write its top left cell first, as in A1:I15.")
    return Area(rows, columns)


def _column_index(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def row_number(grid: Grid, line: int) -> int:
    """What a range calls this line of the file."""
    return line - grid.first_line + 1


def cropped(grid: Grid, areas: Mapping[str, Area], place: str) -> Grid:
    """The grid with only the cells of these areas, which are under their text. Raises InputError if one is empty."""
    kept: dict[int, dict[int, str]] = {}  # by row and column
    for text, area in areas.items():
        ends = (area.rows.start, area.rows.stop)
        top, bottom = (bisect.bisect_left(grid.lines, number + grid.first_line - 1) for number in ends)
        if not any(any(row[area.columns.start : area.columns.stop]) for row in grid.rows[top:bottom]):
            raise InputError(f"{place}: {text} holds nothing in {grid.label}. {_whereabouts(grid)}")
        for i in range(top, bottom):
            cells = grid.rows[i][area.columns.start : area.columns.stop]
            kept.setdefault(i, {}).update(enumerate(cells, area.columns.start))

    part = replace(grid, rows=[], lines=[], comments=set())
    for i, by_column in sorted(kept.items()):
        if any(by_column.values()):
            row = [by_column.get(j, "") for j in range(max(by_column) + 1)]
            has_lost_its_mark = grid.layout == "sheet" and not first_filled(row).startswith("#")
            part.add_row(row, grid.lines[i], is_comment=i in grid.comments and not has_lost_its_mark)
    return part


def _whereabouts(grid: Grid) -> str:
    if not grid.rows:
        return "That is empty: name another."
    rows = range(row_number(grid, grid.lines[0]), row_number(grid, grid.lines[-1]) + 1)
    return f"Name cells within {Area(rows, range(grid.width))}."
