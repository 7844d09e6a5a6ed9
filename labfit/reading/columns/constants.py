"""The constants of one series: as its sample file states them, or else as its table does."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...quantities import units
from ...quantities.constants import TABLE_CONSTANTS, Constant, Stated, StatedConstants, show_constant
from ...quantities.findings import Findings
from ...quantities.levels import levels_of
from ...quantities.observables import CONDITIONS
from ...quantities.plus_minus import StatedError, split_error
from ..cells.grid import cell_at
from ..layout.roles import SATURATIONS
from ..layout.series_line import series_line
from ..layout.statements import Labelled
from ..layout.table import Column, Table
from ..yaml.document import Document
from .series import Series
from .series_checks import keys_to_split_by, series_columns
from .stages import readings_of, stage_labels

_ALWAYS_USED = ("porosity", "permeability", "grain_density")
_INHERITED = "The plug's values that this series lacks are taken from"
_SAME = 1e-6  # as a share: two cells that differ by less hold one value


def series_constants(document: Document, fields: Mapping[str, Any], series: Series) -> StatedConstants:
    """Every constant that is stated anywhere. The file wins over a column, and a column over a label."""
    in_file = {key: _in_file(document, fields, constant) for key, constant in TABLE_CONSTANTS.items()}
    constants = {key: stated for key, stated in in_file.items() if stated is not None}
    table, findings = series.table, document.findings
    if table is None:
        return constants

    plug_is_used = bool(readings_in_use(table)) or not _states_porosity(constants, table, series.labelled)
    for key, constant in TABLE_CONSTANTS.items():
        reading = Findings()
        statements = _in_table(series, key, reading)
        is_needed = key not in constants and (key in _ALWAYS_USED or (plug_is_used and not constant.is_logged))
        is_needed |= key in table.columns and table.columns[key].role.is_optional and table.columns[key].is_picked
        if reading.problems and is_needed:
            findings.problems += reading.problems
            constants[key] = Stated(math.nan, "")
        elif reading.problems:
            column = table.columns.get(key)
            if key in CONDITIONS and column and len(set(table.cells(column.index)) - {""}) > 1:  # each row's own
                findings.add_verdict(f"Not used: {reading.problems[0]}")
            else:
                findings.warnings.append(f"Not used: {reading.problems[0]}")
            if column and column.role.is_constant:
                table.leave_unused(key)
        elif statements:
            if key not in constants:
                constants[key] = statements[0]
                if any(warning.startswith(_INHERITED) for warning in findings.warnings):  # one such note is enough
                    reading.warnings = [warning for warning in reading.warnings if not warning.startswith(_INHERITED)]
                findings.add(reading)
            _compare(key, constants[key], statements, findings)
    return constants


def _in_file(document: Document, fields: Mapping[str, Any], constant: Constant) -> Stated | None:
    key, *inner = constant.keys
    if key not in fields:  # it is at fault, or is required and missing
        return Stated(math.nan, "") if document.data.get(key) is not None else None
    value = fields[key]
    if inner:
        value = getattr(value, inner[0], None)
    if value is None:
        return None
    return Stated(value, document.place(*constant.keys))


def readings_in_use(table: Table) -> list[str]:
    """The keys of the raw readings that have to stand for a column that the table lacks."""
    given = {column.role.instead_of or key for key, column in table.columns.items() if np.isfinite(column.values).any()}
    return [key for key, column in table.columns.items() if column.role.reading_of not in (None, *given)]


def _states_porosity(constants: StatedConstants, table: Table, labelled: Sequence[Labelled]) -> bool:
    return "porosity" in constants or "porosity" in table.columns or any(value.key == "porosity" for value in labelled)


def _in_table(series: Series, key: str, reading: Findings) -> list[Stated]:
    """What the table's column and labels say of a constant. How they were read, and their faults, go to `reading`."""
    table = series.table
    if table is None or key in table.declined:
        return []
    statements = []
    if key in table.columns and table.columns[key].role.is_constant:
        statements += _in_column(table, key, reading)
    if key == "effective_pressure":  # such a slip gets its verdict with the rows
        statements = [one for one in statements if not 0 < one.value < units.LEAST_PRESSURE]
    if key == "pore_pressure":  # whatever it is, it is taken off the confining pressure. Here it is for the fluids
        statements = [one for one in statements if series.is_from_bench and units.PORE_PRESSURE.possible(one.value)]
    labelled = [value for value in series.labelled if value.key == key]
    if statements:  # then the labels only serve as a check
        return statements + _under_labels(labelled, table, Findings())
    return _under_labels(labelled, table, reading)


