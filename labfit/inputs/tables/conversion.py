"""A table's chosen cells to SI, with a message for each that is wrong."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...words import counted
from .. import units
from ..files import Findings
from .cells import is_date
from .column_values import LOG_NULLS, Digits, UnclearUnit, read_cells, to_si
from .columns import Column, Table

_MOST_MESSAGES = 30  # about one column
_RELATIVE_ERROR = units.FRACTION.within(1e-9, 0.5, "relative error")

# The share of a column in % whose values would do as fractions: from which it gets a verdict, and is not believed.
_SOME_FRACTIONS, _SOME_FRACTIONS_IN_A_LOG, _ALL_FRACTIONS = 0.5, 0.1, 0.9
_HIGHEST_POROSITY = 0.5


def convert(table: Table, findings: Findings, lenient: bool) -> None:
    """Gives each column its `values`. With `lenient`, as for a log, impossible ones are kept for the caller to flag."""
    digits = {}
    for key, column in table.columns.items():
        cells = table.cells(column.index)
        digits[key] = read_cells([cell.lstrip("± ") for cell in cells] if column.role.error_of else cells)
    has_commas = any(column.point is None for column in digits.values())
    # An error may be a percentage of its value, so it is read after that.
    for key, column in sorted(table.columns.items(), key=lambda item: item[1].role.error_of is not None):
        if not column.by_position:
            _convert_column(table, column, digits[key], findings, lenient=lenient, has_commas=has_commas)
            continue
        trial = Findings()  # that this column holds errors is a guess, which must not cost the file its reading
        _convert_column(table, column, digits[key], trial, lenient=lenient, has_commas=has_commas)
        if trial.problems:
            table.unused[column.index] = table.columns.pop(key).header


def _convert_column(
    table: Table, column: Column, digits: Digits, findings: Findings, *, lenient: bool, has_commas: bool
) -> None:
    role, cells = column.role, table.cells(column.index)

    def refuse(row: int, message: str) -> None:
        findings.problems.append(f"{table.place(row, role.key)}, {column.name}: {message}")

    for row in digits.unreadable[:_MOST_MESSAGES]:
        refuse(row, _why_unreadable(cells[row], column))

    measure = table.columns.get(role.error_of or "")
    is_relative = bool(measure) and role.key != "sw_error" and "%" in (column.unit, *digits.units.values())
    below, above = role.overshoot
    quantity = role.quantity.within(role.quantity.low - below, role.quantity.high + above)
    unit = column.unit
    if is_relative:
        quantity = _RELATIVE_ERROR
    elif unit is None and measure:
        unit = measure.unit
    elif unit is None and table.grid.layout == "python":
        in_si = tuple(usual for usual in quantity.usual if quantity.to_si(1.0, usual) == 1)
        quantity = replace(quantity, usual=in_si or quantity.usual)
    if lenient and role.key != "depth":
        digits = _without_log_nulls(digits, quantity)
        unit = _unit_that_fits(digits, quantity, column, findings)

    try:
        values, column.unit = to_si(digits, quantity, unit, table_has_commas=has_commas, refuse=refuse)
    except ValueError as error:
        refuse(0, str(error) + (_unit_cure(table, column) if isinstance(error, UnclearUnit) else ""))
        column.values = np.full(len(cells), np.nan)
        return
    if quantity.is_percent(column.unit) and not (role.error_of or column.unit_is_given):
        values = _question_percent(table, column, values, digits, findings, lenient)
    elif lenient and quantity.is_fraction and not column.unit_is_given:
        _question_fractions(column, values, quantity, findings)
    if not lenient:
        may_be_percent = quantity.is_fraction and column.unit == "" and unit is None
        cure = "Correct it; or, if all are percentages, add (%) to the header." if may_be_percent else "Correct it."
        limits = (quantity if is_relative else role.quantity).limits
        for row in np.flatnonzero(~np.isnan(values) & ~quantity.possible(values))[:_MOST_MESSAGES]:
            written = cells[row] if row in digits.units else f"{cells[row]} {column.unit}".strip()
            refuse(row, f"{written} is impossible; the range is {limits}. {cure}")
            values[row] = np.nan
    values = _to_twelve_digits(values)
    if below or above:
        values = _capped(table, column, values, quantity.possible(values), findings, lenient)
    column.values = values * measure.values if is_relative and measure else values

    unit_was_chosen = unit is None and not digits.units and table.grid.layout != "python" and np.isfinite(values).any()
    _note_reading(column, findings, unit_was_chosen=bool(unit_was_chosen))


def _why_unreadable(cell: str, column: Column) -> str:
    if is_date(cell):
        return (
            f"'{cell.removesuffix(' 00:00:00')}' is a date or a time, which a spreadsheet may have made of what was "
            "typed. Format the cell as a number, and type it again."
        )
    if re.search(r"\d\s*(±|\+/?-)\s*\.?\d", cell):
        return f"'{cell[:70]}' holds a value and its error. Move the error to the next column, and head that ±."
    if column.role.key == "sw":
        return f"'{cell[:70]}' is not a number. Write the saturation as one, such as 0 for a dry rock."
    if column.role.may_be_empty:
        return f"'{cell[:70]}' is not a number. Correct it, or write NaN if it was not measured."
    return f"'{cell[:70]}' is not a number. Correct it."


def _unit_cure(table: Table, column: Column) -> str:
    cure = " Write the right unit in the header"
    if column.unit_is_given:
        cure = " Correct the unit under 'columns:'"
    elif table.takes_keys:
        cure += f", or as in {_unit_line(column, '...')}"
    if table.grid.layout == "python" and not column.unit:
        cure += ". From Python, numbers without one are SI"
    return f"{cure}."


def _question_percent(
    table: Table, column: Column, values: Any, digits: Digits, findings: Findings, lenient: bool
) -> Any:
    """Fractions under a header in % are possible percentages, so only the bulk of the column gives them away."""
    written = np.delete(100 * values, list(digits.units))
    written = written[written > 0]  # zero is the same in both
    if not len(written):
        return values
    key, highest = column.role.key, column.role.quantity.high
    highest = 1.5 if highest == 1 else min(highest, _HIGHEST_POROSITY)  # a saturation may overshoot
    is_small = written <= highest
    share = is_small.mean()

    if lenient and key == "sw" and share >= _ALL_FRACTIONS and not digits.units:  # no rock in the ground is so dry
        findings.warnings.append(
            f"The {column.name} is said to be in {column.unit}, but its values are those of fractions, and are read "
            f"as such. If they are percentages, add {_unit_line(column, 'percent')}."
        )
        column.unit = ""
        return 100 * values
    if not lenient and key in ("sw", "sg", "so") and share == 1 and not digits.units:
        findings.problems.append(
            f"{table.place(0, key)}: the column is in %, but no value is above {highest:g}. If they are fractions, "
            f"correct the header or add {_unit_line(column, 'fraction')}; "
            f"if they are percentages, {_unit_line(column, 'percent')}."
        )
        return values

    is_seldom_small = lenient and key not in ("sg", "clay", "shale")
    are_many = share >= (_SOME_FRACTIONS_IN_A_LOG if is_seldom_small else _SOME_FRACTIONS)
    break_the_order = not _is_in_order(written) and _is_in_order(np.where(is_small, 100 * written, written))
    if (are_many or break_the_order) and table.takes_keys:
        as_fractions = f"add {_unit_line(column, 'fraction')}" if share == 1 else "write them as percentages"
        findings.add_verdict(
            f"The {column.name} is read in %, yet it has {counted(int(is_small.sum()), 'value')} of {highest:g} or "
            f"less. If those are fractions, {as_fractions}; if not, add {_unit_line(column, 'percent')}."
        )
    return values


def _is_in_order(values: Any) -> bool:
    return bool((np.diff(values) >= 0).all() or (np.diff(values) <= 0).all())


def _question_fractions(column: Column, values: Any, quantity: units.Quantity, findings: Findings) -> None:
    """In a log the depths with such values are only flagged, while the small ones may be percentages too."""
    if count := int(((values > quantity.high) & (values <= 100)).sum()):
        findings.warnings.append(
            f"The {column.name} is read as fractions, yet it has {counted(count, 'value')} that only a percentage "
            f"could have. If the whole curve is in %, add {_unit_line(column, 'percent')}."
        )


def _unit_line(column: Column, unit: str) -> str:
    return f"'columns: {{{column.role.key}: {{column: {column.index + 1}, unit: {unit}}}}}'"


def _to_twelve_digits(values: Any) -> Any:
    """That is more than any measurement has, and makes a value the same in every unit."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** (11 - np.floor(np.log10(np.abs(np.where(values == 0, 1, values)))))
        return np.where(np.isfinite(scale * values), np.round(values * scale) / scale, values)


