"""Reads Excel's .xlsx workbooks, in their usual and their strict form.

Such a file is a zip archive of XML files, which the format calls parts. openpyxl reads the cells. It tells of merged
and hidden ones only if it holds the whole workbook in memory, so those are looked up in the XML here.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple
from xml.etree import ElementTree

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import range_boundaries

from ...errors import InputError
from ...files import MEGABYTE
from .grid import MOST_CELLS, SPARE_LINES, too_long
from .sheets import MOST_COLUMNS, Book, Merge, SheetContent, number_text, shows_percentage, unpacked

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

_NEVER_CALCULATED = "a formula that was never calculated (open and save the workbook)"
_SHARED_PART_LIMIT = 10 * MEGABYTE  # strings and styles, which are held in memory whole
_MOST_XLSX_CELLS = MOST_CELLS // 3  # they are much slower to read than those of text

# For cells, the strict form differs from the usual one only in its namespaces, and openpyxl knows only the usual.
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMESPACES = {
    _STRICT + b"spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    _STRICT + b"officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}
_FORMULA_TAG = re.compile(rb"[<:]f[ >]")  # <f>, or <x:f t="shared">
_VALUE_OF_FORMULA = re.compile(rb"(</f>|<f\s[^<>]*/>)\s*<v>([^<]+)</v>")
_ASKS_FOR_CALCULATION = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_EMPTY_FILL, _PLAIN_FILL = b"<fill/>", b"<fill><patternFill/></fill>"  # openpyxl refuses the first
_ESCAPED_CONTROL = re.compile("_x00[01][0-9A-F]_")  # as Excel saves the carriage return of a line break
_ATTRIBUTE = re.compile(r"""(\w+)\s*=\s*["']([^"']*)""")  # such as hidden="1"
_NAMES_OF_RANGES = re.compile(rb"<(\w+:)?definedNames>.*?definedNames>", re.S)  # they count on the sheets left out
_MANUAL_CALCULATION = re.compile(rb"""calcMode=["']manual""")


class _Link(NamedTuple):
    """A reference from one part of the archive to another."""

    kind: str  # such as 'worksheet' or 'styles'
    target: str  # the other part's name


def xlsx_sheets(archive: zipfile.ZipFile, label: str, most_rows: int) -> Book:
    """The worksheets of an .xlsx file. Its charts, pictures and other sheets are never unpacked."""
    if _part_with_links("") not in archive.NameToInfo:  # nothing says which parts are needed, so all of them count
        unpacked(archive, archive.namelist(), label)
    book = next(link.target for link in _links_from("", archive, label).values() if link.kind == "officeDocument")
    links = _links_from(book, archive, label)
    is_visible, part_of_sheet = {}, {}
    for sheet in ElementTree.fromstring(unpacked(archive, [book], label)[book]).iterfind("{*}sheets/{*}sheet"):
        link = links.get(next((value for key, value in sheet.attrib.items() if key.endswith("}id")), ""))
        if link and link.kind != "chartsheet" and link.target in archive.NameToInfo:
            is_visible[sheet.attrib["name"]] = sheet.get("state", "visible") == "visible"
            part_of_sheet[sheet.attrib["name"]] = link.target
    for_every_sheet = ["[Content_Types].xml", book, _part_with_links(book), "xl/styles.xml"]
    for_every_sheet += [link.target for link in links.values() if link.kind in ("styles", "sharedStrings")]

    def read(names: Sequence[str]) -> list[SheetContent]:
        wanted = {name: part_of_sheet[name] for name in names}
        parts = unpacked(archive, [*for_every_sheet, *wanted.values()], label)
        _check_size(parts, set(wanted.values()), label, most_rows)
        return _contents(parts, wanted, is_manual=_MANUAL_CALCULATION.search(parts[book]) is not None)

    return Book(is_visible, read)


def _part_with_links(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _links_from(part: str, archive: zipfile.ZipFile, label: str) -> dict[str, _Link]:
    """By their ids."""
    name = _part_with_links(part)
    links = {}
    for element in ElementTree.fromstring(unpacked(archive, [name], label)[name]):
        path = posixpath.join("/", posixpath.dirname(part), element.attrib["Target"])  # it may be relative or not
        kind = posixpath.basename(element.attrib["Type"])
        links[element.attrib["Id"]] = _Link(kind, posixpath.normpath(path).removeprefix("/"))
    return links


def _contents(parts: dict[str, bytes], part_of_sheet: dict[str, str], *, is_manual: bool) -> list[SheetContent]:
    parts = {name: _NAMES_OF_RANGES.sub(b"", xml) if b"definedNames" in xml else xml for name, xml in parts.items()}
    for strict, usual in _USUAL_NAMESPACES.items():
        parts = {name: xml.replace(strict, usual) for name, xml in parts.items()}
    parts = {name: xml.replace(_EMPTY_FILL, _PLAIN_FILL) for name, xml in _without_placeholders(parts).items()}

    # A formula's last value and the formula itself cannot be had from one loading.
    with_formulas = {name for name, part in part_of_sheet.items() if _FORMULA_TAG.search(parts[part])}
    values = _load(parts, values=True)
    formulas = _load(parts, values=False) if with_formulas else {}
    contents = []
    for name, part in part_of_sheet.items():
        xml, has_formulas = parts[part], name in with_formulas
        rows = enumerate(_rows(values[name], formulas[name] if has_formulas else None), 1)
        may_be_stale = is_manual and has_formulas
        contents.append(SheetContent(rows, _merges(xml), _hidden_lines(xml), _hidden_columns(xml), may_be_stale))
    return contents


def _without_placeholders(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Programs that cannot calculate, such as XlsxWriter, save 0 for every formula and leave the rest to Excel."""
    if not any(_ASKS_FOR_CALCULATION.search(xml) for xml in parts.values()):
        return parts
    if any(value != b"0" for xml in parts.values() for _, value in _VALUE_OF_FORMULA.findall(xml)):
        return parts
    return {name: _VALUE_OF_FORMULA.sub(rb"\1", xml) for name, xml in parts.items()}


def _check_size(parts: dict[str, bytes], sheets: set[str], label: str, most_rows: int) -> None:
    shared = [xml for name, xml in parts.items() if name not in sheets]
    if sum(len(xml) for xml in shared) > _SHARED_PART_LIMIT:
        raise InputError(
            f"{label}: unpacks to more than the limit of {_SHARED_PART_LIMIT // MEGABYTE} MB of text and styles. "
            "Save the sheet that you need as CSV."
        )
    cell_count = sum(xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b"<c/") for xml in parts.values())
    has_long_sheet = any(xml.count(b"</row>") > most_rows + SPARE_LINES for xml in parts.values())
    if cell_count > _MOST_XLSX_CELLS or has_long_sheet:
        raise too_long(label, most_rows)


def _load(parts: dict[str, bytes], *, values: bool) -> dict[str, "ReadOnlyWorksheet"]:
    """The sheets by name. A formula's cell holds its last value if `values` is set, and otherwise the formula."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    book = openpyxl.load_workbook(file, read_only=True, data_only=values, keep_links=False)
    return {page.title: page for page in book.worksheets}


def _merges(xml: bytes) -> list[Merge]:
    merges = []
    for tag in _tags(xml, "mergeCell"):
        # A range of whole columns has None for its lines, and one of whole rows for its columns.
        column_number, first_line, _, last_line = range_boundaries(tag["ref"])
        merges.append(Merge(first_line or 1, last_line or 1, (column_number or 1) - 1))
    return merges


def _hidden_lines(xml: bytes) -> set[int]:
    hidden = set()
    line = 0
    for tag in _tags(xml, "row"):
        line = int(float(tag.get("r", line + 1)))  # a row need not state its number, and may state it as 2.0
        if _is_hidden(tag, size_attribute="ht"):
            hidden.add(line)
    return hidden


def _hidden_columns(xml: bytes) -> set[int]:
    hidden: set[int] = set()
    for tag in _tags(xml, "col"):  # each is for a range of columns, which count from 1
        if _is_hidden(tag, size_attribute="width"):
            hidden.update(range(int(tag["min"]) - 1, min(int(tag["max"]), MOST_COLUMNS)))
    return hidden


def _tags(xml: bytes, name: str) -> Iterator[dict[str, str]]:
    """The attributes of every tag of this name, such as <row r="2"> or <x:row>."""
    for tag in re.finditer(rb"<(?:\w+:)?" + name.encode() + rb"(\s[^<>]*)?>", xml):
        attributes = tag[1] or b""
        yield dict(_ATTRIBUTE.findall(attributes.decode()))


def _is_hidden(attributes: dict[str, str], *, size_attribute: str) -> bool:
    return attributes.get("hidden") in ("1", "true") or attributes.get(size_attribute) in ("0", "0.0")


def _rows(values: "ReadOnlyWorksheet", formulas: "ReadOnlyWorksheet | None") -> Iterator[list[str]]:
    """The texts of each row. `formulas` is the same sheet loaded with its formulas, if the workbook has any."""
    values.reset_dimensions()  # some programs write wrong ones, which would cut the table short
    if formulas is None:
        for row in values.iter_rows():
            yield [_cell_text(cell, as_written=cell) for cell in row]
        return
    formulas.reset_dimensions()
    for row, written_row in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        yield [_cell_text(cell, as_written) for cell, as_written in zip(row, written_row, strict=True)]


def _cell_text(cell: ReadOnlyCell, as_written: ReadOnlyCell) -> str:
    if cell.value is None:
        is_formula = as_written.data_type == "f"
        gave_empty_text = cell.data_type in ("s", "str")
        if is_formula and not gave_empty_text:
            return _NEVER_CALCULATED
        return ""
    if cell.data_type == "n":
        return number_text(cell.value, percentage=shows_percentage(cell.number_format))
    return _ESCAPED_CONTROL.sub(" ", str(cell.value)).strip()
