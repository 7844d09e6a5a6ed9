"""One sheet as the form shows it: its cells, with what was read marked on them, and the fields above each column."""

import itertools
import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..quantities.observables import FLUID
from ..reading.cells.grid import cell_at, column_letters
from ..reading.layout.roles import BENCH_ROLES, CONSTANT_ROLES, MEASUREMENT_KEYS
from ..reading.sample_file import ReadSeries
from .state.draft import PLUG_LIST, SPLITS, UNUSED, Column
from .state.draft_reading import PLUG_NAME, ColumnReading, DraftReading
from .state.fields import OF_COLUMN
from .state.sheets import Sheet
from .state.wording import role_name

Options = Mapping[str, Sequence[tuple[str, str]]]  # each one's value and words, by the heading of their part

_MOST_COLUMNS = 60  # that are shown, besides those that are read
_MOST_ROWS, _MOST_CELLS = 300, 4_000
_MOST_CHARACTERS = 60  # of a cell
_ALWAYS_SHOWN = ("role", "unit", "fill", "effective_pressure")


def _options(parts: Mapping[str, Sequence[str]]) -> Options:
    return {heading: [(key, role_name(key)) for key in keys] for heading, keys in parts.items()}


_ROLES = _options(
    {
        "Not a measurement": [UNUSED, SPLITS, FLUID],
        "Of each row": [role.key for role in BENCH_ROLES if not (role.is_constant or role.error_of)],
        "Conditions and constants": [role.key for role in BENCH_ROLES if role.is_constant],
        "Errors": [role.key for role in BENCH_ROLES if role.error_of],
    }
)
_ROLES_IN_LIST = _options({"": [UNUSED, PLUG_NAME, *CONSTANT_ROLES]})


class Input(NamedTuple):
    """A text box, or a menu if it has options."""

    name: str  # its address in the draft, as JSON
    label: str
    value: str
    placeholder: str = ""
    options: Options = {}
    is_hidden: bool = False


class FieldRow(NamedTuple):
    title: str
    inputs: list[Input]
    is_needed: bool  # or else it is shown only on request


class ShownSheet(NamedTuple):
    key: str
    letters: list[str]
    fields: list[FieldRow]
    rows: list[tuple[int, list[tuple[str, str]]]]  # each line's number, and its cells' texts and marks
    more_rows: int


def sheet_shown(reading: DraftReading, sheet: Sheet, chosen: ReadSeries | None) -> ShownSheet:
    grid, read, said = sheet.grid, reading.columns_of(sheet), sheet.said(reading.draft)
    top = grid.rows[:_MOST_ROWS]
    filled = [j for j in range(len(sheet.references)) if any(cell_at(row, j) for row in top)]
    indices = sorted(j for j in {*filled[:_MOST_COLUMNS], *read, *said} if j < len(sheet.references))
    count = min(len(top), _MOST_CELLS // max(len(indices), 1))
    marks = _marks(reading, sheet, chosen, count)
    rows = [
        (line, [(cell_at(row, j)[:_MOST_CHARACTERS], marks.get((line, j), "")) for j in indices])
        for line, row in zip(grid.lines[:count], grid.rows, strict=False)
    ]
    is_list = sheet.use(reading.draft).holds == PLUG_LIST
    by_column = [
        _inputs(sheet, j, said.get(j, Column()), read.get(j, ColumnReading()), is_list=is_list) for j in indices
    ]
    fields = []
    for key, title in {"role": "Read as", **{field.key: field.label for field in OF_COLUMN}}.items():
        inputs = [of_column[key] for of_column in by_column]
        if not is_list or key in ("role", "unit", "where"):
            fields.append(
                FieldRow(title, inputs, key in _ALWAYS_SHOWN or any(one.value or one.placeholder for one in inputs))
            )
    return ShownSheet(sheet.key, [column_letters(j) for j in indices], fields, rows, len(grid.rows) - count)


def _inputs(sheet: Sheet, index: int, said: Column, read: ColumnReading, *, is_list: bool) -> dict[str, Input]:
    """What the user has said is a box's value, and what labfit has found is its grey text."""
    letter = column_letters(index)
    role = read.role if said.role is None or read.role == SPLITS else said.role
    address = ["column", sheet.key, index]
    inputs = {
        "role": Input(
            json.dumps([*address, "role"]), f"Column {letter}", role, "", _ROLES_IN_LIST if is_list else _ROLES
        )
    }
    typed = {"unit": said.unit, "where": said.where, **said.circumstances._asdict()}
    found = {"unit": read.unit, **read.circumstances._asdict()}
    for field in OF_COLUMN:
        name = json.dumps([*address, field.key])
        inputs[field.key] = Input(name, f"{field.title} of column {letter}", typed[field.key], found.get(field.key, ""))
    return inputs


def _marks(reading: DraftReading, sheet: Sheet, chosen: ReadSeries | None, count: int) -> dict[tuple[int, int], str]:
    """By line and column, for the first so many rows: the class of each cell that was read."""
    grid = sheet.grid
    last_line = grid.lines[count - 1]
    own = {id(table) for table in reading.tables.get(chosen.id, ())} if chosen and len(reading.series) > 1 else set()
    places_used = {stated.place for series in reading.series for stated in series.constants.values()}
    marks = {(sheet.header_line, j): "header" for j in range(len(sheet.references))}
    for table in reading.tables_on(sheet):
        kinds = dict.fromkeys(table.indices_read, "label")
        kinds |= {one.index: "measured" if key in MEASUREMENT_KEYS else "given" for key, one in table.columns.items()}
        for line in itertools.takewhile(lambda line: line <= last_line, (table.grid.lines[i] for i in table.rows)):
            marks |= {(line, j): f"{kind} chosen" if id(table) in own else kind for j, kind in kinds.items()}
        for value in table.block.labelled:
            if value.source == grid.label and value.place in places_used and not value.is_from_plug_list:
                line = int(value.cell.rpartition(" ")[2].lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ"))
                marks[line, value.column] = "given"
    return marks
