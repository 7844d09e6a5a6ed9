"""A workbook's sheet, whichever format it was saved in, and its way to a grid of text."""

import re
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError
from ...files import MEGABYTE
from .grid import COMMENT_HASH, MOST_CELLS, SPARE_LINES, Grid, cell_at, first_filled, too_long

# A small file can unpack to a huge sheet, so these bound the memory and time that it takes.
_UNPACKED_LIMIT = 100 * MEGABYTE
MOST_COLUMNS = 700
_LAST_LINE = 1_048_576  # of any spreadsheet

_COMMENT_MARK = re.compile(COMMENT_HASH)
# Text in quotes or brackets, or a character after a backslash, or after the marks for a space (_) and for filling (*).
_LITERAL_IN_A_FORMAT = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')


class Merge(NamedTuple):
    """The lines that a merged cell covers, and the column that holds its text."""

    first_line: int
    last_line: int
    column: int


@dataclass
class SheetContent:
    """What a sheet holds. Lines count from 1, as the spreadsheet shows them, and columns from 0."""

    rows: Iterable[tuple[int, list[str]]]  # each line's number, and its cells
    merges: list[Merge] = field(default_factory=list)
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    may_be_stale: bool = False  # it has formulas, and the workbook calculates them only when it is told to


class Book(NamedTuple):
    """A workbook, whose sheets are read only if they are wanted."""

    is_visible: dict[str, bool]  # by the name of each sheet
    read: Callable[[Sequence[str]], list[SheetContent]]


def number_text(value: float, *, percentage: bool) -> str:
    """The text of a cell that holds a number.

    A cell that shows 47 % holds 0.47, whatever its header says, so its text keeps the sign.
    """
    if percentage:
        return f"{100 * value:.15g}%"  # a spreadsheet's own precision, which hides the product's rounding
    return str(value)


def shows_percentage(number_format: str) -> bool:
    """Whether an Excel number format multiplies by 100. A % that is only printed does not."""
    return "%" in _LITERAL_IN_A_FORMAT.sub("", number_format)


def unpacked(archive: zipfile.ZipFile, names: Iterable[str], label: str) -> dict[str, bytes]:
    """Those of these parts that a zipped workbook has. Raises InputError if they would take too much memory."""
    wanted = set(names)
    entries = [entry for entry in archive.infolist() if entry.filename in wanted]
    if sum(entry.file_size for entry in entries) > _UNPACKED_LIMIT:
        raise InputError(
            f"{label}: unpacks to more than the limit of {_UNPACKED_LIMIT // MEGABYTE} MB. "
            "Save the sheet that you need as CSV."
        )
    parts = {entry.filename: archive.read(entry) for entry in entries}
    if any(b"<!ENTITY" in xml for xml in parts.values()):
        raise InputError(f"{label}: holds XML entities, which no spreadsheet writes. Save it again as .xlsx.")
    return parts


def too_wide(label: str, line: int) -> InputError:
    """The refusal of a row with something beyond the last column that is read."""
    return InputError(f"{label}, row {line}: more than the limit of {MOST_COLUMNS} columns. Delete the unused ones.")


def grid_from_sheet(content: SheetContent, label: str, most_rows: int) -> Grid:
    """The rows that hold anything, with each merged cell's text in all the rows that it covers."""
    grid = Grid(label, [], [], layout="sheet", hidden_lines=content.hidden_lines, hidden_columns=content.hidden_columns)
    cell_count = 0  # empty ones too, since they take as long to walk through
    for line, row in content.rows:
        if any(row[MOST_COLUMNS:]):
            raise too_wide(label, line)
        cell_count += len(row)
        if line > _LAST_LINE or cell_count > MOST_CELLS or len(grid.rows) > most_rows + SPARE_LINES:
            raise too_long(label, most_rows)
        if any(row):
            is_comment = _COMMENT_MARK.match(first_filled(row)) is not None
            grid.add_row(row[:MOST_COLUMNS], line, is_comment=is_comment)
    _fill_merged_cells(grid, content.merges, most_rows)
    return grid


def _fill_merged_cells(grid: Grid, merges: Iterable[Merge], most_rows: int) -> None:
    """Copy each merged cell's text downwards only: a title or a note that is merged across columns is one text."""
    row_on_line = dict(zip(grid.lines, grid.rows, strict=True))
    covered_count = 0
    for first_line, last_line, column in merges:
        text = cell_at(row_on_line.get(first_line, []), column)
        if not text:
            continue
        lines_below = range(first_line + 1, min(last_line, grid.lines[-1]) + 1)
        covered_count += len(lines_below)
        if covered_count > MOST_CELLS:
            raise too_long(grid.label, most_rows)
        for line in lines_below:
            if line in row_on_line:  # a line that is otherwise empty stays so
                row = row_on_line[line]
                row += [""] * (column + 1 - len(row))
                row[column] = text
                grid.merged.add((line, column))
