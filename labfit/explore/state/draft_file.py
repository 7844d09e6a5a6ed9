"""Writes a draft as the keys of a sample file. Whatever the page reads, it reads from those."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...errors import InputError
from ...quantities.notation import split_number
from ...quantities.notes import Findings
from ...quantities.observables import FLUID
from ...reading.cells.grid import column_letters
from ...reading.layout.meanings import title_in
from ...reading.layout.roles import MEASUREMENT_KEYS
from ...reading.layout.yaml_lines import AUTO
from ...reading.yaml.document import parse_yaml
from ...reading.yaml.table_form import NO_COLUMN
from ...words import listed
from .draft import PLUG_LIST, SPLITS, UNUSED, Circumstances, Column, Draft, SheetUse
from .fields import BY_VALUES, FIELDS, MIXTURE
from .sheets import Sheet, holding, tables_among

Keys = dict[str, Any]

_ASKED_FOR = ("porosity", "mineral", "liquid", "gas")  # written even if blank, so that the messages say "blank"
_OF_THE_TABLE = ("sw",)  # among the entries


def table_keys(draft: Draft, sheets: Sequence[Sheet], series: Sequence[str]) -> Keys:
    """Those that say what is where, with these under `series:`. Raises InputError if the draft contradicts itself."""
    keys = _measurements(draft, sheets, is_auto=AUTO in series)
    keys["series"] = list(series)  # with even an empty one, the table is searched for its constants
    keys |= {key: draft.entries[key].strip() for key in _OF_THE_TABLE if draft.entries.get(key, "").strip()}
    fluids = _fluids(draft)
    if fluids:
        keys["fluids"] = fluids
    lists = holding(PLUG_LIST, sheets, draft)
    if len(lists) > 1:
        raise InputError(f"{lists[0].grid.label} and {lists[1].grid.label} are both lists of plugs. Keep one.")
    for sheet in lists:
        keys["plug_list"] = _cells(sheet, sheet.use(draft)) | _columns_and_rows(sheet, draft, sheet.said(draft))
    return keys


class _Layout(NamedTuple):
    """What is said of one sheet's columns."""

    sheet: Sheet
    shared: Keys  # the `columns:` and `where:` of all its blocks
    blocks: Mapping[Circumstances, Keys]  # each one's own `columns:`. There are none if it needs none


def _measurements(draft: Draft, sheets: Sequence[Sheet], *, is_auto: bool) -> Keys:
    """`blocks:` are written only where they are needed, since the reader guesses less under them."""
    tables = tables_among(sheets, draft)
    if not tables:
        raise InputError("No table holds measurements. Say which does, under “Holds”.")
    layouts = [_layout(sheet, draft) for sheet in tables]
    are_alike = all(layout.shared == layouts[0].shared for layout in layouts)
    shared = layouts[0].shared if are_alike else {}
    titles = [_title(sheet, tables, draft) if is_auto else "" for sheet in tables]

    files = list(dict.fromkeys(sheet.file for sheet in tables))
    are_whole_files = all(sheet.use(draft) == SheetUse() for sheet in sheets if sheet.file in files)
    # The reader stacks files by itself, but not sheets; and it gives a lone table no name.
    stacks_sheets = draft.series is not None and not is_auto and len(tables) > len(files)
    needs_blocks = any(layout.blocks for layout in layouts) or stacks_sheets or (len(tables) == 1 and titles[0])
    if are_alike and are_whole_files and not needs_blocks:
        return {"data": files[0] if len(files) == 1 else files} | shared

    blocks = []
    for (sheet, own, by_circumstances), title in zip(layouts, titles, strict=True):
        use = sheet.use(draft)
        if are_alike:
            own = {}
        elif not by_circumstances:
            own = _with_every_measurement(own, sheet, draft)
        for said, columns in by_circumstances.items() or [(Circumstances(), {})]:
            block = _block(said, use, title) | (_cells(sheet, use) if len(tables) > 1 else {}) | own
            if columns:
                block["columns"] = own.get("columns", {}) | columns
            if is_auto and (block.keys() & {"name", "columns"}) and sheet.stacked > 1:
                raise InputError(
                    f"{sheet.grid.label}: its {sheet.stacked} tables would be joined into one. Type the same "
                    "above all its measurements; or give the first table's “Cells”, and then “Another table's cells”."
                )
            blocks.append(block)
    keys = (_cells(tables[0], tables[0].use(draft)) if len(tables) == 1 else {}) | shared
    return keys | ({"blocks": blocks} if any(blocks) else {})


