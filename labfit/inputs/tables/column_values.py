"""One column's cells as numbers in SI."""

import contextlib
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..units import Quantity, read_digits, split_number
from .cells import is_date

MISSING = {
    "",
    "-",
    "--",
    "---",
    "–",
    "—",
    "−",
    "nan",
    "n/a",
    "na",
    "n.a.",
    "#n/a",
    "<na>",
    "null",
    "none",
    "nd",
    "n.d.",
}
NULL_NUMBERS = (-999.25, -999.0, -9999.0, -9999.25, -999.99, -9999.99, -99999.0)
LOG_NULLS = (999.25, 9999.0, 9999.25, 9999.99, 99999.0, -99.0, -99.99, -1.0)
_MAY_GROUP_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}|[-+]?\d*|nan", re.I)


_MOST_OVERSHOOT = 1.1  # times the highest possible fraction; a column whose bulk is above that is in %


class UnclearUnit(ValueError):
    """No unit, or several, would make a column's values possible. The caller knows where one can be written."""


class Digits(NamedTuple):
    """A column read with a decimal point and with a decimal comma. A reading that fails is None."""

    point: Any
    comma: Any
    has_comma: bool
    units: dict[int, str]  # of the cells that carry their own
    unreadable: list[int]


def read_cells(cells: Sequence[str]) -> Digits:
    joined = "".join(cells)
    if "_" not in joined and "," not in joined:
        with contextlib.suppress(ValueError):  # the usual case, quickly
            grouped = all(map(_MAY_GROUP_THOUSANDS.fullmatch, cells))
            comma = _without_nulls([cell.replace(".", "") or "nan" for cell in cells]) if grouped else None
            return Digits(_without_nulls([cell or "nan" for cell in cells]), comma, False, {}, [])
    readings: tuple[list[float | None], list[float | None]] = ([], [])
    units, unreadable = {}, []
    for i, cell in enumerate(cells):
        pair: list[float | None] = [np.nan, np.nan]
        if cell.casefold() not in MISSING:
            parts = split_number(cell.removeprefix("'").removeprefix('="').removesuffix('"'))
            pair = [read_digits(parts[0], decimal_comma=comma) for comma in (False, True)] if parts else [None, None]
            if not parts or pair == [None, None] or is_date(cell) or parts[1].startswith(("±", "+")):
                unreadable.append(i)
                pair = [np.nan, np.nan]
            elif parts[1]:
                units[i] = parts[1]
        for reading, number in zip(readings, pair, strict=True):
            reading.append(number)
    point, comma = (None if None in reading else _without_nulls(reading) for reading in readings)
    if point is None and comma is None:  # both marks are decimal marks here
        point = _without_nulls(
            [c if "," in cell and c is not None else p for cell, p, c in zip(cells, *readings, strict=True)]
        )
    return Digits(point, comma, "," in joined, units, unreadable)


def _without_nulls(numbers: Sequence[Any]) -> Any:
    values = np.array(numbers, float)
    return np.where(np.isin(values, NULL_NUMBERS), np.nan, values)


def to_si(
    digits: Digits, quantity: Quantity, unit: str | None, *, table_has_commas: bool, refuse: Callable[[int, str], None]
) -> tuple[Any, str]:
    """The values and the unit that they were in. Of the ways to read the column, the possible one is taken.

    Raises ValueError if there are several, or none. `refuse` is told of cells whose own unit is wrong.
    """
    numbers = [digits.point] if digits.point is not None else []
    if digits.comma is not None and (digits.has_comma or table_has_commas or not numbers):
        numbers.append(digits.comma)
    given = np.isfinite(numbers[0])
    if not given.any():
        return numbers[0], unit or ""
    bare = given.copy()
    bare[list(digits.units)] = False
    own = np.zeros((len(numbers), len(given)))
    for i, own_unit in digits.units.items():
        try:
            own[:, i] = [quantity.to_si(reading[i], own_unit) for reading in numbers]
        except ValueError as error:
            refuse(i, str(error))
            own[:, i] = np.nan
    if unit is None and digits.units and (not bare.any() or not np.nansum(np.abs(numbers[0][bare]))):
        unit = next(filter(quantity.knows, digits.units.values()), None)

    candidates = []
    for reading, own_values in zip(numbers, own, strict=True):
        for trial in _units_to_try(quantity, reading[bare]) if unit is None else [unit]:
            values = np.where(bare | ~given, quantity.to_si(reading, trial), own_values)
            if quantity.possible(values[given]).mean() > 0.5 or np.isnan(values[given]).all():
                candidates.append((values, trial))
    typical = float(np.median(numbers[0][given]))
    if not candidates:
        raise UnclearUnit(_why_impossible(typical, quantity, unit))
    if len(numbers) > 1 and (table_has_commas or not digits.has_comma):
        own_marks = numbers[-1] if digits.has_comma else numbers[0]
        preferred = [c for c in candidates if np.allclose(c[0][bare], quantity.to_si(own_marks, c[1])[bare])]
        candidates = preferred or candidates
    if quantity.is_fraction and unit is None:  # no fraction is large enough to have its thousands grouped
        return candidates[-1] if digits.has_comma else candidates[0]
    if any(not np.allclose(values, candidates[0][0], rtol=1e-9, atol=0, equal_nan=True) for values, _ in candidates):
        options = " or ".join(dict.fromkeys(trial for _, trial in candidates))
        if " or " not in options:
            raise ValueError("a comma here may be a decimal mark or may group thousands. Use decimal points.")
        raise UnclearUnit(f"values near {typical:g} could be in {options}.")
    return candidates[0]


def _units_to_try(quantity: Quantity, numbers: Any) -> Sequence[str]:
    """Any fraction is a possible percentage too, so the bulk of the column decides. Zeros are the same in both."""
    if not quantity.is_fraction or "%" not in quantity.usual:
        return quantity.usual
    telling = np.abs(numbers[numbers != 0])
    if len(telling) and np.median(telling) > _MOST_OVERSHOOT * quantity.high:
        return ["%"]
    return [""]


def _why_impossible(typical: float, quantity: Quantity, unit: str | None) -> str:
    if unit is None:
        return f"values near {typical:g} fit none of the usual units; the range is {quantity.limits}."
    si = quantity.to_si(typical, unit)
    hint = "off by a thousand" if quantity.possible(si * 1e3) or quantity.possible(si / 1e3) else "in another unit"
    return f"values near {typical:g} {unit} are impossible; the range is {quantity.limits}. They may be {hint}."
