"""A table with a row of constants for each plug, which `plug_list:` names."""

import difflib
import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..quantities.constants import TABLE_CONSTANTS
from ..quantities.notes import Findings
from .cells.grid import Grid, blanked, cell_at, is_numeric
from .cells.numbers import MISSING, number_and_unit
from .cells.sources import grids_of, is_path
from .columns.one_table import apply_where, with_values
from .columns.series import Series, settle_unit_of_porosity
from .entries import KeysRead, read_keys, within_range
from .layout.assignment import assign_columns, chosen_columns
from .layout.block import NAMES_A_PLUG, Block, Header, Request, column_named, name_of, plain_label
from .layout.contents import with_numbered_rows
from .layout.header_rows import find_table_sheet, header_above_numbers, header_on
from .layout.headers import find_named
from .layout.labelled import with_deviation_beside
from .layout.roles import CONSTANT_ROLES
from .layout.rows import find_rows
from .layout.statements import Labelled, role_and_unit, statements
from .layout.table import Table
from .layout.titles import mentions
from .layout.yaml_lines import flow_text
from .yaml.document import Document
from .yaml.sample_form import PlugListForm
from .yaml.table_form import TO_FILL_IN, headers_asked_for

_NAME = "name"  # under its `columns:`
_ROLES = tuple(CONSTANT_ROLES.values())
_ROWS_SEARCHED = 50  # for the header
_LIKE_A_SLIP = 0.8  # the likeness of two spellings, from 0 to 1
_MOST_NAMES_COMPARED = 300  # for the nearest spelling


class PlugList(NamedTuple):
    """What the list states of each plug, under its cells in the columns of names, as `plain_label` has them."""

    table: Table
    values: dict[tuple[str, ...], list[Labelled]]
    names: dict[tuple[str, ...], str]  # as they are written
    headers: list[str]  # of those columns
    findings: Findings

    @property
    def label(self) -> str:
        return self.table.grid.label


def read_plug_list(file: KeysRead) -> PlugList | None:
    """None if the file names none. Raises InputError if it cannot be read."""
    if file.fields["plug_list"] is None:
        return None
    findings = Findings()
    keys = read_keys(
        replace(file.document, findings=findings).within(file.fields["plug_list"], "plug_list"), PlugListForm
    )
    findings.stop_on_problems()
    grids = within_range(grids_of(keys.fields["data"], keys.document, "data", keys.fields["sheet"]), keys)
    chosen = chosen_columns(keys.fields["columns"], _ROLES, keys.document.place(), [_NAME])
    grids = {name: with_numbered_rows(grid, {}, Findings()) for name, grid in grids.items()}
    request = Request(_ROLES, chosen, keys.fields["where"], place=keys.document.place())

    headers = {name: _header(grid, headers_asked_for(chosen)) for name, grid in grids.items()}
    if not any(headers.values()):
        headers = {name: header_above_numbers(grid, _ROLES) for name, grid in grids.items()}
    sheet, grid, header = find_table_sheet(grids, headers, request, Findings())
    table = assign_columns(Block(grid, header, request, grid, sheet))
    names = _columns_of_names(table, file.fields["series"])
    table.selectors.update(names)
    skipping = Findings()
    find_rows(table, skipping, keep_empty=True)
    findings.problems += skipping.problems  # what else was skipped shows once a plug is missed
    only_named = [i for i, row in enumerate(grid.rows) if i >= table.first_row and not any(blanked(row, names))]
    table.rows = sorted({*table.rows, *only_named} - grid.comments)
    apply_where(table, findings)
    settle_unit_of_porosity(table, findings)
    table = _with_units(table, keys.document)
    findings.stop_on_problems()
    findings.readings.clear()  # each series notes the cells that it takes
    written = [[" ".join(cell.split()) for cell in cells] for cells in zip(*map(table.cells, names), strict=True)]
    plugs = [tuple(map(plain_label, cells)) for cells in written]
    as_written = dict(zip(plugs, map(", ".join, written), strict=True))
    headers_of_names = [cell_at(table.header, j) for j in names]
    return PlugList(table, _values_by_plug(table, plugs), as_written, headers_of_names, findings)


def _header(grid: Grid, asked_for: Sequence[str]) -> Header | None:
    """The first of the rows of words that name the most constants."""
    counts = []
    for row in grid.rows[:_ROWS_SEARCHED]:
        named = sum(1 for cell in row if role_and_unit(cell)) + sum(1 for name in asked_for if find_named(row, name))
        counts.append(0 if any(map(is_numeric, row)) else named)
    return header_on(grid, counts.index(max(counts))) if any(counts) else None


def _columns_of_names(table: Table, series: Sequence[str]) -> list[int]:
    """Those that `series:` names, and any that `columns:` does; or else one headed as a name; or else the first."""
    free = [j for j, header in enumerate(table.header) if table.column_at(j) is None]
    columns = [j for key in series for j in find_named(table.header, key)[:1] if j in free]
    entry = table.request.chosen.get(_NAME)
    if entry and entry.column:
        return list(dict.fromkeys([*columns, column_named(table.block, entry.column, "plug_list")]))
    return columns or [j for j in free if NAMES_A_PLUG.search(table.header[j])][:1] or free[:1] or [0]