def _layout(sheet: Sheet, draft: Draft) -> _Layout:
    """Measurements in the same circumstances are a block. Any other column is of those that agree with its own."""
    said = {
        j: replace(column, circumstances=Circumstances(*map(str.strip, column.circumstances)))
        for j, column in sheet.said(draft).items()
    }
    measured = {j: column for j, column in said.items() if column.role in MEASUREMENT_KEYS}
    beside = {
        j: column
        for j, column in said.items()
        if j not in measured and column.role not in (None, UNUSED, SPLITS) and any(column.circumstances)
    }
    groups: dict[Circumstances, dict[int, Column]] = {}
    for j, column in measured.items():
        groups.setdefault(column.circumstances, {})[j] = column
    if not beside and not any(map(any, groups)):
        return _Layout(sheet, _columns_and_rows(sheet, draft, said), {})

    for j, column in beside.items():
        its_groups = [group for of_group, group in groups.items() if _agree(column.circumstances, of_group)]
        if not its_groups:
            raise InputError(
                f"{sheet.grid.label}: no measurement has what is typed above column {column_letters(j)}. Type it above "
                "the velocities too, or clear it."
            )
        for group in its_groups:
            group[j] = column
    if len(groups) == 1 and sheet.stacked > 1:  # a block that names no column leaves them apart
        return _Layout(sheet, _columns_and_rows(sheet, draft, said), {next(iter(groups)): {}})
    # A column's `where` picks the rows of all.
    others = {j: Column(where=column.where) if j in measured or j in beside else column for j, column in said.items()}
    blocks = {of_group: _columns_and_rows(sheet, draft, group)["columns"] for of_group, group in groups.items()}
    return _Layout(sheet, _columns_and_rows(sheet, draft, others), blocks)


def _agree(some: Circumstances, whole: Circumstances) -> bool:
    return all(text in ("", other) for text, other in zip(some, whole, strict=True))


def _columns_and_rows(sheet: Sheet, draft: Draft, said: Mapping[int, Column]) -> Keys:
    """`columns:` and `where:`, for these of a sheet's columns."""
    columns: Keys = {}
    for j, column in said.items():
        if column.role is None or column.role in (UNUSED, SPLITS):
            continue
        if column.role in columns:
            twins = [column_letters(other) for other, one in said.items() if one.role == column.role]
            raise InputError(
                f"{sheet.grid.label}: columns {listed(twins)} are read as the same thing. Give each its own Sw, fluid, "
                "pressure or series; or set one to “not used”."
            )
        unit = column.unit.strip()
        columns[column.role] = {"column": sheet.references[j], "unit": unit} if unit else sheet.references[j]

    plainly_named = _plainly_named(sheet, draft)
    for column in (column for column in said.values() if column.role in (UNUSED, SPLITS) and column.declined):
        others = [sheet.references[j] for j, role in plainly_named.items() if role == column.declined]
        if len(others) < 2:
            columns.setdefault(column.declined, others[0] if others else NO_COLUMN)
    where = {sheet.references[j]: column.where.strip() for j, column in said.items() if column.where.strip()}
    return {key: value for key, value in (("columns", columns), ("where", where)) if value}


def _plainly_named(sheet: Sheet, draft: Draft) -> dict[int, str]:
    """The roles of the columns that are left to their headers, if those say no more than that."""
    given = {j for j, column in sheet.said(draft).items() if column.role is not None}
    return {j: column.role.key for j, column in sheet.named.items() if not column.tag and j not in given}


def _with_every_measurement(keys: Keys, sheet: Sheet, draft: Draft) -> Keys:
    """A block that names one measurement reads no other, so it has to name them all."""
    columns = keys.get("columns", {})
    if MEASUREMENT_KEYS.isdisjoint(columns):
        return keys
    named = {role: sheet.references[j] for j, role in _plainly_named(sheet, draft).items() if role in MEASUREMENT_KEYS}
    return keys | {"columns": named | columns}


def _cells(sheet: Sheet, use: SheetUse) -> Keys:
    keys = {"data": sheet.file, "sheet": sheet.name, "range": use.range.strip()}
    return {key: text for key, text in keys.items() if text}


