"""Excel's old .xls workbooks."""

import functools
import io
from typing import Any

import xlrd

from .sheets import Merge, Sheet, SheetContent, number_text, shows_percentage


def xls_sheets(content: bytes) -> dict[str, Sheet]:
    """The worksheets by name."""
    # xlrd prints its remarks on a file's structure, which would spoil --json.
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    return {page.name: Sheet(page.visibility == 0, functools.partial(_content, book, page)) for page in book.sheets()}


def _content(book: Any, page: Any) -> SheetContent:
    return SheetContent(
        rows=((i + 1, [_text(book, cell) for cell in page.row(i)]) for i in range(page.nrows)),
        merges=[Merge(top + 1, bottom, left) for top, bottom, left, _ in page.merged_cells],
        hidden_lines={i + 1 for i, row in page.rowinfo_map.items() if row.hidden},
        hidden_columns={j for j, column in page.colinfo_map.items() if column.hidden},
    )


def _text(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        percentage = number_format is not None and shows_percentage(number_format.format_str or "")
        return number_text(int(cell.value) if cell.value.is_integer() else cell.value, percentage=percentage)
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
