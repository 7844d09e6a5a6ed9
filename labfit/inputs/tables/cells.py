"""A table's text cut into cells, whichever way it was delimited."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...errors import InputError
from ...words import numbers_text

MOST_CELLS = 6_000_000
_MOST_WORDS = 1_000  # in a line
SPARE_LINES = 1_000  # titles, headers and comments above the limit on rows

_NUMERIC = re.compile(r"[-+−]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?\s?%?")
_WITH_UNIT = re.compile(rf"{_NUMERIC.pattern}(?:\s*[^\W\d]+/[^\W\d]+)?")  # such as 2712 m/s
_MONTH = "(?:jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*"
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d(?:[ T].*)?|\d\d?([-/])\d\d?\1\d{2,4}(?: .*)?|\d\d?\.\d\d?\.(?:\d\d){1,2}|\d+:\d\d(?::.*)?"
    rf"|\d\d?[-./ ]+{_MONTH}(?:[-./ ]+\d+)?|{_MONTH}[-./ ]+\d+",
    re.I,
)
SHEET_ERROR = r"#(?:N/A|[A-Z/0]+[!?])"  # such as #DIV/0!, which begins no comment
_COMMENT = re.compile(rf"\s*\"?(?:(?!{SHEET_ERROR})#|//|%\s|!)")
_WORD = re.compile(r"\"[^\"]*\"|\S+(?: [(\[][^)\]]*[)\]])?")
_PHRASE = re.compile(r"\S+(?: \S+)*")


@dataclass
class Grid:
    label: str
    rows: list[list[str]]
    lines: list[int]
    comments: set[int] = field(default_factory=set)  # indices of rows; one may still be the header
    layout: str = "delimited"  # or "aligned", "sheet", or "python", whose bare numbers are SI
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: set[tuple[int, int]] = field(default_factory=set)  # lines and columns that have their text from above

    @property
    def line_word(self) -> str:
        """What its user calls a line."""
        return "row" if self.layout in ("sheet", "python") else "line"

    def place(self, row: int, column: int | None = None) -> str:
        if self.layout == "sheet" and column is not None:
            return f"{self.label}, cell {column_letters(column)}{self.lines[row]}"
        return f"{self.label}, {self.line_word} {self.lines[row]}"

    def lines_text(self, rows: Sequence[int]) -> str:
        """Such as 'lines 4 to 9', or 'row 6 of the sheet', which is not the report's row 6."""
        text = numbers_text(self.line_word, [self.lines[i] for i in rows])
        return f"{text} of the sheet" if self.layout == "sheet" else text


def column_letters(index: int) -> str:
    """As a spreadsheet heads the column: A for 0, and AA for 26."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_at(row: Sequence[str], index: int) -> str:
    """The cell's text, which is empty beyond the end of a short row."""
    return row[index] if index < len(row) else ""


def too_long(label: str, most_rows: int) -> InputError:
    return InputError(f"{label}: more than the limit of {most_rows:,} rows or {MOST_CELLS:,} cells. Thin or split it.")


def is_numeric(cell: str) -> bool:
    return _NUMERIC.fullmatch(cell) is not None


def starts_with_number(cell: str) -> bool:
    """Whether the cell is a number, with or without a unit of velocity."""
    return _WITH_UNIT.fullmatch(cell) is not None


def is_date(cell: str) -> bool:
    """Whether the cell is a date or a time, as a spreadsheet shows or exports one."""
    return _DATE.fullmatch(cell[:80]) is not None


def grid_from_text(text: str, label: str, most_rows: int, first_line: int = 1) -> Grid:
    if text.count("\n") > 3 * most_rows + SPARE_LINES or sum(map(text.count, ",;\t|")) > 2 * MOST_CELLS:
        raise too_long(label, most_rows)
    lines = text.replace("\u00a0", " ").split("\n")
    if sum(1 for line in lines if line.strip()) > most_rows + SPARE_LINES:
        raise too_long(label, most_rows)
    words = 0
    for number, line in enumerate(lines, first_line):
        count = len(line.split(maxsplit=_MOST_WORDS))
        if len(line) > 100_000 or count > _MOST_WORDS:
            raise InputError(
                f"{label}, line {number}: longer than the limit of {_MOST_WORDS:,} words or 100,000 "
                "characters. Put each row on its own line."
            )
        if (words := words + count) > MOST_CELLS:
            raise too_long(label, most_rows)
    commented = {i for i, line in enumerate(lines) if _COMMENT.match(line)}
    lines = [
        _COMMENT.sub("", line, count=1).replace('"', "") if i in commented else line for i, line in enumerate(lines)
    ]
    sample = [line[:2000] for i, line in enumerate(lines[:600]) if i not in commented and line.strip()]
    sample = [re.sub(r"(?<=\d) +(±|\+/-) *[\d.]+", "", line) for line in sample]  # those spaces divide nothing
    delimiter = max("\t;|, ", key=lambda mark: (_score(sample, mark), any(mark in line for line in sample)))

    grid = Grid(label, [], [], layout="aligned" if delimiter == " " else "delimited")
    cells = 0
    try:
        for start, row in _aligned(lines, commented) if delimiter == " " else _delimited(lines, delimiter):
            cells += len(row)
            if cells > MOST_CELLS:
                raise too_long(label, most_rows)
            if any(row) and not all(re.fullmatch(r"[-=:+_` ]{3,}|", cell) for cell in row):
                if start in commented:
                    grid.comments.add(len(grid.rows))
                grid.rows.append(row)
                grid.lines.append(start + first_line)
    except csv.Error as error:
        raise InputError(f"{label}: cannot be cut into cells ({error}). Look for an unclosed quote.") from None
    return grid


