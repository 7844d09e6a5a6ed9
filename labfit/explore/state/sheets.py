"""The sheets of a draft's tables, with the header of each: all that can be shown before anything is understood."""

import functools
import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...errors import InputError
from ...quantities.notes import Findings
from ...reading.cells.areas import cropped, parse_area
from ...reading.cells.grid import Grid, is_number_or_speed
from ...reading.cells.sources import MOST_ROWS, attached_sheets
from ...reading.layout.block import Request
from ...reading.layout.cutting import every_block
from ...reading.layout.roles import BENCH_ROLES, MEASUREMENT_KEYS, SATURATIONS
from ...reading.layout.table import Table
from ...reading.layout.tagged_headers import NamedColumn, named_columns
from ...reading.layout.template import likeliest_header, reference_in
from ...reading.layout.yaml_lines import AUTO
from .draft import MEASUREMENTS, PLUG_LIST, Column, Draft, SheetUse

_MOST_KEPT = 256  # sheets whose header need not be looked for again
_PDF = b"%PDF-"  # which may well go on as plain text


@dataclass(frozen=True, eq=False)
class Sheet:
    """One of a workbook's, a whole file of text, or some cells of either."""

    file: str
    name: str  # empty for text
    grid: Grid
    header_line: int  # or 0, if it has none
    references: list[str]  # what `columns:` calls each column: its header, or else its letter
    named: Mapping[int, NamedColumn]  # the columns whose headers name a role, by index
    within: Grid  # the cells that the user has given, or else all
    key: str  # 'FILE/SHEET'. A further table on the sheet has '/2' after that, and so on

    @functools.cached_property
    def stacked(self) -> int:
        """How many series `series: auto` finds in it one below the other. That takes a pass over all its rows."""
        try:
            blocks = every_block({self.name: self.within}, Request(series=(AUTO,)), Findings())
        except InputError:
            return 1
        return max(Counter(columns for columns, _ in {(block.columns, block.titles) for block in blocks}).values())

    def use(self, draft: Draft) -> SheetUse:
        return draft.sheets.get(self.key, SheetUse())

    def said(self, draft: Draft) -> dict[int, Column]:
        """What the user has said of its columns, by index."""
        columns = draft.listed_columns if self.use(draft).holds == PLUG_LIST else draft.columns
        return {j: columns[reference] for j, reference in enumerate(self.references) if reference in columns}

    def roles(self, draft: Draft) -> dict[int, str]:
        """By index: those that the user has given, and for the other columns those that their headers name."""
        given = {j: column.role for j, column in self.said(draft).items() if column.role is not None}
        return {j: column.role.key for j, column in self.named.items()} | given

    def has_measurement(self, draft: Draft) -> bool:
        return not MEASUREMENT_KEYS.isdisjoint(self.roles(draft).values())

    def has_saturation(self, draft: Draft) -> bool:
        return not set(SATURATIONS).isdisjoint(self.roles(draft).values())

    def is_source_of(self, table: Table) -> bool:
        return table.grid.label == self.grid.label


def sheets_of(draft: Draft) -> list[Sheet]:
    """Those that hold any number. Raises InputError for a file that has none, or cannot be read."""
    sheets = []
    for file, content in draft.tables.items():
        for name in _names_of_sheets(file, content):
            first = f"{file}/{name}"
            keys = [first, *(key for key in draft.sheets if key.startswith(f"{first}/"))]
            sheets += [_sheet(file, content, name, key, draft.sheets.get(key, SheetUse()).range) for key in keys]
    return sheets


def key_of_another(sheet: Sheet, draft: Draft) -> str:
    """That which a further table on this sheet would have."""
    keys = (f"{sheet.file}/{sheet.name}/{number}" for number in itertools.count(2))
    return next(key for key in keys if key not in draft.sheets)


def holding(contents: str, sheets: Sequence[Sheet], draft: Draft) -> list[Sheet]:
    """Those that are said to hold MEASUREMENTS, or a PLUG_LIST."""
    return [sheet for sheet in sheets if sheet.use(draft).holds == contents]


def tables_among(sheets: Sequence[Sheet], draft: Draft) -> list[Sheet]:
    """Those that are to be read. Beside a sheet with saturations, one without is only a calibration or a summary."""
    in_use = holding(MEASUREMENTS, sheets, draft)
    measured = [sheet for sheet in in_use if sheet.has_measurement(draft)]
    saturated = [sheet for sheet in measured if sheet.has_saturation(draft)]
    meant = {sheet.key for sheet in saturated} | draft.sheets.keys()
    for sheet in measured:
        is_described = any(any(column.circumstances) for column in sheet.said(draft).values())
        if is_described or all(other.file != sheet.file for other in saturated):
            meant.add(sheet.key)
    return [sheet for sheet in in_use if sheet.key in meant] or in_use


def _grids(file: str, content: bytes) -> dict[str, Grid]:
    return attached_sheets(file, content, (None,), MOST_ROWS)[0][None]


def _names_of_sheets(file: str, content: bytes) -> list[str]:
    grids = {} if content.startswith(_PDF) else _grids(file, content)
    names = [name for name, grid in grids.items() if any(is_number_or_speed(cell) for row in grid.rows for cell in row)]
    if not names:
        raise InputError(f"{file}: this holds no table of numbers. Hand over a workbook or a CSV file.")
    return names


@functools.lru_cache(maxsize=_MOST_KEPT)
def _sheet(file: str, content: bytes, name: str, key: str, cells: str) -> Sheet:
    whole = within = _grids(file, content)[name]
    try:
        if cells.strip():
            within = cropped(whole, {cells: parse_area(cells.strip())}, "")
    except (ValueError, InputError):  # which the reader will report
        within = whole
    header = likeliest_header(within)
    written, names = (header.written, header.names) if header else ([], [])
    references = [reference_in(written, j) for j in range(whole.width)]
    named = {column.position: column for column in named_columns(names, BENCH_ROLES, {})}
    return Sheet(file, name, whole, within.lines[header.rows[-1]] if header else 0, references, named, within, key)