def _title(sheet: Sheet, tables: Sequence[Sheet], draft: Draft) -> str:
    """What tells it from the others, as `series: auto` has it. The last one left keeps the name that its plug had."""
    stem = sheet.file.rpartition(".")[0]
    if len(tables) == 1:
        plugs = {name.partition(", ")[0] for name in draft.by_plug}
        return next((name for name in (sheet.name, stem) if name in plugs), "")
    of_file = [other for other in tables if other.file == sheet.file]
    is_only_a_pressure = title_in([sheet.name]) and not sheet.has_saturation(draft)
    words = [
        stem if len(of_file) < len(tables) else "",
        sheet.name if any(other.name != sheet.name for other in of_file) and not is_only_a_pressure else "",
        sheet.use(draft).range.strip() if sum(other.name == sheet.name for other in of_file) > 1 else "",
    ]
    return " ".join(filter(None, words))


def _block(said: Circumstances, use: SheetUse, title: str) -> Keys:
    """What is said of a column wins over what is said of its sheet."""
    fill = said.fill or use.fill.strip()
    written = split_number(fill)
    keys = {
        "name": [name for name in (title, said.name) if name],
        "sw" if written and written.unit in ("", "%") else FLUID: fill,
        "effective_pressure": _with_unit(said.effective_pressure or use.effective_pressure, "MPa"),
        "frequency": said.frequency,
    }
    return {key: value for key, value in keys.items() if value}


def _with_unit(typed: str, unit: str) -> str:
    """A bare number, with or without a ±, is in the unit that its field's title names."""
    is_bare = any(map(str.isdigit, typed)) and not any(letter.isalpha() for letter in typed.replace("e", ""))
    if not unit or not is_bare:
        return typed.strip()
    value, sign, error = typed.partition("±")
    return f"{value.strip()} {unit} {sign}{error}".strip() if "%" in error else f"{typed.strip()} {unit}"


def _fluids(draft: Draft) -> Keys:
    fluids: Keys = {}
    for entries in draft.fluids:
        values = {key: text.strip() for key, text in entries.items() if text.strip()}
        name = values.pop("name", "")
        if name in fluids or (values and not name):
            raise InputError("Each further fluid needs a name of its own: the one that the table has for it.")
        if name:
            fluids[name] = values
    return fluids


def rock_keys(draft: Draft, plugs: Collection[str]) -> Keys:
    """All the others, for a table that has plugs of these names. Raises InputError if a mixture cannot be read."""
    in_force = {key: text for key, text in draft.entries.items() if key not in _OF_THE_TABLE}
    keys = dict.fromkeys(_ASKED_FOR) | _nested(in_force)
    mineral = keys["mineral"] or {}
    if mineral.get("material") == MIXTURE:
        del mineral["material"]
        mineral["mix"] = _shares(mineral.get("mix", ""), f"{draft.file_name}, mineral.mix")
    if (keys["gas"] or {}).get("material") == "oil":
        keys["oil"] = keys.pop("gas")
    for key, value in keys.items():
        if isinstance(value, dict) and list(value) == ["material"]:
            keys[key] = value["material"]
    by_plug = {name: _nested(draft.by_plug[name]) for name in plugs if name in draft.by_plug}
    return keys | ({"by_plug": by_plug} if by_plug else {})


def _nested(entries: Mapping[str, str]) -> Keys:
    """In the order of the form, whichever was typed first."""
    keys: Keys = {}
    for field in FIELDS.values():
        text = _with_unit(entries.get(field.key, ""), field.unit)
        if not text or not field.applies(entries) or (field.options and text == BY_VALUES):
            continue
        section, _, key = field.key.rpartition(".")
        owner = keys.setdefault(section, {}) if section else keys
        owner[key] = text
    return keys


def _shares(text: str, place: str) -> dict[str, str]:
    """Those of 'quartz: 80 %, clay: 20 %'."""
    try:
        shares = parse_yaml(f"{{{text.strip('{}')}}}", place, findings := Findings())
        findings.stop_on_problems()
    except InputError:
        shares = {}
    if not shares or not all(isinstance(share, str) for share in shares.values()):
        raise InputError(f"{place}: name each mineral once, with its share, as in quartz: 80 %, clay: 20 %.")
    return {str(name): str(share) for name, share in shares.items()}
