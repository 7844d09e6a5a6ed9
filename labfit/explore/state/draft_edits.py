"""What a change in one field of the table's form does to its draft."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...reading.cells.grid import column_letters, is_numeric
from ...reading.layout.roles import MEASUREMENT_KEYS
from ...reading.layout.yaml_lines import AUTO
from .draft import MEASUREMENTS, PLUG_LIST, SPLITS, UNUSED, Circumstances, Column, Draft, SheetUse
from .draft_reading import ColumnReading, DraftReading, read_draft, shared_by
from .fields import OF_PLUG
from .sheets import Sheet, holding, tables_among

Address = Sequence[Any]  # of a field: its kind, and then which it is, as in ("plug", "K2", "plug.length")
_CONDITIONS = ("fill", "effective_pressure", "frequency")


def edited(draft: Draft, address: Address, text: str) -> Draft:
    """With this text in that field. No other field changes, but for guesses that are written down."""
    match address:
        case ("entry", key):
            return replace(draft, entries=_with_text(draft.entries, key, text))
        case ("plug", name, key):
            by_plug = {**draft.by_plug, name: _with_text(draft.by_plug.get(name, {}), key, text)}
            by_plug = {name: entries for name, entries in by_plug.items() if entries}
            # The split is no longer guessed, or a plug would lose its name once it was the only one.
            return replace(draft, by_plug=by_plug, series=tuple(read_draft(draft).series_keys))
        case ("fluid", number, key):
            fluids = [*draft.fluids, *({} for _ in range(len(draft.fluids), number + 1))]
            fluids[number] = _with_text(fluids[number], key, text)
            return replace(draft, fluids=tuple(fluids))
        case ("sheet", sheet, key):
            sheets = {**draft.sheets, sheet: replace(draft.sheets.get(sheet, SheetUse()), **{key: text})}
            return replace(draft, sheets={sheet: use for sheet, use in sheets.items() if use != SheetUse()})
        case ("auto",):
            return _with_split(draft, AUTO, is_split=bool(text))
        case ("column", sheet, index, key):
            reading = read_draft(draft)
            return _with_column(reading, next(one for one in reading.sheets if one.key == sheet), index, key, text)
    raise ValueError(f"the form has no field {address}")


def with_files(draft: Draft, tables: Mapping[str, bytes]) -> Draft:
    """If they bring further plugs, what was typed for the only one so far goes into its own row."""
    changed = draft.with_tables(tables)
    before = read_draft(draft)
    counts = [len(tables_among(reading.sheets, reading.draft)) for reading in (before, read_draft(changed))]
    if counts[0] == 1 < counts[1] and draft.series is not None:  # the user has not said that these are one series
        changed = _with_split(changed, AUTO, is_split=True)
    after = read_draft(changed)
    earlier_sheets = {table.grid.label for table in before.every_table}
    of_earlier = {
        plug for key, plug in after.plugs.items() if any(one.grid.label in earlier_sheets for one in after.tables[key])
    }
    if len(set(before.plugs.values())) != 1 or len(of_earlier) != 1 or len(set(after.plugs.values())) < 2:
        return changed
    (name,) = of_earlier
    own = {key: text for key, text in draft.entries.items() if key in OF_PLUG}
    entries = {key: text for key, text in draft.entries.items() if key not in own}
    by_plug = {**draft.by_plug, name: own | dict(draft.by_plug.get(name, {}))} if own else draft.by_plug
    return replace(changed, entries=entries, by_plug=by_plug)


def given_by_position(draft: Draft, files: Collection[str]) -> list[str]:
    """The cells and column letters that were given for these files, and that may be others in a new version."""
    sheets = [sheet for sheet in read_draft(draft).sheets if sheet.file in files]
    letters = [
        f"column {sheet.references[j]}"
        for sheet in sheets
        for j in sheet.said(draft)
        if sheet.references[j] in (column_letters(j), str(j + 1))
    ]
    return list(dict.fromkeys([*filter(None, (sheet.use(draft).range for sheet in sheets)), *letters]))


def _with_text(entries: Mapping[str, str], key: str, text: str) -> dict[str, str]:
    return {other: typed for other, typed in {**entries, key: text}.items() if typed.strip()}


def _with_split(draft: Draft, key: str, *, is_split: bool, known_as: Sequence[str] = ()) -> Draft:
    """From now on the split is the user's, and labfit's guess is only where it started."""
    keys = [other for other in read_draft(draft).series_keys if other not in (key, *known_as)]
    if is_split:
        keys.insert(0 if key == AUTO else len(keys), key)
    return replace(draft, series=tuple(keys))


def _with_column(reading: DraftReading, sheet: Sheet, index: int, key: str, text: str) -> Draft:
    draft, reference = reading.draft, sheet.references[index]
    read = reading.columns_of(sheet).get(index, ColumnReading())
    is_in_list = sheet.use(draft).holds == PLUG_LIST
    columns = dict(draft.listed_columns if is_in_list else draft.columns)
    column = columns.get(reference, Column())
    by_header = sheet.named[index].role.key if index in sheet.named else UNUSED
    found = read.role if read.role not in (UNUSED, SPLITS) else by_header

    changed = _changed(column, key, text, found, read.role)
    if not is_in_list and _needs_blocks(reading, changed, found):
        # The 60 of 'Vp_60' was taken for the name of a series, but the user now says what such numbers mean.
        names_mislead = key in _CONDITIONS and is_numeric(read.circumstances.name)
        for other, guess in _guesses(reading).items():
            if columns.get(other, Column()).role is None and not (names_mislead and guess.circumstances.name):
                columns[other] = replace(guess, where=columns.get(other, Column()).where)
        changed = _changed(columns.get(reference, column), key, text, found, read.role)
    columns[reference] = changed
    columns = {other: one for other, one in columns.items() if one != Column()}
    if is_in_list:
        return replace(draft, listed_columns=columns)
    if key == "role" and SPLITS in (text, read.role):
        by_reader = [table.reference_to(index) for table in reading.tables_on(sheet)[:1]]
        draft = _with_split(draft, reference, is_split=text == SPLITS, known_as=by_reader)
    return replace(draft, columns=columns)


def _changed(column: Column, key: str, text: str, found: str, shown: str) -> Column:
    """`found` is the role that labfit sees in it. Giving the column a unit or a pressure confirms that."""
    if key == "where":
        return replace(column, where=text)
    if key == "role":
        is_set_aside = text in (UNUSED, SPLITS)
        return replace(column, role=text, declined=(column.declined or found) if is_set_aside else column.declined)
    if column.role is None and found and shown != SPLITS:
        column = replace(column, role=found)
    if key == "unit":
        return replace(column, unit=text)
    return replace(column, circumstances=column.circumstances._replace(**{key: text}))


def _needs_blocks(reading: DraftReading, column: Column, found: str) -> bool:
    """Under `blocks:` no measurement is guessed, and one `columns:` cannot correct just one of several alike."""
    if column.role is None:
        return False
    if any(column.circumstances):
        return True
    if not any(table.block.columns for table in reading.every_table):  # none stand side by side
        return False
    roles = {*MEASUREMENT_KEYS, *(guess.role for guess in _guesses(reading).values())}
    return not roles.isdisjoint((column.role, found))


def _guesses(reading: DraftReading) -> dict[str, Column]:
    """The measurements that were read, and the other columns that are one block's alone, as if the user had said so.

    That holds for a header on every sheet. So it lacks whatever is a whole sheet's, or differs between two.
    """
    found: dict[str, list[Column]] = {}
    for sheet in holding(MEASUREMENTS, reading.sheets, reading.draft):
        if not reading.tables_on(sheet):
            continue
        columns = reading.columns_of(sheet)
        of_sheet = shared_by([read.circumstances for read in columns.values() if read.role in MEASUREMENT_KEYS])
        for j, read in columns.items():
            texts = zip(read.circumstances, of_sheet, strict=True)
            own = Circumstances(*("" if text == of_all else text for text, of_all in texts))
            if read.role in MEASUREMENT_KEYS or any(own):
                found.setdefault(sheet.references[j], []).append(Column(read.role, circumstances=own))
    return {
        reference: replace(columns[0], circumstances=shared_by([column.circumstances for column in columns]))
        for reference, columns in found.items()
    }
