"""Reads OpenDocument's .ods workbooks, as LibreOffice saves them."""

import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from .grid import MOST_CELLS, SPARE_LINES, too_long
from .sheets import MOST_COLUMNS, Book, Merge, SheetContent, number_text, too_wide, unpacked

_MOST_ODS_CELLS = MOST_CELLS // 6  # each takes a kilobyte once it is parsed

# ElementTree writes a name's namespace before it, in braces.
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_WHITE_SPACE_TAGS = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
_MANUAL_CALCULATION = re.compile(rb'"AutoCalculate"[^<>]*>false<')


def ods_sheets(archive: zipfile.ZipFile, label: str, most_rows: int) -> Book:
    """The sheets of an .ods file."""
    parts = unpacked(archive, ["content.xml", "settings.xml"], label)
    xml = parts["content.xml"]
    if xml.count(b"<table:table-cell") > _MOST_ODS_CELLS:
        raise too_long(label, most_rows)
    may_be_stale = b":formula=" in xml and _MANUAL_CALCULATION.search(parts.get("settings.xml", b"")) is not None
    root = ElementTree.fromstring(xml)
    hiding_styles = {style.get(f"{_STYLE}name") for style in root.iter(f"{_STYLE}style") if _hides_its_sheet(style)}
    elements = root.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    tables = {table.attrib[f"{_TABLE}name"]: table for table in elements}

    def read(names: Sequence[str]) -> list[SheetContent]:
        return [replace(_content(tables[name], label, most_rows), may_be_stale=may_be_stale) for name in names]

    return Book({name: table.get(f"{_TABLE}style-name") not in hiding_styles for name, table in tables.items()}, read)


def _hides_its_sheet(style: Element) -> bool:
    return any(properties.get(f"{_TABLE}display") == "false" for properties in style)


def _count(element: Element, what: str) -> int:
    """How many rows or columns the element stands for.

    Equal neighbours are written once with a count, which for the empty rest of a sheet is a million.
    """
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _content(table: Element, label: str, most_rows: int) -> SheetContent:
    rows: list[tuple[int, list[str]]] = []
    content = SheetContent(rows, hidden_columns=_hidden_columns(table))
    first_line = 1
    for element in table.iter(f"{_TABLE}table-row"):
        lines = range(first_line, first_line + _count(element, "rows-repeated"))
        cells = _row_texts(element, first_line, content.merges, label)
        if cells:
            if len(rows) + len(lines) > most_rows + SPARE_LINES:
                raise too_long(label, most_rows)
            rows += [(line, cells.copy()) for line in lines]
            if _is_hidden(element):
                content.hidden_lines.update(lines)
        first_line = lines.stop
    return content


def _hidden_columns(table: Element) -> set[int]:
    hidden: set[int] = set()
    start = 0
    for element in table.iter(f"{_TABLE}table-column"):
        stop = start + _count(element, "columns-repeated")
        if _is_hidden(element):
            hidden.update(range(start, min(stop, MOST_COLUMNS)))
        start = stop
    return hidden


def _row_texts(row: Element, line: int, merges: list[Merge], label: str) -> list[str]:
    """The texts up to the last cell that holds one. Merged cells are added to `merges`."""
    texts: list[str] = []
    stop = 0
    for cell in row:
        start = stop
        stop += _count(cell, "columns-repeated")
        if cell.tag != f"{_TABLE}table-cell":  # it is covered by a merged cell
            continue
        text = _cell_text(cell)
        if not text:
            continue
        if stop > MOST_COLUMNS:
            raise too_wide(label, line)
        texts += [""] * (start - len(texts))
        texts += [text] * (stop - start)
        height = _count(cell, "rows-spanned")
        if height > 1:
            merges.append(Merge(line, line + height - 1, start))
    return texts


def _cell_text(cell: Element) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    shown = "\n".join(_text_within(paragraph) for paragraph in cell.iterfind(f"{_TEXT}p")).strip()
    # Some programs give an error the value 0. A number may show as #3 too, or as ### if its column is narrow.
    is_error = shown.startswith("Err:") or (shown.startswith("#") and any(letter.isalpha() for letter in shown))
    if kind == "percentage" and not is_error:
        return number_text(float(cell.attrib[f"{_OFFICE}value"]), percentage=True)
    if kind in ("float", "currency") and not is_error:
        return cell.attrib[f"{_OFFICE}value"]  # what is shown is rounded, and has the locale's marks
    if kind == "date":
        return cell.attrib[f"{_OFFICE}date-value"].replace("T", " ")
    return shown or cell.get(f"{_OFFICE}string-value", "")


def _text_within(element: Element) -> str:
    if element.tag in _WHITE_SPACE_TAGS:
        return " "
    text = element.text or ""
    for child in element:
        text += _text_within(child) + (child.tail or "")
    return text
