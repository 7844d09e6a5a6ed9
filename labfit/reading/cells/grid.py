"""A table as rows of text, whatever it came from, and the tests of what one cell holds."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from ...errors import InputError
from ...words import numbers_text

MOST_CELLS = 6_000_000  # bounds the memory and time that one file can take
SPARE_LINES = 1_000  # allowed beyond the limit on rows, for titles, headers and comments
_LONGEST_DATE = 80  # characters that are looked at

# Such as 12, −0,5, 1,234.5, 3e-4 or 47 %. Which mark is the decimal one is decided later, for the whole column.
NUMBER = re.compile(r"[-+−]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?\s?%?")
_NUMBER_OR_SPEED = re.compile(  # such as 2712 m/s, 2 712, 2712 ± 15 or 2712(15)
    rf"(?:\d\d? (?=\d{{3}}))?{NUMBER.pattern}(?:\s*(?:±|\+/?-)\s*{NUMBER.pattern}|\(\d+\))?(?:\s*[^\W\d]+/[^\W\d]+)?"
)
_MONTH = "(?:jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*"  # in English or German
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d(?:[ T].*)?"  # 2024-02-01 00:00:00
    r"|\d\d?([-/])\d\d?\1\d{2,4}(?: .*)?"  # 01/02/2024
    r"|\d\d?\.\d\d?\.(?:\d\d){1,2}"  # 01.02.2024
    r"|\d+:\d\d(?::.*)?"  # 00:47:00
    rf"|\d\d?[-./ ]+{_MONTH}(?:[-./ ]+\d+)?"  # 1-Feb
    rf"|{_MONTH}[-./ ]+\d+",  # Jan-47
    re.I,
)
COMMENT_HASH = r"(?!#(?:N/A|[A-Z/0]+[!?]))#"  # any # but that of a spreadsheet's error, such as #N/A or #DIV/0!

Layout = Literal[
    "delimited",  # text with commas, tabs or the like between its cells
    "aligned",  # text with only spaces between its cells
    "sheet",  # a workbook's
    "python",  # a DataFrame, an array or lists, whose numbers are in SI unless they state a unit
]


@dataclass
class Grid:
    """The rows of a table that hold anything, as text, and where each stands in its file.

    A "row" is an index into `rows`. A "line" is the number under which the user's editor or spreadsheet shows it.
    """

    label: str  # the file and sheet, as messages name them
    rows: list[list[str]]
    lines: list[int]  # one for each row
    comments: set[int] = field(default_factory=set)  # rows; one of them may still be the header
    layout: Layout = "delimited"
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: set[tuple[int, int]] = field(default_factory=set)  # line and column of cells with their text from above
    first_line: int = 1  # from which a `range:` counts. A pasted table begins further down in its file
    is_one_of_several: bool = False  # that a sample file reads, so that a line's number alone would not find it

    @property
    def line_word(self) -> str:
        """What the user calls a line of this kind of table."""
        if self.layout in ("sheet", "python"):
            return "row"
        return "line"

    @property
    def width(self) -> int:
        """The number of cells in the longest row."""
        return max(map(len, self.rows), default=0)

    def add_row(self, cells: list[str], line: int, *, is_comment: bool) -> None:
        """Append a row, which stands on this line of the file."""
        if is_comment:
            self.comments.add(len(self.rows))
        self.rows.append(cells)
        self.lines.append(line)

    def with_rows(self, rows: Sequence[int], left_out_columns: Collection[int] = ()) -> "Grid":
        """A grid of some of the rows, in which every cell keeps its line and column."""
        cells = [self.rows[i] for i in rows]
        if left_out_columns:
            cells = [blanked(row, left_out_columns) for row in cells]
        comments = {position for position, i in enumerate(rows) if i in self.comments}
        return replace(self, rows=cells, lines=[self.lines[i] for i in rows], comments=comments)

    def is_merged(self, row: int, column: int) -> bool:
        """Whether the cell only repeats a merged cell that begins above it."""
        return (self.lines[row], column) in self.merged

    def place(self, row: int, column: int | None = None) -> str:
        """The file and the line or cell, with which a message begins."""
        if self.layout == "sheet" and column is not None:
            return f"{self.label}, cell {column_letters(column)}{self.lines[row]}"
        return f"{self.label}, {self.line_word} {self.lines[row]}"

    def lines_text(self, rows: Sequence[int]) -> str:
        """Where these rows stand, such as 'lines 4 to 9' or 'row 6 of the sheet'."""
        text = numbers_text(self.line_word, [self.lines[i] for i in rows])
        if self.is_one_of_several:
            return f"{text} of {self.label}"
        if self.layout == "sheet":
            return f"{text} of the sheet"  # since a report numbers its rows differently
        return text


def column_letters(index: int) -> str:
    """The letters with which a spreadsheet heads a column: A for 0, and AA for 26."""
    rounds, position = divmod(index, 26)
    letter = chr(ord("A") + position)
    if rounds:
        return column_letters(rounds - 1) + letter
    return letter


def cell_at(row: Sequence[str], index: int) -> str:
    """The cell's text, which is empty beyond the end of a short row."""
    return row[index] if index < len(row) else ""


def blanked(row: Sequence[str], columns: Collection[int]) -> list[str]:
    """The row with the cells of these columns emptied."""
    return ["" if j in columns else cell for j, cell in enumerate(row)]


def carried_on(cells: Sequence[str]) -> list[str]:
    """The cells, with each empty one given the text of the last before it that has any."""
    filled = [""]
    for cell in cells:
        filled.append(cell or filled[-1])
    return filled[1:]


def first_filled(cells: Sequence[str]) -> str:
    """The first cell that is not empty, or '' if all are."""
    return next((cell for cell in cells if cell), "")


def without_brackets(unit: str) -> str:
    """A unit that has a cell to itself, without the brackets that may stand around it."""
    return unit.strip("()[] ")


def too_long(label: str, most_rows: int) -> InputError:
    """The refusal of a table with too many rows or cells."""
    return InputError(f"{label}: more than the limit of {most_rows:,} rows or {MOST_CELLS:,} cells. Thin or split it.")


def is_numeric(cell: str) -> bool:
    """Whether the cell is a number or a percentage, with either decimal mark."""
    return NUMBER.fullmatch(cell) is not None


def is_number_or_speed(cell: str) -> bool:
    """Whether the cell is a number, with or without an error, and a unit such as m/s."""
    return _NUMBER_OR_SPEED.fullmatch(cell) is not None


def is_date(cell: str) -> bool:
    """Whether the cell is a date or a time, as a spreadsheet shows or exports one."""
    return _DATE.fullmatch(cell[:_LONGEST_DATE]) is not None
