"""What can be made out of a table before anything is known of its rock."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..quantities.constants import StatedConstants
from ..quantities.findings import Findings
from ..sample.plug import with_derived
from .cells.grid import Grid
from .cells.sources import grids_in_file
from .columns.constants import readings_in_use, series_constants
from .columns.measurements import measurements
from .columns.one_table import unused_text
from .columns.raw_readings import Bench
from .columns.series import Series, read_series
from .columns.series_checks import SeriesColumn, keys_to_split_by, series_columns, where_line
from .layout.header_rows import find_table_sheet
from .layout.roles import BENCH_ROLES, SATURATIONS
from .layout.series_line import AUTO
from .layout.table import Table
from .yaml.document import Document
from .yaml.table_form import TableForm

_WATER_DENSITY = 1000.0  # kg/m³. It stands in for the liquid's, only so that the masses can be checked


class SurveyedSeries(NamedTuple):
    """A series whose columns could be made out."""

    series: Series
    table: Table
    constants: StatedConstants  # that its table states


class Survey(NamedTuple):
    """A table's series, and how they are told apart."""

    series: list[SurveyedSeries]  # none, if the columns could not be made out
    series_keys: list[str]  # for `series:`
    where: str  # the `where:` that would pick one of them instead, if there is one
    remarks: list[str]


def survey(table_path: Path, sheet: str | None) -> Survey:
    """Read a table as a sample file would. Raises InputError for what no key of that file could cure."""
    findings = Findings()
    return survey_grids(grids_in_file(table_path, sheet, findings), TableForm(), table_path, findings)


def survey_grids(grids: Mapping[str, Grid], form: TableForm, table_path: Path, findings: Findings) -> Survey:
    """The same for its cells, under what `columns:` says."""
    keys = [AUTO]
    found = _read(grids, form, keys, findings)
    if len(found) < 2:
        find_table_sheet(grids, BENCH_ROLES, [], Findings(), takes_keys=True)  # an empty table, or a choice of sheets
        keys = []
        found = _read(grids, form, keys, findings)

    where = ""
    tables = [series.table for series in found if series.table is not None]
    columns_by_table = [_series_columns(table) for table in tables]
    if any(columns_by_table):
        if not keys:
            where = where_line(tables[0], columns_by_table[0])
        keys += dict.fromkeys(key for columns in columns_by_table for key in keys_to_split_by(columns))
        found = _read(grids, form, keys, findings)
    return _survey_of(found, keys, where, table_path)


def survey_split(grids: Mapping[str, Grid], form: TableForm, keys: Sequence[str], table_path: Path) -> Survey:
    """The same where the user has said what `series:` is."""
    return _survey_of(_read(grids, form, keys, Findings()), keys, "", table_path)


def _survey_of(found: Sequence[Series], keys: Sequence[str], where: str, table_path: Path) -> Survey:
    surveyed = [_surveyed(series, series.table, table_path) for series in found if series.table is not None]
    remarks = [series.likely_cause for series in found if series.table is None]
    remarks += [problem for series in found for problem in series.findings.problems]
    if surveyed:
        remarks += [warning for series in found for warning in series.findings.warnings]
    lines = [line for remark in remarks for line in remark.splitlines()]
    return Survey(surveyed, list(keys), where, list(dict.fromkeys(lines)))


def _read(grids: Mapping[str, Grid], form: TableForm, keys: Sequence[str], findings: Findings) -> list[Series]:
    series = read_series(grids, form, keys, findings, from_bench=True)
    if series[0].table is None and not keys:  # such as for two columns of mass, which a tidy table has no need of
        return read_series(grids, form, keys, findings, from_bench=False)
    return series


def _series_columns(table: Table) -> list[SeriesColumn]:
    saturation = next(table.get(key) for key in SATURATIONS if key in table.columns)
    return series_columns(table, np.nan_to_num(saturation, nan=np.nanmax(saturation, initial=0)))


def _surveyed(series: Series, table: Table, table_path: Path) -> SurveyedSeries:
    """Take the series as far as it will go, for the sake of its warnings."""
    document = Document({}, str(table_path), findings=series.findings)
    stated = series_constants(document, {}, series)
    constants = with_derived(stated, _WATER_DENSITY, series.findings)
    if needed_constants(table) <= constants.keys():
        measurements(table, document, Bench(constants, "the sample file"))
    elif table.unused:
        series.findings.warnings.append(f"Columns not used: {unused_text(table)}.")
    return SurveyedSeries(series, table, stated)


def needed_constants(table: Table) -> set[str]:
    """The plug's values without which the table's raw readings are of no use."""
    needed = set()
    for key in readings_in_use(table):
        needed |= {"dry_mass", "saturated_mass"} if key == "mass" else {"length"}
    return needed
