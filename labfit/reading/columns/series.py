"""A sample's table as one series or, under `series:`, as several, each with what reading it turned up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError
from ...quantities import units
from ...quantities.findings import Findings
from ...quantities.observables import VELOCITIES
from ...words import numbers_text
from ..cells.grid import Grid
from ..cells.numbers import number_and_unit
from ..cells.sources import source_label
from ..layout.assignment import assign_columns, chosen_columns
from ..layout.block import Label
from ..layout.inheritance import with_inherited_values
from ..layout.ownership import for_series, from_other_series, in_list_of_plugs
from ..layout.parts import Part, every_part, labels_of, only_part, with_values_above, with_values_below
from ..layout.roles import BENCH_ROLES, SAMPLE_ROLES, Role
from ..layout.rows import find_rows
from ..layout.series_line import AUTO, series_line
from ..layout.side_by_side import groups_under
from ..layout.stacked import pieces_with_headers
from ..layout.statements import Labelled
from ..layout.table import Table
from ..yaml.table_form import Chosen, TableForm
from .one_table import apply_where, read_values
from .row_labels import divided_rows, labels_by_row
from .selection import column_to_select_by


@dataclass
class Series:
    """The rows of a file that make one sample."""

    findings: Findings  # those of the whole file, and its own
    table: Table | None = None  # None if it was refused
    labels: tuple[Label, ...] = ()
    labelled: tuple[Labelled, ...] = ()  # the constants that stand outside its columns
    sheet: str = ""
    likely_cause: str = ""  # of its problems, should it be refused
    is_from_bench: bool = True  # or else its table was read for the measurements and their conditions alone


@dataclass(frozen=True)
class _Request:
    """How a table is to be read."""

    roles: Sequence[Role]
    chosen: Chosen
    where: Mapping[str, str]
    series: tuple[str, ...]

    @property
    def is_auto(self) -> bool:
        return any(key.casefold() == AUTO for key in self.series)

    @property
    def series_columns(self) -> list[str]:
        return [key for key in self.series if key.casefold() != AUTO]


def read_series(
    grids: Mapping[str, Grid], form: TableForm, series: Sequence[str], findings: Findings, *, from_bench: bool
) -> list[Series]:
    """Find and read each series. One that is at fault has that among its problems, and stops no other.

    Parameters
    ----------
    grids
        The cells of each sheet.
    form, series
        What the file says under `columns:` and `where:`, and under `series:`.
    findings
        What reading the file has turned up so far. Each series gets a copy.
    from_bench
        Whether the file asks for raw readings or constants from its table. If not, they are looked for only where the
        table cannot be read without them, so that a column that a file has never used does not change its results.

    Raises
    ------
    InputError
        If `columns:` has an unknown key.
    """
    request = _Request(BENCH_ROLES, chosen_columns(form, BENCH_ROLES, source_label(grids)), form.where, tuple(series))
    if not from_bench and request.chosen.keys() <= {role.key for role in SAMPLE_ROLES if not role.is_constant}:
        plain = _read(grids, replace(request, roles=SAMPLE_ROLES), findings)
        if _has_velocity(plain[0].table):
            plain = [replace(one, is_from_bench=False) for one in plain]
            return _offering_auto(plain, grids, request, findings)
    return _offering_auto(_read(grids, request, findings), grids, request, findings)


def _has_velocity(table: Table | None) -> bool:
    if table is None:
        return False
    velocities = [column for column in table.columns.values() if column.role.gives in VELOCITIES]
    return any(not units.TRAVEL_TIME.knows(column.unit or "") for column in velocities)


def _offering_auto(
    series: list[Series], grids: Mapping[str, Grid], request: _Request, before: Findings
) -> list[Series]:
    """A table may be refused because it is several. That is then said first."""
    refused = [one for one in series if _has_problems(one, beyond=len(before.problems))]
    if request.is_auto or not refused:
        return series
    try:
        count = len(every_part(grids, request.roles, request.chosen, Findings()))
    except InputError:
        return series
    if count > 1:
        file = source_label(grids).rsplit(", sheet", 1)[0]
        line = series_line([AUTO, *request.series])
        for one in refused:
            one.likely_cause = f"{file}: this seems to hold {count} tables. To fit each, write {line}."
    return series


def _has_problems(series: Series, beyond: int) -> bool:
    columns = series.table.columns.values() if series.table else []
    return len(series.findings.problems) > beyond or any(column.findings.problems for column in columns)


def _read(grids: Mapping[str, Grid], request: _Request, before: Findings) -> list[Series]:
    findings = before.copy()
    lists = _lists_of_plugs(grids, request)
    listed = tuple(value for values in lists.values() for value in values)
    try:
        parts = _parts({name: grid for name, grid in grids.items() if name not in lists} or grids, request, findings)
    except InputError as error:
        findings.problems.append(str(error))
        return [Series(findings)]

    series = []
    for part, labels in zip(parts, labels_of(parts), strict=True):
        own_keys = {value.key for value in part.labelled if value.text}
        from_lists = tuple(value for value in listed if value.owner or value.key not in own_keys)
        of_part = Series(findings.copy(), None, labels, part.labelled + from_lists, part.sheet)
        if request.is_auto:
            of_part.findings.readings += _whereabouts(part)
        try:
            table = _table_of(part, request, of_part.findings)
            series += _split(table, _columns_to_split_by(table, parts, request), of_part, request)
        except InputError as error:
            of_part.findings.problems.append(str(error))
            series.append(of_part)
    return series


def _parts(grids: Mapping[str, Grid], request: _Request, findings: Findings) -> list[Part]:
    if request.is_auto:
        return with_inherited_values(every_part(grids, request.roles, request.chosen, findings))
    part = only_part(grids, request.roles, request.chosen, findings)
    if request.roles is BENCH_ROLES:
        return [with_values_below(with_values_above(part))]
    return [part]


def _lists_of_plugs(grids: Mapping[str, Grid], request: _Request) -> dict[str, list[Labelled]]:
    """The values on each sheet that lists the plugs, and has no table of measurements."""
    if not request.series or len(grids) < 2:
        return {}
    lists = {}
    for name, grid in grids.items():
        if not pieces_with_headers(grid, request.roles, request.chosen):
            lists[name] = in_list_of_plugs(grid)
    return {name: values for name, values in lists.items() if values}


def _whereabouts(part: Part) -> list[str]:
    sentences = []
    if part.sheet:
        sentences.append(f"The table is on sheet '{part.sheet}'.")
    if part.columns:
        sentences.append(f"This series stands in {numbers_text('column', [j + 1 for j in part.columns])}.")
    return sentences


def _table_of(part: Part, request: _Request, findings: Findings) -> Table:
    """The part's columns and rows, which are yet to be divided and converted."""
    table = assign_columns(part.grid, part.header, request.roles, request.chosen, takes_keys=True)
    table.series = request.series
    find_rows(table, part.header, findings)
    if part.header and len(table.header) > len(table.columns):
        groups = groups_under(part.grid, part.header, request.roles, request.chosen)
        table.series_beside = [table.header[j] for group in groups[1:] for j in group.own]
    return table


