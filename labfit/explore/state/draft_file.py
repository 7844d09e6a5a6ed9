"""Writes a draft as the keys of a sample file. Whatever the page reads, it reads from those."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ...errors import InputError
from ...quantities.notation import split_number
from ...quantities.notes import Findings
from ...quantities.observables import FLUID
from ...reading.cells.grid import column_letters
from ...reading.layout.roles import MEASUREMENT_KEYS
from ...reading.layout.yaml_lines import AUTO
from ...reading.yaml.document import parse_yaml
from ...reading.yaml.table_form import NO_COLUMN
from ...words import listed
from .draft import MEASUREMENTS, PLUG_LIST, SPLITS, UNUSED, Circumstances, Column, Draft, SheetUse
from .fields import BY_VALUES, FIELDS, MIXTURE
from .sheets import Sheet, tables_among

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
    lists = [sheet for sheet in sheets if sheet.use(draft).holds == PLUG_LIST]
    if len(lists) > 1:
        raise InputError(f"{lists[0].grid.label} and {lists[1].grid.label} are both lists of plugs. Keep one.")
    for sheet in lists:
        keys["plug_list"] = _cells(sheet, sheet.use(draft)) | _columns_and_rows(sheet, draft, sheet.said(draft))
    return keys


def _measurements(draft: Draft, sheets: Sequence[Sheet], *, is_auto: bool) -> Keys:
    """`blocks:` are written only where they are needed, since the reader guesses less under them."""
    tables = tables_among(sheets, draft)
    if not tables:
        raise InputError("No table holds measurements. Say which does, under “Holds”.")
    groups = [_groups(sheet, draft) for sheet in tables]
    common = [
        _columns_and_rows(sheet, draft, of_sheet.pop(None)) for sheet, of_sheet in zip(tables, groups, strict=True)
    ]
    are_alike = all(keys == common[0] for keys in common)
    shared = common[0] if are_alike else {}

    files = list(dict.fromkeys(sheet.file for sheet in sheets if sheet.use(draft).holds == MEASUREMENTS))
    are_whole_files = all(sheet.use(draft) == SheetUse() for sheet in sheets if sheet.file in files)
    # The reader stacks files by itself, but not sheets; and those only if the user has chosen that.
    stacks_sheets = draft.series is not None and not is_auto and len(tables) > len(files)
    if are_alike and are_whole_files and not any(groups) and not stacks_sheets:
        return {"data": files[0] if len(files) == 1 else files} | shared

    blocks = []
    for sheet, its_groups, own in zip(tables, groups, common, strict=True):
        use = sheet.use(draft)
        cells = _cells(sheet, use) if len(tables) > 1 else {}
        title = [_title(sheet, tables)] if is_auto and len(tables) > 1 else []
        if are_alike:
            own = {}
        elif not its_groups:
            own = _with_every_measurement(own, sheet, draft)
        for said, columns in its_groups.items() or [(Circumstances(), {})]:
            block = _block(said or Circumstances(), use, title) | cells | own
            named = block.get("columns", {}) | _columns_and_rows(sheet, draft, columns).get("columns", {})
            blocks.append(block | ({"columns": named} if named else {}))
    keys = (_cells(tables[0], tables[0].use(draft)) if len(tables) == 1 else {}) | shared
    return keys | ({"blocks": blocks} if any(blocks) else {})


def _groups(sheet: Sheet, draft: Draft) -> dict[Circumstances | None, dict[int, Column]]:
    """The columns of each block. Under None are those that all have, and every column if no blocks are needed."""
    said = sheet.said(draft)
    in_blocks = {
        j: column
        for j, column in said.items()
        if column.role in MEASUREMENT_KEYS or (column.role not in (None, UNUSED, SPLITS) and any(column.circumstances))
    }
    if not any(any(column.circumstances) for column in in_blocks.values()):
        return {None: said}
    groups: dict[Circumstances | None, dict[int, Column]] = {}
    for j, column in in_blocks.items():
        groups.setdefault(Circumstances(*map(str.strip, column.circumstances)), {})[j] = column
    for columns in groups.values():
        if MEASUREMENT_KEYS.isdisjoint(column.role for column in columns.values()):
            raise InputError(
                f"{sheet.grid.label}: no measurement has the Sw, pressure, frequency and series that column "
                f"{column_letters(min(columns))} has. Give them to one, or clear them there."
            )
    # A column's `where` picks the rows of all.
    return groups | {None: {j: Column(where=one.where) if j in in_blocks else one for j, one in said.items()}}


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


def _title(sheet: Sheet, tables: Sequence[Sheet]) -> str:
    """What tells it from the others, as `series: auto` has it."""
    stem = sheet.file.rpartition(".")[0] if len({other.file for other in tables}) > 1 else ""
    name = sheet.name if sum(other.file == sheet.file for other in tables) > 1 else ""
    return " ".join(filter(None, [stem, name]))


def _block(said: Circumstances, use: SheetUse, title: Sequence[str]) -> Keys:
    """What is said of a column wins over what is said of its sheet."""
    fill = said.fill or use.fill.strip()
    written = split_number(fill)
    keys = {
        "name": [*title, said.name] if said.name else list(title),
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
