"""Reads Excel's old .xls workbooks."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace

import xlrd

from .sheets import Book, Merge, SheetContent, number_text, shows_percentage

_VISIBLE = 0  # xlrd's 1 and 2 are "hidden" and "very hidden"
# The record that turns automatic calculation off, beside the one that counts its iterations. xlrd reads neither.
_MANUAL_CALCULATION = re.compile(rb"\x0d\0\x02\0\0\0\x0c\0\x02\0|\x0c\0\x02\0..\x0d\0\x02\0\0\0", re.S)


def xls_sheets(content: bytes) -> Book:
    """The worksheets of an .xls file."""
    # xlrd prints its remarks on a file's structure, which would spoil --json.
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    is_manual = _MANUAL_CALCULATION.search(content) is not None

    def read(names: Sequence[str]) -> list[SheetContent]:
        return [replace(_content(book, book.sheet_by_name(name)), may_be_stale=is_manual) for name in names]

    return Book({page.name: page.visibility == _VISIBLE for page in book.sheets()}, read)


def _content(book: xlrd.Book, page: xlrd.sheet.Sheet) -> SheetContent:
    # xlrd counts rows from 0, and its ranges stop before their end.
    rows = (_row_texts(book, page.row(i)) for i in range(page.nrows))
    return SheetContent(
        rows=enumerate(rows, 1),
        merges=[Merge(top + 1, bottom, left) for top, bottom, left, _ in page.merged_cells],
        hidden_lines={i + 1 for i, row in page.rowinfo_map.items() if row.hidden},
        hidden_columns={j for j, column in page.colinfo_map.items() if column.hidden},
    )


def _row_texts(book: xlrd.Book, row: list[xlrd.sheet.Cell]) -> list[str]:
    return [_cell_text(book, cell) for cell in row]


def _cell_text(book: xlrd.Book, cell: xlrd.sheet.Cell) -> str:
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        percentage = number_format is not None and shows_percentage(number_format.format_str or "")
        number = cell.value
        if number.is_integer():  # the format holds only floats, and a label such as 2 must not become 2.0
            number = int(number)
        return number_text(number, percentage=percentage)
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        except OverflowError:
            return "#VALUE!"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    return str(cell.value).strip()
