"""What can be made out of a table before anything is known of its rock."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..quantities.constants import StatedConstants
from ..quantities.notes import Findings
from ..sample.plug import with_derived
from .cells.grid import Grid
from .cells.sources import grids_in_file
from .columns.constants import readings_in_use, series_constants
from .columns.measurements import measurements
from .columns.one_table import note_unused
from .columns.raw_readings import Bench
from .columns.row_fluids import rough_saturation
from .columns.series import Series, Source, read_series
from .columns.series_checks import keys_to_split_by, series_columns, where_line
from .layout.block import Request
from .layout.cutting import only_block
from .layout.roles import ROW_CONDITIONS
from .layout.table import Table
from .layout.yaml_lines import AUTO
from .yaml.document import Document

_WATER_DENSITY = 1000.0  # kg/m³. It stands in for the liquid's, only so that the masses can be checked


class SurveyedSeries(NamedTuple):
    """A series whose columns could be made out."""

    series: Series
    table: Table  # that of its first block
    constants: StatedConstants  # that its table states


class Survey(NamedTuple):
    """A table's series, and how they are told apart."""

    series: list[SurveyedSeries]  # none, if the columns could not be made out
    series_keys: list[str]  # for `series:`
    where: str  # the `where:` that would pick one of them instead, if there is one
    notes: list[str]
    template: str  # `blocks:` to complete, if there are no series


class Split(NamedTuple):
    """How a table seems to divide into series."""

    keys: list[str]  # for `series:`
    series: list[Series]  # that those make
    where: str = ""


def survey(table_path: Path, sheet: str | None) -> Survey:
    """Read a table as a sample file would. Raises InputError for what no key of that file could cure."""
    findings = Findings()
    grids = grids_in_file(table_path, sheet, findings)
    if not any(grid.rows for grid in grids.values()):
        only_block(grids, Request(), findings)  # which says that it is empty
    keys, found, where = likely_split(lambda keys: _read(grids, keys, findings))

    surveyed = [_surveyed(series, table_path) for series in found if series.tables]
    notes = [series.likely_cause for series in found if not series.tables]
    notes += [problem for series in found for problem in series.findings.problems]
    if surveyed:
        notes += [note.text for series in found for note in series.findings.notes]
    lines = [line for text in notes for line in text.splitlines()]
    return Survey(surveyed, keys, where, list(dict.fromkeys(lines)), found[0].findings.template)


def likely_split(read: Callable[[Sequence[str]], list[Series]]) -> Split:
    """`read` gives the series that some keys under `series:` make."""
    keys = [AUTO]
    found = read(keys)
    if len(found) < 2 or not any(series.tables for series in found):
        keys = []
        found = read(keys)

    every_tables = [series.tables for series in found if series.tables]
    columns_by_series = [series_columns(tables, rough_saturation(tables)) for tables in every_tables]
    if not any(columns_by_series):
        return Split(keys, found)
    where = "" if keys else where_line(every_tables[0][0], columns_by_series[0])
    keys += dict.fromkeys(key for columns in columns_by_series for key in keys_to_split_by(columns))
    return Split(keys, read(keys), where)


def _read(grids: Mapping[str, Grid], keys: Sequence[str], findings: Findings) -> list[Series]:
    request = Request(series=tuple(keys))
    series = read_series([Source(request, grids, Findings())], findings)
    if not series[0].tables and not keys:  # such as for two columns of mass, which a tidy table has no need of
        return read_series([Source(replace(request, is_from_bench=False), grids, Findings())], findings)
    return series


def _surveyed(series: Series, table_path: Path) -> SurveyedSeries:
    """Take the series as far as it will go, for the sake of its warnings."""
    document = Document({}, str(table_path), findings=series.findings)
    stated, unused = series_constants(document, {}, series)
    constants = with_derived(stated, _WATER_DENSITY, series.findings)
    tables: Sequence[Table] = series.tables
    if all(needed_constants(table) <= constants.keys() for table in tables):
        general = {key: stated[key].value for key in ROW_CONDITIONS if key in stated}
        bench = Bench(constants, "the sample file", general=general, unused_constants=unused)
        tables = measurements(tables, document, bench).tables or tables
    elif tables[0].unused:
        note_unused(tables, series.findings)
    return SurveyedSeries(series, tables[0], stated)


def needed_constants(table: Table) -> set[str]:
    """The plug's values without which the table's raw readings are of no use."""
    needed = set()
    for key in readings_in_use(table):
        needed |= {"dry_mass", "saturated_mass"} if key == "mass" else {"length"}
    return needed
