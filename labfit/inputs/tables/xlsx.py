"""Excel's .xlsx workbooks, in their usual and their strict form."""

import functools
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

import openpyxl
from openpyxl.utils import range_boundaries

from ...errors import InputError
from ..files import MEGABYTE
from .cells import MOST_CELLS, SPARE_LINES, too_long
from .sheets import MOST_COLUMNS, Merge, Sheet, SheetContent, number_text, shows_percentage

NEVER_CALCULATED = "a formula that was never calculated (open and save the workbook)"
_SHARED_PART_LIMIT = 10 * MEGABYTE  # strings and styles, which are held in memory whole

# For cells, the strict form differs from the usual one only in its namespaces, and openpyxl knows only the usual.
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMESPACES = {
    _STRICT + b"spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    _STRICT + b"officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}


def xlsx_sheets(archive: zipfile.ZipFile, label: str, most_rows: int) -> dict[str, Sheet]:
    """The worksheets by name."""
    parts = {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}
    _check_size(parts, label, most_rows)
    for strict, usual in _USUAL_NAMESPACES.items():
        parts = {name: xml.replace(strict, usual) for name, xml in parts.items()}

    # A formula's last value and the formula itself cannot be had from one loading.
    values = _load(parts, values=True)
    has_formulas = any(re.search(rb"[<:]f[ >]", xml) for xml in parts.values())
    formulas = _load(parts, values=False) if has_formulas else None
    xml_of = _sheet_parts(parts)
    sheets = {}
    for page in values.worksheets:
        pages = [page, formulas[page.title]] if formulas else [page]
        read = functools.partial(_content, pages, xml_of[page.title])
        sheets[page.title] = Sheet(page.sheet_state == "visible", read)
    return sheets


def _check_size(parts: dict[str, bytes], label: str, most_rows: int) -> None:
    shared = [xml for name, xml in parts.items() if name.endswith((".xml", ".rels")) and "worksheets/" not in name]
    if sum(map(len, shared)) > _SHARED_PART_LIMIT:
        raise InputError(
            f"{label}: unpacks to more than the limit of {_SHARED_PART_LIMIT // MEGABYTE} MB of text and styles. "
            "Save the sheet that you need as CSV."
        )
    cells = sum(xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b"<c/") for xml in parts.values())
    if cells > MOST_CELLS / 3 or any(xml.count(b"</row>") > most_rows + SPARE_LINES for xml in parts.values()):
        raise too_long(label, most_rows)


def _load(parts: dict[str, bytes], *, values: bool) -> Any:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return openpyxl.load_workbook(file, read_only=True, data_only=values, keep_links=False)


def _sheet_parts(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Each sheet's XML, by the sheet's name."""

    def links_of(part: str) -> list[tuple[ElementTree.Element, str]]:
        folder, name = posixpath.split(part)
        links = ElementTree.fromstring(parts[posixpath.join(folder, "_rels", f"{name}.rels")])
        return [(link, posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"]))[1:]) for link in links]

    book = next(part for link, part in links_of("") if link.attrib["Type"].endswith("/officeDocument"))
    part_by_id = {link.attrib["Id"]: part for link, part in links_of(book)}
    found = {}
    for sheet in ElementTree.fromstring(parts[book]).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.attrib.items() if key.endswith("}id")), "")
        found[sheet.attrib["name"]] = parts.get(part_by_id.get(link, ""), b"")
    return found


def _content(pages: list[Any], xml: bytes) -> SheetContent:
    """openpyxl tells of merged and hidden cells only if it holds all in memory, so they are looked up here."""
    content = SheetContent(enumerate(_rows(pages), 1))
    for merge in _tags(xml, "mergeCell"):
        column, first_line, _, last_line = range_boundaries(merge["ref"])
        content.merges.append(Merge(first_line or 1, last_line or 1, (column or 1) - 1))
    line = 0
    for row in _tags(xml, "row"):
        line = int(float(row.get("r", line + 1)))
        if _is_hidden(row, "ht"):
            content.hidden_lines.add(line)
    for columns in _tags(xml, "col"):
        if _is_hidden(columns, "width"):
            content.hidden_columns.update(range(int(columns["min"]) - 1, min(int(columns["max"]), MOST_COLUMNS)))
    return content


def _tags(xml: bytes, name: str) -> Iterator[dict[str, str]]:
    """The attributes of every tag of this name."""
    for tag in re.finditer(rb"<(?:\w+:)?" + name.encode() + rb"(\s[^<>]*)?>", xml):
        yield dict(re.findall(r"""(\w+)\s*=\s*["']([^"']*)""", (tag[1] or b"").decode()))


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in ("1", "true") or attributes.get(size) in ("0", "0.0")


def _rows(pages: list[Any]) -> Iterator[list[str]]:
    for page in pages:
        page.reset_dimensions()  # some programs write wrong ones, which would cut the table short
    for versions in zip(*(page.iter_rows() for page in pages), strict=True):
        yield [_text(cell, written) for cell, written in zip(versions[0], versions[-1], strict=True)]


def _text(cell: Any, written: Any) -> str:
    if cell.value is None:
        uncalculated = written.data_type == "f" and cell.data_type not in ("s", "str")
        return NEVER_CALCULATED if uncalculated else ""
    if cell.data_type == "n":
        return number_text(cell.value, percentage=shows_percentage(cell.number_format))
    return str(cell.value).strip()
