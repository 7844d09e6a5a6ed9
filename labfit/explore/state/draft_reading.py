"""What labfit makes of a draft: as much as can be read, however much is yet to be filled in."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError
from ...quantities.constants import show_constant
from ...quantities.observables import FLUID
from ...reading.columns.series import Series
from ...reading.entries import every_plug_name, plug_names
from ...reading.layout.table import Table
from ...reading.layout.titles import words_of_name
from ...reading.layout.yaml_lines import AUTO
from ...reading.sample_file import ReadSeries, TablesRead, read_file, read_tables
from ...reading.survey import likely_split
from ...words import listed
from .draft import MEASUREMENTS, PLUG_LIST, SPLITS, UNUSED, Circumstances, Draft
from .draft_file import Keys, rock_keys, table_keys
from .fields import FIELDS
from .portable import PortableSample, yaml_text
from .sheets import Sheet, holding, sheets_of, tables_among

PLUG_NAME = "name"  # the role of a column in the list of plugs
_HEADING = "A labfit sample, from `labfit explore`. Keep its tables beside it."
_MOST_KEPT = 8  # readings. With them, a change in the rock alone does not read the table again
_DIGITS = 12
_OF_ONE_PLUG = ("porosity", "plug.length", "plug.dry_mass", "plug.saturated_mass", "dry.vp", "dry.vs")


class ColumnReading(NamedTuple):
    """How a column was read."""

    role: str = UNUSED
    unit: str = ""  # such as 'km/s'
    circumstances: Circumstances = Circumstances()  # that tell it from those beside it


@dataclass
class DraftReading:
    """Nothing in it is changed once it is made."""

    draft: Draft
    sheets: list[Sheet]
    series_keys: Sequence[str] = ()  # the user's, or else labfit's
    file: PortableSample | None = None
    series: list[ReadSeries] = field(default_factory=list)
    tables: Mapping[str, Sequence[Table]] = field(default_factory=dict)  # by a series' id, even if that is refused
    plugs: Mapping[str, str] = field(default_factory=dict)  # by the same: the name of its row of constants
    plug_names: Sequence[str] = ()  # all that `by_plug:` could have
    plug_list: Table | None = None
    blocks: Sequence[str] = ()  # the file and sheet of each that is written
    problems: list[str] = field(default_factory=list)  # those that are of no one series

    @property
    def every_table(self) -> list[Table]:
        """Those of all its series. There is none while the layout is not understood."""
        return [table for tables in self.tables.values() for table in tables]

    def tables_on(self, sheet: Sheet) -> list[Table]:
        return [table for table in (*self.every_table, *filter(None, [self.plug_list])) if sheet.is_source_of(table)]

    def columns_of(self, sheet: Sheet) -> dict[int, ColumnReading]:
        """By index. Where nothing could be read, they have the roles that their headers name."""
        tables = self.tables_on(sheet)
        found: dict[int, list[ColumnReading]] = {}
        has_several_series = len({table.block.labels for table in tables}) > 1
        for table in tables:
            said = _circumstances(table, is_named=has_several_series)
            for key, column in table.columns.items():
                if not column.is_within_cells:
                    unit = column.read_as.removeprefix("in ") if column.unit is not None else ""
                    found.setdefault(column.index, []).append(ColumnReading(key, unit, said))
            if table.block.fluid_column is not None:
                found.setdefault(table.block.fluid_column, []).append(ColumnReading(FLUID))
        columns = {j: _in_common(readings) for j, readings in found.items()}
        if not tables and sheet.use(self.draft).holds != UNUSED:
            columns = {j: ColumnReading(column.role.key) for j, column in sheet.named.items()}

        if sheet.use(self.draft).holds == PLUG_LIST:
            return columns | {j: ColumnReading(PLUG_NAME) for table in tables for j in table.selectors - found.keys()}
        splitting = {j for j, reference in enumerate(sheet.references) if reference in self.series_keys}
        splitting |= {j for table in tables[:1] for key in self.series_keys for j in table.block.find_columns(key)}
        return columns | dict.fromkeys(splitting, ColumnReading(SPLITS))

    def left_unused(self) -> list[str]:
        """A sentence on each thing that was typed, and that no longer has anything to apply to."""
        if not self.every_table:
            return []
        draft, headers = self.draft, {reference for sheet in self.sheets for reference in sheet.references}
        lacking = [f"column '{header}'" for header in (*draft.columns, *draft.listed_columns) if header not in headers]
        lacking += [f"plug '{name}'" for name in draft.by_plug if name not in self.plug_names]
        return [f"There is no {what} now, so what you said of it is not used." for what in lacking]

    def taken_for_several(self) -> list[str]:
        """A sentence on the values that can only be one plug's, and that several have from the row for every plug."""
        draft, plugs = self.draft, list(dict.fromkeys(self.plugs.values()))
        shared = [
            FIELDS[key].title.lower()
            for key in _OF_ONE_PLUG
            if key in draft.entries and sum(key not in draft.by_plug.get(plug, {}) for plug in plugs) > 1
        ]
        return [f"Several plugs take their {listed(shared)} from the row for every plug."] if shared else []