def _capped(table: Table, column: Column, values: Any, near: Any, findings: Findings, lenient: bool) -> Any:
    """With the values that lie a little beyond their range, where `near` holds, moved onto its ends."""
    quantity = column.role.quantity
    for side, end, beyond in (
        ("below", quantity.low, values < quantity.low),
        ("above", quantity.high, values > quantity.high),
    ):
        rows = np.flatnonzero(beyond & near)
        if not len(rows):
            continue
        furthest = values[rows[np.abs(values[rows] - end).argmax()]]
        where = counted(len(rows), "depth") if lenient else table.grid.lines_text([table.rows[i] for i in rows])
        findings.warnings.append(
            f"{column.role.key} is {side} {end:g} at {where}, as far as {furthest:.4g}, and is capped at {end:g} there."
        )
    return np.where(near, np.clip(values, quantity.low, quantity.high), values)


def _note_reading(column: Column, findings: Findings, *, unit_was_chosen: bool) -> None:
    key = column.role.key
    reading = f"{key} is {column.name}, in {column.unit or 'fractions of one'}"
    if unit_was_chosen and column.unit == "m":
        findings.warnings.append(f"{reading}: it states no unit. If it is in feet, add {_unit_line(column, 'ft')}.")
    elif unit_was_chosen and column.unit and len(column.role.quantity.usual) > 1:
        findings.warnings.append(f"{reading}: it states no unit, and only that one is possible.")
    else:
        findings.readings.append(f"{reading}.")


def _without_log_nulls(digits: Digits, quantity: units.Quantity) -> Digits:
    """Loggers write these for a missing value, whatever the file declares."""

    def cleaned(values: Any) -> Any:
        if values is None:
            return None
        is_null = np.isin(values, LOG_NULLS) | (np.abs(values) > 1e20) | ((values <= 0) & (quantity.low > 0))
        return np.where(is_null, np.nan, values)

    return digits._replace(point=cleaned(digits.point), comma=cleaned(digits.comma))


def _unit_that_fits(digits: Digits, quantity: units.Quantity, column: Column, findings: Findings) -> str | None:
    """A log's unit, unless most of its values are impossible in that and possible in one other."""

    def read_in(trial: str | None) -> str | None:
        try:
            return to_si(digits, quantity, trial, table_has_commas=False, refuse=lambda *_: None)[1]
        except ValueError:
            return None

    unit = column.unit
    if unit is not None and quantity.knows(unit) and read_in(unit) is None and (possible := read_in(None)) is not None:
        findings.warnings.append(
            f"The {column.name} is said to be in {unit}, but its values are impossible in that unit. "
            f"It is read in {possible or 'fractions'}, the only one that fits."
        )
        return possible
    return unit
