"""OpenDocument's .ods workbooks, as LibreOffice saves them."""

import functools
import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from .cells import MOST_CELLS, SPARE_LINES, too_long
from .sheets import MOST_COLUMNS, Merge, Sheet, SheetContent, number_text, too_wide

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)


def ods_sheets(archive: zipfile.ZipFile, label: str, most_rows: int) -> dict[str, Sheet]:
    """The sheets by name."""
    xml = archive.read("content.xml")
    if xml.count(b"<table:table-cell") > MOST_CELLS / 6:  # each takes a kilobyte once it is parsed
        raise too_long(label, most_rows)
    root = ElementTree.fromstring(xml)
    hiding_styles = {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if any(properties.get(f"{_TABLE}display") == "false" for properties in style)
    }
    return {
        table.attrib[f"{_TABLE}name"]: Sheet(
            table.get(f"{_TABLE}style-name") not in hiding_styles, functools.partial(_content, table, label, most_rows)
        )
        for table in root.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    }


def _count(element: Element, what: str) -> int:
    """Equal neighbours are written once with a count, which for the empty rest of a sheet is a million."""
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _content(table: Element, label: str, most_rows: int) -> SheetContent:
    rows: list[tuple[int, list[str]]] = []
    content = SheetContent(rows)
    column = 0
    for element in table.iter(f"{_TABLE}table-column"):
        end = column + _count(element, "columns-repeated")
        if _is_hidden(element):
            content.hidden_columns.update(range(column, min(end, MOST_COLUMNS)))
        column = end

    line = 1
    for element in table.iter(f"{_TABLE}table-row"):
        lines = range(line, line + _count(element, "rows-repeated"))
        cells = _cells(element, line, content.merges, label)
        if cells:
            if len(rows) + len(lines) > most_rows + SPARE_LINES:
                raise too_long(label, most_rows)
            rows += [(own, cells.copy()) for own in lines]
            if _is_hidden(element):
                content.hidden_lines.update(lines)
        line = lines.stop
    return content


def _cells(row: Element, line: int, merges: list[Merge], label: str) -> list[str]:
    """The texts up to the last cell that holds one. Merged cells are added to `merges`."""
    cells: list[str] = []
    column = 0
    for cell in row:
        end = column + _count(cell, "columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and (text := _text(cell)):
            if end > MOST_COLUMNS:
                raise too_wide(label, line)
            cells += [""] * (column - len(cells)) + [text] * (end - column)
            if (height := _count(cell, "rows-spanned")) > 1:
                merges.append(Merge(line, line + height - 1, column))
        column = end
    return cells


def _text(cell: Element) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    shown = "\n".join(map(_words, cell.iterfind(f"{_TEXT}p"))).strip()
    is_error = shown.startswith(("#", "Err:")) and shown.strip("#")  # some programs give these the value 0
    if kind == "percentage" and not is_error:
        return number_text(float(cell.attrib[f"{_OFFICE}value"]), percentage=True)
    if kind in ("float", "currency") and not is_error:
        return cell.attrib[f"{_OFFICE}value"]  # what is shown is rounded, and has the locale's marks
    if kind == "date":
        return cell.attrib[f"{_OFFICE}date-value"].replace("T", " ")
    return shown or cell.get(f"{_OFFICE}string-value", "")


def _words(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_words(child) + (child.tail or "") for child in element)