def _with_units(table: Table, document: Document) -> Table:
    """Only the columns whose unit is stated, or can be found from all their plugs. A bad cell concerns only its own."""
    converted = with_values(table, Findings())
    known = set(converted.columns)
    for key, column in converted.columns.items():
        if column.unit is None and any(map(is_numeric, table.cells(column.index))):
            known.remove(key)
            usual = [unit or "fraction" for unit in column.role.quantity.usual]
            data = document.data["data"] if is_path(document.data["data"]) else TO_FILL_IN
            setting = flow_text({"data": data, "columns": {key: {"unit": usual[0]}}})
            text = (
                f"{table.grid.label}, {column.name}: its values could be in {' or '.join(usual)}. Give the unit as in "
                f'"plug_list: {setting}".'
            )
            if key == "permeability":  # most models can do without it
                document.findings.note("value-not-used", f"Not used: {text}")
            else:
                document.findings.problems.append(text)
    return converted.using(known)


def _values_by_plug(table: Table, plugs: Sequence[tuple[str, ...]]) -> dict[tuple[str, ...], list[Labelled]]:
    grid = table.grid
    values: dict[tuple[str, ...], list[Labelled]] = {}
    for row, plug in zip(table.rows, plugs, strict=True):
        of_plug = values.setdefault(plug, [])
        for key, column in table.columns.items():
            cell = with_deviation_beside(grid.rows[row], table.header, table.unit_row, column.index)
            if cell.casefold() in MISSING:
                continue
            if table.has_decimal_commas and "." not in cell:
                cell = cell.replace(",", ".")
            unit = column.unit or ("fraction" if column.role.quantity.is_fraction else "")
            found = statements(grid, key, cell, (row, column.index), unit)
            of_plug += [
                value._replace(label=column.written or key, is_from_plug_list=True) for value in found if value.text
            ]
    return values


def add_listed_values(plugs: PlugList, series: Series, other_names: Sequence[str]) -> None:
    """Give the series its plug's values. `other_names` may be its plug's, if no label of its own is."""
    findings = series.findings
    findings.add(plugs.findings)
    names = _names_in_columns(plugs, series)
    match = tuple(map(plain_label, names)) if names else _plug_mentioned(plugs, series, other_names)
    if match not in plugs.values:
        name = ", ".join(names) or name_of(series.labels) or other_names[0]
        written = list(itertools.islice(plugs.names.values(), _MOST_NAMES_COMPARED))
        near = difflib.get_close_matches(name, written, n=1, cutoff=_LIKE_A_SLIP)
        cure = f"The nearest there is '{near[0]}'; if that is meant, spell them alike." if near else "Add it there."
        series.not_listed = f"'{name}' is not in {plugs.label}. {cure}"
        findings.warn("plug-not-listed", series.not_listed)
        return

    values = plugs.values[match]
    _check_listed_once(plugs.names[match], values, findings)
    lacking = [TABLE_CONSTANTS[key].label for key in plugs.table.columns if all(value.key != key for value in values)]
    if lacking:
        series.not_listed = f"{plugs.label} gives no {' or '.join(lacking)} for '{plugs.names[match]}'."
        findings.note("plug-not-listed", series.not_listed)
    first = series.tables[0]
    first.block = replace(first.block, labelled=(*values, *first.block.labelled))


def _names_in_columns(plugs: PlugList, series: Series) -> list[str]:
    """The series' label for each of the list's columns of names: under the same header, or else its plug's name."""
    names = []
    for header in plugs.headers:
        alike = [label for label in series.labels if find_named([label.header], header)]
        of_plug = [label for label in series.labels if label.names_plug and label.header not in plugs.headers]
        names += [label.value for label in (alike or of_plug)[-1:]]
    return names if len(names) == len(plugs.headers) else []


def _plug_mentioned(plugs: PlugList, series: Series, other_names: Sequence[str]) -> tuple[str, ...]:
    """The plug that one of the series' names is, or else the only one that they hold, as 'A1 drying' holds A1."""
    names = [*(label.value for label in series.labels), *other_names]
    found: list[tuple[str, ...]] = [(plain_label(name),) for name in names if (plain_label(name),) in plugs.values]
    mentioned = found[:1] or [plug for plug, text in plugs.names.items() if any(mentions(name, text) for name in names)]
    return mentioned[0] if len(mentioned) == 1 else ()


def _check_listed_once(name: str, values: Sequence[Labelled], findings: Findings) -> None:
    first_of: dict[str, Labelled] = {}
    for value in values:
        first = first_of.setdefault(value.key, value)
        if number_and_unit(first.text)[0] != number_and_unit(value.text)[0] and first.text != value.text:
            findings.problems.append(
                f"{value.place}: plug '{name}' is listed twice. Its {TABLE_CONSTANTS[value.key].label} is {value.text} "
                f"here, but {first.text} in {first.cell}. Remove one row, or correct its name."
            )
            return
