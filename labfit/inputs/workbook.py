"""The sheets of an .xlsx workbook as cells of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ..errors import InputError, unknown
from .cells import MOST_CELLS, SHEET_ERROR, SPARE_LINES, Grid, too_long
from .files import MEGABYTE

UNPACKED_LIMIT = 100 * MEGABYTE
_SHARED_PART_LIMIT = 10 * MEGABYTE  # strings and styles, which are held in memory whole
_MOST_COLUMNS = 700


def grids_from_workbook(content: bytes, label: str, sheet: str | None, most_rows: int) -> dict[str, Grid]:
    """The named sheet, or all the visible ones."""
    import openpyxl

    try:
        has_formulas = _inspect(content, label, most_rows)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            books = [
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)
                for values in ([True, False] if has_formulas else [True])
            ]
            names = [page.title for page in books[0].worksheets]
            if sheet is None:
                names = [page.title for page in books[0].worksheets if page.sheet_state == "visible"]
            elif sheet in names:
                names = [sheet]
            elif sheet.isdecimal() and 1 <= int(sheet) <= len(names):
                names = [names[int(sheet) - 1]]
            else:
                raise InputError(f"{label}: {unknown('sheet', sheet, names)}")
            return {
                name: _grid([book[name] for book in books], f"{label}, sheet '{name}'", most_rows) for name in names
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML and zip readers raise
        raise InputError(f"{label}: not a readable .xlsx workbook ({error}). Save it again as .xlsx or CSV.") from None


def _inspect(content: bytes, label: str, most_rows: int) -> bool:
    """Refuses what would take too long or too much memory to open. Says whether any cell holds a formula."""
    has_formulas = False
    cells = 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        shared = [
            part for part in parts if part.filename.endswith((".xml", ".rels")) and "worksheets/" not in part.filename
        ]
        if sum(p.file_size for p in parts) > UNPACKED_LIMIT or sum(p.file_size for p in shared) > _SHARED_PART_LIMIT:
            raise InputError(
                f"{label}: unpacks to more than the limit of {UNPACKED_LIMIT // MEGABYTE} MB, or "
                f"{_SHARED_PART_LIMIT // MEGABYTE} MB of text and styles. Save the sheet that you need as CSV."
            )
        for part in parts:
            xml = archive.read(part)
            if b"<!ENTITY" in xml:
                raise InputError(f"{label}: holds XML entities, which no spreadsheet writes. Save it again as .xlsx.")
            cells += xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b"<c/")
            if xml.count(b"</row>") > most_rows + SPARE_LINES or cells > MOST_CELLS / 3:
                raise too_long(label, most_rows)
            has_formulas = has_formulas or re.search(rb"[<:]f[ >]", xml) is not None
    return has_formulas


def _grid(pages: list[Any], label: str, most_rows: int) -> Grid:
    grid = Grid(label, [], [], layout="sheet")
    cells = 0  # empty ones too, since openpyxl walks through them
    for line, row in enumerate(_rows(pages), 1):
        if any(row[_MOST_COLUMNS:]):
            raise InputError(
                f"{label}, row {line}: more than the limit of {_MOST_COLUMNS} columns. Delete the unused ones."
            )
        cells += len(row)
        row = row[:_MOST_COLUMNS]
        if line > 1_048_576 or cells > MOST_CELLS or len(grid.rows) > most_rows + SPARE_LINES:
            raise too_long(label, most_rows)
        if any(row):
            if re.match(f"(?!{SHEET_ERROR})#", next(filter(None, row))):
                grid.comments.add(len(grid.rows))
            grid.rows.append(row)
            grid.lines.append(line)
    return grid


def _rows(pages: list[Any]) -> Iterator[list[str]]:
    for page in pages:
        page.reset_dimensions()  # some programs write wrong ones, which would cut the table short
    for versions in zip(*(page.iter_rows() for page in pages), strict=True):
        yield [_text(cell, written) for cell, written in zip(versions[0], versions[-1], strict=True)]


def _text(cell: Any, written: Any) -> str:
    if cell.value is None:
        uncalculated = written.data_type == "f" and cell.data_type not in ("s", "str")
        return "a formula that was never calculated (open and save the workbook)" if uncalculated else ""
    if cell.data_type == "n" and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{100 * cell.value:.15g}%"
    return str(cell.value).strip()