def _columns_to_split_by(table: Table, parts: Sequence[Part], request: _Request) -> list[int]:
    """Of several tables, only some need have such a column."""
    indices = []
    for key in request.series_columns:
        if table.find_columns(key) or not any(_has_column(part, key) for part in parts):
            indices.append(column_to_select_by(table, key, "series"))
    return indices


def _has_column(part: Part, key: str) -> bool:
    return bool(Table(part.grid, [], header=part.header.names if part.header else []).find_columns(key))


def _split(table: Table, indices: Sequence[int], whole: Series, request: _Request) -> list[Series]:
    """A series for each combination of values that these columns have, in the order of their first rows."""
    label_columns = [labels_by_row(table, index, whole.findings) for index in indices]
    apply_where(table, request.where, whole.findings)
    table.selectors.update(indices)
    rows_by_labels = divided_rows(table, label_columns, whole.findings)
    if label_columns:
        _settle_unit_of_porosity(table, whole.findings)

    series = []
    for labels, rows in rows_by_labels.items():
        columns = {key: replace(column, findings=Findings()) for key, column in table.columns.items()}
        own_table, findings = replace(table, rows=rows, columns=columns), whole.findings.copy()
        read_values(own_table, request.roles, request.chosen, findings)
        labelled = for_series(whole.labelled, whole.labels + labels)
        if label_columns:
            labelled += tuple(from_other_series(table, rows_by_labels, labels))
        series.append(Series(findings, own_table, whole.labels + labels, labelled, whole.sheet))
    return series


def _settle_unit_of_porosity(table: Table, findings: Findings) -> None:
    """Alone, a granite's 0.8 would be read as a fraction. The other plugs show that the column is in %."""
    column = table.columns.get("porosity")
    if column is None or column.unit is not None or table.grid.layout == "python":
        return
    written = [number_and_unit(cell) for cell in table.cells(column.index)]
    bare_numbers = [number for number, unit in written if np.isfinite(number) and not unit]
    if bare_numbers and np.median(bare_numbers) > 1:
        column.unit = "%"
        findings.warnings.append(f"The {column.name} states no unit, and is read in %.")