def grid_from_columns(columns: Any, label: str, most_rows: int) -> Grid:
    """From a DataFrame, a mapping of headers to columns, or rows in a list or an array."""
    try:
        if hasattr(columns, "items"):
            headers = [header for header, _ in columns.items()]
            rows = [headers, *zip(*(column for _, column in columns.items()), strict=True)]
            first_line = 0
            if headers == list(range(len(headers))):  # what pandas calls the columns of a table without a header
                rows, first_line = rows[1:], 1
        else:
            rows, first_line = list(columns), 1
        if len(rows) > most_rows + 1:
            raise too_long(label, most_rows)
        cells = [["" if cell is None or cell is np.ma.masked else str(cell) for cell in row] for row in rows]
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(f"{label}: each column must be a list, and all of one length.") from None
    from_file = any(hasattr(cell, "line") for row in rows[:1] for cell in row)
    filled = [i for i, row in enumerate(cells) if any(row)]
    return Grid(
        label,
        [cells[i] for i in filled],
        [first_line + i for i in filled],
        layout="delimited" if from_file else "python",
    )


def _score(lines: list[str], delimiter: str) -> int:
    """The number of cells that come out as numbers."""
    if delimiter == " ":
        return sum(is_numeric(cell) for line in lines for cell in line.split())
    rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]
    return sum(
        bool(_NUMERIC.match(cell.strip())) and not re.search(r"[;\t|]|\S\s+[-\d]", cell.strip())
        for row in rows
        if len(row) > 1
        for cell in row
    )


def _without_remark(line: str) -> str:
    return re.sub(r"(?<=\d) +# .*", "", line) if "# " in line and '"' not in line else line


def _delimited(lines: list[str], delimiter: str) -> Any:
    reader = csv.reader((_without_remark(line) + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    start = 0
    for row in reader:
        swallowed = lines[start + 1 : reader.line_num]
        if sum(sum(is_numeric(cell.strip()) for cell in line.split(delimiter)) > 1 for line in swallowed):
            raise csv.Error(f"a quote in its line {start + 1} runs on over rows of numbers")
        yield start, [cell.strip() for cell in row]
        start = reader.line_num


def _aligned(lines: list[str], commented: set[int]) -> Any:
    """Cells divided by spaces. A row with gaps is placed by the columns that the full rows mark out."""
    lines = [_without_remark(line).expandtabs() for line in lines]
    sample = [list(_WORD.finditer(line)) for i, line in enumerate(lines[:2000]) if i not in commented]
    numeric = [row for row in sample if sum(is_numeric(cell[0]) for cell in row) >= max(len(row) / 2, 1)]
    counts = Counter(map(len, numeric))
    width = max((n for n in counts if counts[n] >= len(numeric) / 5), default=max(counts, default=0))
    full = [row for row in numeric if len(row) == width]
    spans = [(min(row[j].start() for row in full), max(row[j].end() for row in full)) for j in range(width)]
    for i, line in enumerate(lines):
        cells = list(_WORD.finditer(line))
        if len(cells) != width:
            phrases = list(_PHRASE.finditer(line))
            if len(phrases) == width or (len(phrases) > width and not any(is_numeric(cell[0]) for cell in cells)):
                cells = phrases
        row = [cell[0].strip('"') for cell in cells]
        if 0 < len(row) < width and "  " in line.rstrip():
            under = [[j for j, (a, b) in enumerate(spans) if cell.start() < b and cell.end() > a] for cell in cells]
            if all(len(columns) == 1 for columns in under) and len({columns[0] for columns in under}) == len(row):
                placed = {columns[0]: cell for columns, cell in zip(under, row, strict=True)}
                row = [placed.get(j, "") for j in range(width)]
        yield i, row