def _in_column(table: Table, key: str, reading: Findings) -> list[Stated]:
    """A cell may be empty, since a constant is often written only in the first row."""
    column = table.columns[key]
    reading.add(column.findings)
    rows = np.flatnonzero(np.isfinite(column.values)).tolist()
    if reading.problems or not rows:
        return []
    values = column.values[rows]
    if TABLE_CONSTANTS[key].is_logged and _is_one_stage(table, column):
        return [Stated(float(np.median(values)), table.place_in_column(rows[0], key))]
    differs = ~np.isclose(values, values[0], rtol=_SAME, atol=0)
    if not differs.any():
        return [Stated(float(values[0]), table.place_in_column(rows[0], key))]

    if column.role.is_optional:  # it is read row by row
        return []
    if TABLE_CONSTANTS[key].is_logged:  # several stages, on which there will be a verdict
        table.leave_unused(key)
        reading.readings.clear()
    else:
        reading.problems.append(_varies(table, key, rows))
    return []


def _is_one_stage(table: Table, column: Column) -> bool:
    if column.role.is_optional:
        return len(levels_of(column.role.key, column.values[np.isfinite(column.values)]).values) == 1
    index = column.index
    cells = [cell for cell in table.cells(index) if cell]
    readings = readings_of(cell_at(table.header, index), table.unit_of(index), cells)
    return readings is not None and len(set(stage_labels(readings, cells))) == 1


def _varies(table: Table, key: str, rows: Sequence[int]) -> str:
    """The refusal of a column that is not constant. It points to the first cell that differs from most."""
    values = table.columns[key].values[rows]
    distinct, first_rows, counts = np.unique(values, return_index=True, return_counts=True)
    usual = distinct[np.lexsort((first_rows, -counts))[0]]
    usual_row, odd_row = rows[int(np.argmax(values == usual))], rows[int(np.argmax(values != usual))]
    noun = TABLE_CONSTANTS[key].label

    saturation = next(table.get(name) for name in SATURATIONS if name in table.columns)
    keys = keys_to_split_by(series_columns(table, np.nan_to_num(saturation))) or [table.columns[key].header]
    odd, usual_lines = table.columns[key].values[odd_row], table.grid.lines_text([table.rows[usual_row]])
    return (
        f"{table.place_in_column(odd_row, key)}: the {noun} is {show_constant(key, odd)} here, "
        f"but {show_constant(key, usual)} in {usual_lines}, and a series has only one. "
        f"Correct it; or, if these rows are of several plugs, write {series_line([*table.series, *keys])}."
    )


def _under_labels(labelled: Sequence[Labelled], table: Table, reading: Findings) -> list[Stated]:
    statements: list[Stated] = []
    for value in labelled:
        try:
            (number, remark), error = _parse(value, table)
        except ValueError as fault:
            reading.problems.append(f"{value.place}, '{value.label}': {fault}")
            continue
        if statements and not math.isclose(number, statements[0].value, rel_tol=_SAME):
            constant = TABLE_CONSTANTS[value.key]
            reading.problems.append(
                f"{value.place}, '{value.label}': the {constant.label} is {constant.show(number)} here, but "
                f"{constant.show(statements[0].value)} at {statements[0].place}. Keep one, or state it in the "
                "sample file."
            )
        if remark:
            reading.warnings.append(f"{value.place}: {remark}.")
        if not statements:
            _note_origin(value, table, reading)
        statements.append(Stated(number, value.place, error=error))
    return statements


def _note_origin(value: Labelled, table: Table, reading: Findings) -> None:
    where = value.cell if value.source == table.grid.label else value.place
    reading.readings.append(f"{value.key} is '{value.label}', in {where}.")
    if value.is_inherited and value.source != table.grid.label and not TABLE_CONSTANTS[value.key].is_of_plug:
        reading.warnings.append(f"The {TABLE_CONSTANTS[value.key].label} is taken from another sheet: {where}.")
    if value.is_inherited and TABLE_CONSTANTS[value.key].is_of_plug:
        reading.warnings.append(f"{_INHERITED} another's, such as the {TABLE_CONSTANTS[value.key].label} in {where}.")


def _parse(value: Labelled, table: Table) -> tuple[units.Parsed, StatedError | None]:
    """Raises ValueError with the cure."""
    if value.fault:
        raise ValueError(value.fault)
    quantity = TABLE_CONSTANTS[value.key].quantity
    text, error = split_error(value.text_in(table_has_commas=table.has_decimal_commas), quantity)
    return units.parse(text, quantity), error


def _compare(key: str, used: Stated, statements: Sequence[Stated], findings: Findings) -> None:
    constant = TABLE_CONSTANTS[key]
    for stated in statements:
        if abs(stated.value - used.value) > constant.tolerance * abs(used.value):
            findings.add_verdict(
                f"The {constant.label} that is used is {constant.show(used.value)} ({used.place}), but the table "
                f"says {constant.show(stated.value)} ({stated.place}). Correct or remove one of them."
            )
