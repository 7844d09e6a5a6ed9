"""A workbook's sheet, whichever format it was saved in, and its way to a grid of text."""

import re
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError
from ..files import MEGABYTE
from .cells import MOST_CELLS, SHEET_ERROR, SPARE_LINES, Grid, too_long

UNPACKED_LIMIT = 100 * MEGABYTE
MOST_COLUMNS = 700
LAST_LINE = 1_048_576  # of any spreadsheet


class Merge(NamedTuple):
    """The lines that a merged cell covers, and the column that holds its text."""

    first_line: int
    last_line: int
    column: int


@dataclass
class SheetContent:
    """Lines count from 1, as the spreadsheet shows them, and columns from 0."""

    rows: Iterable[tuple[int, list[str]]]
    merges: list[Merge] = field(default_factory=list)
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


class Sheet(NamedTuple):
    """A sheet that is read only if it is wanted."""

    visible: bool
    read: Callable[[], SheetContent]


def number_text(value: float, *, percentage: bool) -> str:
    """A cell that shows 47 % holds 0.47, whatever its header says, so its text keeps the sign."""
    return f"{100 * value:.15g}%" if percentage else str(value)


def shows_percentage(number_format: str) -> bool:
    """Whether an Excel number format multiplies by 100. A % in quotes or after a backslash does not."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def check_archive(archive: zipfile.ZipFile, label: str) -> None:
    """Refuse a zipped workbook that would take too long, or too much memory, to open."""
    if sum(part.file_size for part in archive.infolist()) > UNPACKED_LIMIT:
        raise InputError(
            f"{label}: unpacks to more than the limit of {UNPACKED_LIMIT // MEGABYTE} MB. "
            "Save the sheet that you need as CSV."
        )
    if any(b"<!ENTITY" in archive.read(part) for part in archive.infolist()):
        raise InputError(f"{label}: holds XML entities, which no spreadsheet writes. Save it again as .xlsx.")


def too_wide(label: str, line: int) -> InputError:
    """The refusal of a row with something beyond the last column that is read."""
    return InputError(f"{label}, row {line}: more than the limit of {MOST_COLUMNS} columns. Delete the unused ones.")


def grid_from_sheet(content: SheetContent, label: str, most_rows: int) -> Grid:
    """The rows that hold anything, with each merged cell's text in all the rows that it covers."""
    grid = Grid(label, [], [], layout="sheet")
    cells = 0  # empty ones too, since they take as long to walk through
    for line, row in content.rows:
        if any(row[MOST_COLUMNS:]):
            raise too_wide(label, line)
        cells += len(row)
        if line > LAST_LINE or cells > MOST_CELLS or len(grid.rows) > most_rows + SPARE_LINES:
            raise too_long(label, most_rows)
        if any(row):
            if re.match(f"(?!{SHEET_ERROR})#", next(filter(None, row))):
                grid.comments.add(len(grid.rows))
            grid.rows.append(row[:MOST_COLUMNS])
            grid.lines.append(line)
    grid.hidden_lines, grid.hidden_columns = content.hidden_lines, content.hidden_columns
    _fill_merged_cells(grid, content.merges, most_rows)
    return grid


def _fill_merged_cells(grid: Grid, merges: Iterable[Merge], most_rows: int) -> None:
    """Downwards only: a title or a note that is merged across columns is still one text."""
    rows = dict(zip(grid.lines, grid.rows, strict=True))
    covered = 0
    for first_line, last_line, column in merges:
        top = rows.get(first_line, [])
        if column >= len(top) or not top[column]:
            continue
        lines = range(first_line + 1, min(last_line, grid.lines[-1]) + 1)
        covered += len(lines)
        if covered > MOST_CELLS:
            raise too_long(grid.label, most_rows)
        for line in filter(rows.__contains__, lines):
            rows[line] += [""] * (column + 1 - len(rows[line]))
            rows[line][column] = top[column]
            grid.merged.add((line, column))
