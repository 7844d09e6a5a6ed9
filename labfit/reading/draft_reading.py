"""What labfit makes of a draft: how each column is read, the series, and what is wrong with each field."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import InputError
from ..quantities.constants import TABLE_CONSTANTS, show_constant
from ..quantities.findings import Findings
from .cells.grid import Grid, cell_at, column_letters
from .cells.sources import grids_in
from .columns.constants import readings_in_use
from .draft import SPLITS, UNUSED, ColumnReading, Draft
from .layout.block import Request
from .layout.cutting import only_block
from .layout.header_rows import first_data_row, header_on
from .layout.headers import roles_named_by
from .layout.roles import BENCH_ROLES
from .layout.table import Table
from .portable import PortableSample
from .sample_file import ReadSeries
from .survey import Survey, SurveyedSeries, survey_grids, survey_split
from .yaml.table_form import TableForm

OF_TABLE = ""  # among the problems' keys: those that are of no one field
_CELLS_SHOWN = 4
_MOST_COLUMNS = 60  # that are listed, besides those that have a role


@dataclass
class DraftReading:
    """As much as could be made out. The columns, the constants and the remarks are those of the chosen series."""

    draft: Draft | None = None  # with the split that was found, so that correcting a column does not change that
    sheets: list[str] = field(default_factory=list)  # of a workbook
    file: PortableSample | None = None
    every_series: list[ReadSeries] = field(default_factory=list)
    chosen: ReadSeries | None = None
    rows: int = 0
    columns: list[ColumnReading] = field(default_factory=list)
    has_raw_readings: bool = False
    from_table: dict[str, str] = field(default_factory=dict)  # the constants that it states, by the entries' keys
    problems: dict[str, list[str]] = field(default_factory=dict)  # by those keys too
    warnings: list[str] = field(default_factory=list)


def read_draft(draft: Draft, series_id: str | None) -> DraftReading:
    """Read it as far as it will go. The series that is chosen is the one with this id, or else the first."""
    reading = DraftReading(draft)
    try:
        _read_into(reading, draft, series_id)
    except InputError as error:
        reading.problems = _by_field(str(error), draft.file_name)
    return reading


def _read_into(reading: DraftReading, draft: Draft, series_id: str | None) -> None:
    """Raises InputError, and leaves what it had found until then."""
    path = Path(draft.table_name)
    grids = grids_in(draft.content, path, None, Findings())
    reading.sheets = [name for name in grids if name]
    if draft.sheet is not None:
        grids = grids_in(draft.content, path, draft.sheet, Findings())
    survey = _survey(draft, grids)
    if survey.series:
        reading.draft = replace(draft, series=tuple(survey.series_keys))
    _describe_table(reading, draft, grids, survey.series[0] if survey.series else None)

    # With a `series:`, even an empty one, the table is read for its constants whatever else the file gives.
    is_from_bench = all(one.table.request.is_from_bench for one in survey.series)
    reading.file = draft.as_sample_file(survey.series_keys if survey.series_keys or is_from_bench else None)
    reading.every_series = reading.file.read()
    reading.chosen = next((one for one in reading.every_series if one.id == series_id), reading.every_series[0])
    for surveyed in survey.series:
        if tuple(label.value for label in surveyed.series.labels) == reading.chosen.values:
            _describe_table(reading, draft, grids, surveyed)
            break
    reading.warnings = reading.chosen.warnings
    if reading.chosen.sample is None:
        raise InputError(Findings(reading.chosen.problems).message())


def _survey(draft: Draft, grids: Mapping[str, Grid]) -> Survey:
    form = TableForm.model_validate({"columns": draft.columns})
    if draft.series is None:
        return survey_grids(grids, form, Path(draft.table_name), Findings())
    return survey_split(grids, form, draft.series, Path(draft.table_name))


def _describe_table(
    reading: DraftReading, draft: Draft, grids: Mapping[str, Grid], surveyed: SurveyedSeries | None
) -> None:
    if surveyed is None:
        table = _bare_table(grids)
        roles = _roles_so_far(table, draft)
    else:
        table = surveyed.table
        roles = {column.index: key for key, column in table.columns.items()} | dict.fromkeys(table.selectors, SPLITS)
        reading.has_raw_readings = bool(readings_in_use(table))
        reading.from_table = {
            ".".join(TABLE_CONSTANTS[key].keys): show_constant(key, stated.value)
            for key, stated in surveyed.constants.items()
            if not math.isnan(stated.value)
        }
    reading.rows = len(table.rows)
    filled = [j for j in range(table.grid.width) if cell_at(table.header, j) or any(_first_cells(table, j))]
    listed = sorted({*filled[:_MOST_COLUMNS], *roles})
    columns = {j: _column_reading(table, j, roles.get(j, UNUSED), draft) for j in listed}
    for beside in surveyed.series.tables[1:] if surveyed else []:  # as the wet rows stand beside the dry
        reading.rows += len(beside.rows)
        for key, column in beside.columns.items():
            columns.setdefault(column.index, _column_reading(beside, column.index, key, draft))
    reading.columns = [columns[j] for j in sorted(columns)]


def _bare_table(grids: Mapping[str, Grid]) -> Table:
    """One whose columns could not be made out, under whatever stands above its numbers."""
    block = only_block(grids, Request(), Findings())
    grid, first_row = block.grid, first_data_row(block.grid)
    if block.header:
        return Table(block, list(range(block.header.rows.stop, len(grid.rows))))
    if first_row == len(grid.rows):  # there are no numbers, so its first lines are all that can be shown
        first_row = 0
    header = header_on(grid, first_row - 1) if first_row else None
    return Table(replace(block, header=header), list(range(first_row, len(grid.rows))))


def _roles_so_far(table: Table, draft: Draft) -> dict[int, str]:
    """By column: the roles that the user has given, and those that the headers name."""
    roles = {}
    for index, header in enumerate(table.header):
        named = [role.key for role in roles_named_by(header, BENCH_ROLES) if role.key not in draft.columns]
        if named:
            roles[index] = named[0]
    references = {key: entry["column"] for key, entry in draft.columns.items()}
    for role, reference in [*references.items(), *((SPLITS, key) for key in draft.series or ())]:
        roles |= dict.fromkeys(table.block.find_columns(reference), role)
    return roles


def _first_cells(table: Table, index: int) -> list[str]:
    return [cell_at(table.grid.rows[row], index) for row in table.rows[:_CELLS_SHOWN]]


def _column_reading(table: Table, index: int, role: str, draft: Draft) -> ColumnReading:
    column = table.column_at(index)
    return ColumnReading(
        reference=table.reference_to(index),
        letter=column_letters(index),
        header=cell_at(table.header, index),
        cells=_first_cells(table, index),
        role=role,
        given_unit=draft.columns.get(role, {}).get("unit", ""),
        read_as=column.read_as if column else "",
    )


def _by_field(message: str, file_name: str) -> dict[str, list[str]]:
    """Each line under the key that its place names, and without that place."""
    place = re.compile(rf"{re.escape(file_name)}(?:, line \d+)?, ([\w.]+): ")
    problems: dict[str, list[str]] = {}
    for line in message.splitlines():
        found = place.match(line)
        if found:
            problems.setdefault(found[1].replace("oil", "gas"), []).append(line[found.end() :])
        else:
            problems.setdefault(OF_TABLE, []).append(line)
    return problems
