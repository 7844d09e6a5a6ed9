"""Reads one column's cells as numbers, and finds the decimal mark and the unit in which they are possible."""

import contextlib
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...quantities.notation import read_digits, split_number
from ...quantities.units import Quantity
from .grid import is_date

# What people and programs write for a value that was not measured, in lower case.
MISSING = {
    "", "-", "--", "---", "–", "—", "−", "nan", "n/a", "na", "n.a.", "#n/a", "<na>", "null", "none", "nd", "n.d.",
}  # fmt: skip
_NULL_NUMBERS = (-999.25, -999.0, -9999.0, -9999.25, -999.99, -9999.99, -99999.0)

_MOST_OVERSHOOT = 1.1  # times the highest possible fraction; a column whose bulk is above that is in %
_ROUNDING = 1e-9  # two readings that differ by less than this share are the same
_POINT_MAY_GROUP_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}|[-+]?\d*|nan", re.I)  # 2.712, or a cell without a point


class UnclearUnit(ValueError):
    """No unit, or several, would make a column's values possible. The caller knows where one can be written."""

    def __init__(self, message: str, possible: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.possible = possible  # the units, if there are several


class Digits(NamedTuple):
    """A column's numbers as they are written, before any unit is applied. A missing or unreadable one is NaN."""

    point: NDArray[np.float64] | None  # if the decimal mark is a point; None where a cell shows that it is not
    comma: NDArray[np.float64] | None  # likewise, if it is a comma
    has_comma: bool  # in any cell, whatever it means there
    units: dict[int, str]  # by row, of the cells that carry their own
    unreadable: list[int]  # rows


class Converted(NamedTuple):
    """A column's values in SI, and the unit in which they are taken to be written."""

    values: NDArray[np.float64]
    unit: str


class _Cell(NamedTuple):
    """One cell's number under each decimal mark, or None under a mark that it cannot have."""

    point: float | None
    comma: float | None
    unit: str


_NO_VALUE = _Cell(np.nan, np.nan, "")


def number_and_unit(text: str) -> tuple[float, str]:
    """A single cell's number under either decimal mark, or NaN, and what follows it."""
    digits, unit = split_number(text) or ("", "")
    for decimal_comma in (False, True):
        number = read_digits(digits, decimal_comma=decimal_comma)
        if number is not None:
            return number, unit
    return np.nan, ""


def read_cells(cells: Sequence[str]) -> Digits:
    """Read a column with a decimal point and with a decimal comma. `to_si` chooses between the two."""
    all_text = "".join(cells)
    has_comma = "," in all_text
    if not has_comma and "_" not in all_text:  # numpy would read 1_000 as Python does
        with contextlib.suppress(ValueError):
            return _read_plain_numbers(cells)

    numbers = []
    unreadable = []
    for row, cell in enumerate(cells):
        number = _read_cell(cell)
        if number is None:
            unreadable.append(row)
            number = _NO_VALUE
        numbers.append(number)

    point = _array_if_complete([number.point for number in numbers])
    comma = _array_if_complete([number.comma for number in numbers])
    if point is None and comma is None:
        point = _each_with_its_own_mark(cells, numbers)
    units = {row: number.unit for row, number in enumerate(numbers) if number.unit}
    return Digits(point, comma, has_comma, units, unreadable)


def _read_plain_numbers(cells: Sequence[str]) -> Digits:
    """The usual column, which numpy reads at once. Raises ValueError if a cell holds more than a number."""
    point = _array_without_nulls([cell or "nan" for cell in cells])
    comma = None
    if all(map(_POINT_MAY_GROUP_THOUSANDS.fullmatch, cells)):
        comma = _array_without_nulls([cell.replace(".", "") or "nan" for cell in cells])
    return Digits(point, comma, has_comma=False, units={}, unreadable=[])


def _read_cell(cell: str) -> _Cell | None:
    """The cell's number and unit, or None if it is unreadable."""
    if cell.casefold() in MISSING:
        return _NO_VALUE
    # A spreadsheet exports a number that it holds as text in the form '2712 or ="2712".
    parts = split_number(cell.removeprefix("'").removeprefix('="').removesuffix('"'))
    if parts is None or is_date(cell):
        return None
    digits, unit = parts
    point = read_digits(digits, decimal_comma=False)
    comma = read_digits(digits, decimal_comma=True)
    is_followed_by_error = unit.startswith(("±", "+"))
    has_trailing_minus = unit == "-" and not cell.endswith(" -")  # as accountants write it. Apart, it means no unit
    if is_followed_by_error or has_trailing_minus or (point is None and comma is None):
        return None
    return _Cell(point, comma, unit)


def _each_with_its_own_mark(cells: Sequence[str], numbers: Sequence[_Cell]) -> NDArray[np.float64]:
    """For a column that has decimal points in some cells and decimal commas in the rest."""
    values: list[float | None] = []
    for cell, number in zip(cells, numbers, strict=True):
        if "," in cell and number.comma is not None:
            values.append(number.comma)
        else:
            values.append(number.point)
    return _array_without_nulls(values)


def _array_if_complete(numbers: Sequence[float | None]) -> NDArray[np.float64] | None:
    if None in numbers:
        return None
    return _array_without_nulls(numbers)


def _array_without_nulls(numbers: Sequence[float | str | None]) -> NDArray[np.float64]:
    values = np.array(numbers, float)
    return np.where(np.isin(values, _NULL_NUMBERS), np.nan, values)


def to_si(
    digits: Digits, quantity: Quantity, unit: str | None, *, table_has_commas: bool, refuse: Callable[[int, str], None]
) -> Converted:
    """Convert a column with the one decimal mark and unit under which most of its values are possible.

    Parameters
    ----------
    digits
        The column, from `read_cells`.
    quantity
        Its units, and the range that is possible.
    unit
        The unit that is stated for it. If None, each of the quantity's usual units is tried.
    table_has_commas
        Whether any column of the table can only be read with a decimal comma.
    refuse
        Is called with the row and the reason for each cell whose own unit is wrong.

    Raises
    ------
    ValueError
        If there are several ways to read the column, or none. It is an `UnclearUnit` if stating a unit would help.
    """
    versions = _versions_to_try(digits, table_has_commas)
    is_given = np.isfinite(versions[0])
    if not is_given.any():
        return Converted(versions[0], unit or "")
    is_bare = is_given.copy()  # a number without a unit in its own cell
    is_bare[list(digits.units)] = False
    if unit is None and not versions[0][is_bare].any():  # then the cells' units are the column's: a zero needs none
        unit = next((cell_unit for cell_unit in digits.units.values() if quantity.knows(cell_unit)), None)

    candidates = []
    by_cell_units = _convert_by_cell_units(versions, digits.units, quantity, refuse)
    for numbers, cell_values in zip(versions, by_cell_units, strict=True):
        for trial_unit in _units_to_try(quantity, unit, numbers[is_bare]):
            values = np.where(is_given & ~is_bare, cell_values, quantity.to_si(numbers, trial_unit))
            if _is_mostly_possible(values[is_given], quantity):
                candidates.append(Converted(values, trial_unit))
    if not candidates:
        raise UnclearUnit(_why_impossible(versions[0][is_given], quantity, unit))

    # A mark is taken as the decimal one if that is possible. Only a comma that no column bears out stays in doubt.
    if len(versions) > 1 and table_has_commas:
        with_decimal_mark = versions[-1] if digits.has_comma else versions[0]
        candidates = _made_from(with_decimal_mark, candidates, quantity, is_bare) or candidates
    if quantity.is_fraction and unit is None:  # no fraction is large enough to have its thousands grouped
        if digits.has_comma:
            return candidates[-1]  # the decimal comma was tried last
        return candidates[0]
    _check_that_all_agree(candidates, versions[0][is_given])
    return candidates[0]


def _versions_to_try(digits: Digits, table_has_commas: bool) -> list[NDArray[np.float64]]:
    """The numbers with a decimal point and then with a decimal comma, as far as each is plausible."""
    versions = []
    if digits.point is not None:
        versions.append(digits.point)
    if digits.comma is not None and (digits.has_comma or table_has_commas or digits.point is None):
        versions.append(digits.comma)
    return versions


def _convert_by_cell_units(
    versions: list[NDArray[np.float64]], units: dict[int, str], quantity: Quantity, refuse: Callable[[int, str], None]
) -> NDArray[np.float64]:
    """For each version, the values in SI of the cells that carry their own unit. The rest are NaN."""
    values = np.full((len(versions), len(versions[0])), np.nan)
    for row, unit in units.items():
        try:
            values[:, row] = [quantity.to_si(numbers[row], unit) for numbers in versions]
        except ValueError as error:
            refuse(row, str(error))
    return values


def _units_to_try(quantity: Quantity, stated_unit: str | None, numbers: NDArray[np.float64]) -> Sequence[str]:
    if stated_unit is not None:
        return [stated_unit]
    if not quantity.is_fraction or "%" not in quantity.usual:
        return quantity.usual
    # Any fraction is a possible percentage too, so the bulk of the column decides. Zeros are the same in both.
    sizes = np.abs(numbers[numbers != 0])
    if len(sizes) and np.median(sizes) > _MOST_OVERSHOOT * quantity.high:
        return ["%"]
    return [""]


def _is_mostly_possible(values: NDArray[np.float64], quantity: Quantity) -> bool:
    all_are_refused_already = np.isnan(values).all()
    return bool(all_are_refused_already or quantity.possible(values).mean() > 0.5)


def _made_from(
    numbers: NDArray[np.float64], candidates: list[Converted], quantity: Quantity, is_bare: NDArray[np.bool_]
) -> list[Converted]:
    """Those of the candidates that are this version of the numbers, in whichever unit."""
    return [
        candidate
        for candidate in candidates
        if np.allclose(candidate.values[is_bare], quantity.to_si(numbers, candidate.unit)[is_bare], atol=0)
    ]


def _check_that_all_agree(candidates: list[Converted], written: NDArray[np.float64]) -> None:
    first, *rest = candidates
    if all(np.allclose(values, first.values, rtol=_ROUNDING, atol=0, equal_nan=True) for values, _ in rest):
        return
    possible_units = dict.fromkeys(candidate.unit for candidate in candidates)
    if len(possible_units) == 1:
        raise ValueError("a comma here may be a decimal mark or may group thousands. Use decimal points.")
    raise UnclearUnit(
        f"values near {np.median(written):g} could be in {' or '.join(possible_units)}.", list(possible_units)
    )


def _why_impossible(written: NDArray[np.float64], quantity: Quantity, unit: str | None) -> str:
    typical = float(np.median(written))
    if unit is None:
        return f"values near {typical:g} fit none of the usual units; the range is {quantity.limits}."
    in_si = quantity.to_si(typical, unit)
    hint = "off by a thousand" if quantity.is_off_by_a_thousand(in_si) else "in another unit"
    return f"values near {typical:g} {unit} are impossible; the range is {quantity.limits}. They may be {hint}."
