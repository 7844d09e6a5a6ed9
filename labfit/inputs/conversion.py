"""A table's chosen cells to SI, with a message for each that is wrong."""

from dataclasses import replace
from typing import Any

import numpy as np

from . import units
from .column_values import LOG_NULLS, Digits, read_cells, to_si
from .columns import Table, cell_at
from .files import Findings


def convert(table: Table, findings: Findings, lenient: bool) -> None:
    grid = table.grid
    cells = {key: [cell_at(grid.rows[i], column.index) for i in table.rows] for key, column in table.columns.items()}
    digits = {key: read_cells(column) for key, column in cells.items()}
    commas = any(column.point is None for column in digits.values())
    for key, column in sorted(table.columns.items(), key=lambda item: item[1].role.error_of is not None):
        name = f"column '{column.header}'" if column.header else f"column {column.index + 1}"

        def refuse(row: int, message: str, key: str = key, name: str = name) -> None:
            findings.problems.append(f"{table.place(row, key)}, {name}: {message}")

        for row in digits[key].unreadable[:30]:
            refuse(row, f"'{cells[key][row][:70]}' is not a number. Correct it, or leave the cell empty.")
        quantity, unit = column.role.quantity, column.unit
        measure = table.columns.get(column.role.error_of or "")
        relative = bool(measure) and key != "sw_error" and "%" in (unit, *digits[key].units.values())
        if relative:
            quantity = units.FRACTION.within(1e-9, 0.5, "relative error")
        elif unit is None and measure:
            unit = measure.unit
        elif unit is None and grid.layout == "python":
            quantity = replace(
                quantity, usual=tuple(u for u in quantity.usual if quantity.to_si(1.0, u) == 1) or quantity.usual
            )
        try:
            if lenient and key != "depth":
                digits[key], unit = _log_column(digits[key], quantity, unit, name, findings)
            values, column.unit = to_si(digits[key], quantity, unit, table_has_commas=commas, refuse=refuse)
        except ValueError as error:
            refuse(0, str(error) + " From Python, numbers without one are SI." * (grid.layout == "python" and not unit))
            column.values = np.full(len(table.rows), np.nan)
            continue
        for row in np.flatnonzero(~np.isnan(values) & ~quantity.possible(values))[:30] if not lenient else ():
            refuse(
                row,
                f"{cells[key][row]} {column.unit} is impossible; the range is {quantity.limits}. Correct it.".replace(
                    "  ", " "
                ),
            )
            values[row] = np.nan
        # Twelve digits are more than any measurement has, and make a value the same in every unit.
        with np.errstate(all="ignore"):
            scale = 10.0 ** (11 - np.floor(np.log10(np.abs(np.where(values == 0, 1, values)))))
            values = np.where(np.isfinite(scale * values), np.round(values * scale) / scale, values)
        column.values = values * measure.values if relative and measure else values
        reading = f"{key} is {name}, in {column.unit or 'fractions of one'}"
        guessed = unit is None and not digits[key].units and grid.layout != "python" and np.isfinite(values).any()
        if guessed and column.unit == "m":
            findings.warnings.append(
                f"{reading}: it states no unit. If it is in feet, add 'columns: {{{key}: {{unit: ft}}}}'."
            )
        elif guessed and column.unit and len(quantity.usual) > 1:
            findings.warnings.append(f"{reading}: it states no unit, and only that one is possible.")
        else:
            findings.readings.append(f"{reading}.")


def _log_column(
    digits: Digits, quantity: units.Quantity, unit: str | None, name: str, findings: Findings
) -> tuple[Digits, str | None]:
    """Without the nulls that loggers write unannounced, and with its unit unless the values contradict it."""

    def cleaned(values: Any) -> Any:
        return (
            None
            if values is None
            else np.where(
                np.isin(values, LOG_NULLS) | (np.abs(values) > 1e20) | ((values <= 0) & (quantity.low > 0)),
                np.nan,
                values,
            )
        )

    digits = digits._replace(point=cleaned(digits.point), comma=cleaned(digits.comma))

    def read_in(trial: str | None) -> str | None:
        try:
            return to_si(digits, quantity, trial, table_has_commas=False, refuse=lambda *_: None)[1]
        except ValueError:
            return None

    if unit is not None and quantity.knows(unit) and read_in(unit) is None and (possible := read_in(None)) is not None:
        findings.warnings.append(
            f"The {name} is said to be in {unit}, but its values are impossible in that unit. "
            f"It is read in {possible or 'fractions'}, the only one that fits."
        )
        return digits, possible
    return digits, unit