def _circumstances(table: Table, *, is_named: bool) -> Circumstances:
    block = table.block
    if not block.columns:  # then they are of the whole table
        return Circumstances()
    values = {key: show_constant(key, block.values[key].value, _DIGITS) for key in block.values if key != "sw"}
    name = block.labels[-1].value if is_named and block.labels else ""
    return Circumstances(block.fluid, values.get("effective_pressure", ""), values.get("frequency", ""), name)


def _in_common(readings: Sequence[ColumnReading]) -> ColumnReading:
    """A column that several blocks have is in whatever circumstances they share."""
    return readings[0]._replace(circumstances=shared_by([reading.circumstances for reading in readings]))


def shared_by(several: Sequence[Circumstances]) -> Circumstances:
    return Circumstances(*(texts[0] if len(set(texts)) == 1 else "" for texts in zip(*several, strict=True)))


@functools.lru_cache(maxsize=_MOST_KEPT)
def read_draft(draft: Draft) -> DraftReading:
    """Raises InputError only if one of its files is no table."""
    reading = DraftReading(draft, sheets_of(draft), draft.series or ())
    try:
        _read_into(reading)
    except InputError as error:
        reading.problems = str(error).splitlines()
    in_use = holding(MEASUREMENTS, reading.sheets, draft)
    is_measured = any(table.measured for table in reading.every_table)
    if in_use and not is_measured and not any(sheet.has_measurement(draft) for sheet in in_use):
        reading.problems = [
            f"{in_use[0].file}: found no velocities. Under “Read as”, say which columns hold Vp and Vs, travel times "
            "or moduli."
        ]
    elif in_use:
        read = {sheet.file for sheet in tables_among(reading.sheets, draft)}
        reading.problems += [
            f"{file}: found no measurements. On its tab, say that it “Holds” a list of plugs or nothing to use; or "
            "say which columns are which."
            for file in dict.fromkeys(sheet.file for sheet in in_use if sheet.file not in read)
        ]
    return reading


def _read_into(reading: DraftReading) -> None:
    """Raises InputError, and leaves what it had found until then."""
    draft = reading.draft

    def tables_under(series_keys: Sequence[str]) -> TablesRead:
        keys = table_keys(draft, reading.sheets, series_keys)
        if "plug_list" in keys and draft.entries.get("name", "").strip():  # by which a lone plug is looked up
            keys["name"] = draft.entries["name"].strip()
        return _tables_read(_sample_file(draft, keys))

    if draft.series is None:
        reading.series_keys = likely_split(lambda keys: tables_under(keys).series).keys
        if len(tables_among(reading.sheets, draft)) > 1 and AUTO not in reading.series_keys:
            reading.series_keys = [AUTO, *reading.series_keys]  # since only the user can say that they are one
    tables = tables_under(reading.series_keys)
    reading.plug_list = tables.common.plugs and tables.common.plugs.table
    reading.plug_names = every_plug_name(tables.series)
    reading.tables = {str(number): series.tables for number, series in enumerate(tables.series)}

    # The table's keys come first, so that they keep their lines whatever the rock is.
    keys = table_keys(draft, reading.sheets, reading.series_keys) | rock_keys(draft, reading.plug_names)
    reading.file = _sample_file(draft, keys)
    reading.blocks = [", ".join(filter(None, map(block.get, ("data", "sheet")))) for block in keys.get("blocks", ())]
    reading.series = read_file(reading.file.document(), tables).series
    both = list(zip(reading.series, tables.series, strict=True))
    reading.tables = {read.id: read.tables or series.tables for read, series in both}
    reading.plugs = {read.id: _plug_of(series) for read, series in both}


def _sample_file(draft: Draft, keys: Keys) -> PortableSample:
    return PortableSample(draft.file_name, yaml_text(_HEADING, keys).encode(), draft.tables)


@functools.lru_cache(maxsize=_MOST_KEPT)
def _tables_read(file: PortableSample) -> TablesRead:
    return read_tables(file.document())


def _plug_of(series: Series) -> str:
    """'K1' for 'K1, drying'. Where its labels leave that in doubt, a series is a plug of its own."""
    labels = list(series.labels)
    is_named = any(label.names_plug for label in labels)
    while len(labels) > 1 and not labels[-1].names_plug and (is_named or not words_of_name(labels[-1].value)):
        labels.pop()
    return plug_names(labels)[-1] if labels else ""
