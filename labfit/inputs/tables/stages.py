"""Logged pressures, temperatures and frequencies, whose readings wander about the stage that was set."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import units
from .headers import split_header

_RELATIVE_WANDER = 0.02
_LEAST_STEP = 0.25  # between two values that were set, as a share of the higher
_CELSIUS_ZERO = 273.15


class Condition(NamedTuple):
    """Something that is held steady while a series is measured."""

    quantity: units.Quantity
    names: str  # a regular expression for its headers
    wander: float  # in SI; readings this close are one stage, however small they are


_CONDITIONS = (
    Condition(units.PRESSURE, r"(?<!com)press|confin|stress|overburden|^[pσ][ _]?(eff|diff|pore|conf|[cdep])?$", 0.2e6),
    Condition(units.TEMPERATURE, r"(?<![a-z])temp|^t$", 1.0),
    Condition(units.FREQUENCY, r"freq|^f$", 0.0),
)
_FOLLOWS_SATURATION = re.compile(
    r"capill|cap\b|vapou?r|suction|^p_?c\W*kpa|(peak|dominant|centroid|resonan).*freq", re.I
)
_UNIT_AFTER_NAME = re.compile(r"(.*?)[\s_,/]+([^\s_,/]+)")


class Readings(NamedTuple):
    """A column of a condition. Its values are in SI, or as written if it states no unit; NaN where there is none."""

    condition: Condition
    unit: str
    values: Any
    is_named: bool  # by its header. Its unit alone could as well be that of a modulus
    are_set_values: bool = False  # each is repeated to the digit, as a sand pack's 50 and 200 kPa are, so none wanders

    def tolerance(self, value: float) -> float:
        """How far another reading may lie from this one, and be of the same stage."""
        is_temperature = self.condition.quantity is units.TEMPERATURE
        if is_temperature and self.unit:
            value -= _CELSIUS_ZERO
        least = self.condition.wander if self.unit or is_temperature else 0.0
        if self.are_set_values and not is_temperature:
            least = min(least, _LEAST_STEP * abs(value))
        return max(_RELATIVE_WANDER * abs(value), least) * (1 + 1e-9)

    def read(self, text: str) -> float:
        """A cell, or a value under `where:`, on the scale of `values`."""
        number, unit = number_and_unit(text)
        unit = unit or self.unit
        if not unit:
            return number
        try:
            return float(self.condition.quantity.to_si(number, unit)) if self.unit else np.nan
        except ValueError:
            return np.nan


def number_and_unit(text: str) -> tuple[float, str]:
    """A cell's number under either decimal mark, or NaN, and what follows it."""
    digits, unit = units.split_number(text) or ("", "")
    for decimal_comma in (False, True):
        if (number := units.read_digits(digits, decimal_comma=decimal_comma)) is not None:
            return number, unit
    return np.nan, ""


def readings_of(header: str, unit: str, cells: Sequence[str]) -> Readings | None:
    """The column as readings of a condition, if its header or its unit says that it is one."""
    if _FOLLOWS_SATURATION.search(header):
        return None
    name = split_header(header)[0]
    unit = unit or number_and_unit(next(filter(None, cells), ""))[1]
    suffixed = _UNIT_AFTER_NAME.fullmatch(name)
    for condition in _CONDITIONS:
        own_name, own_unit = name, unit
        if not unit and suffixed and len(suffixed[2]) > 1 and condition.quantity.knows(suffixed[2]):
            own_name, own_unit = suffixed.groups()  # as in Pc_MPa
        is_named = re.search(condition.names, own_name, re.I) is not None
        if condition.quantity.knows(own_unit) or (is_named and not own_unit and len(own_name) > 1):
            readings = Readings(condition, own_unit, None, is_named)
            by_text = {cell: readings.read(cell) for cell in set(_with_decimal_points(cells))}
            values = np.array([by_text[cell] for cell in _with_decimal_points(cells)])
            repeats = np.unique(values[np.isfinite(values)], return_counts=True)[1]
            return readings._replace(values=values, are_set_values=repeats.min() >= 3) if len(repeats) else None
    return None


def _with_decimal_points(cells: Sequence[str]) -> Sequence[str]:
    """Where '4,98' shows the column's decimal mark, '5,001' has it too."""
    if any(re.search(r",(?!\d{3}\b)\d", cell) for cell in cells):
        return [cell.replace(",", ".") for cell in cells]
    return cells


def stages(readings: Readings) -> Any:
    """For each row the number of its stage, from the lowest; −1 where there is no reading.

    A stage ends at a gap. A steady drift has none, so it also ends once its middle would be too far from its ends.
    """
    values = readings.values
    distinct = np.unique(values[np.isfinite(values)])
    starts = [distinct[0]]
    for previous, value in zip(distinct[:-1].tolist(), distinct[1:].tolist(), strict=True):
        tolerance = readings.tolerance(value)
        if value - previous > tolerance or value - starts[-1] > 2 * tolerance:
            starts.append(value)
    return np.where(np.isfinite(values), np.searchsorted(starts, values, "right") - 1, -1)


def rows_at(readings: Readings, wanted: str) -> Any:
    """A mask of the rows in the stage of the reading nearest to the wanted value, if any is near enough."""
    value = readings.read(wanted)
    distance = np.nan_to_num(np.abs(readings.values - value), nan=np.inf)
    if not distance.min() <= readings.tolerance(value):
        return np.zeros(len(distance), bool)
    numbers = stages(readings)
    return numbers == numbers[distance.argmin()]


def stage_labels(readings: Readings, cells: Sequence[str]) -> list[str]:
    """For each row the name of its stage, which is the cell with the stage's middle reading."""
    numbers = stages(readings)
    texts = _with_decimal_points(cells)
    order = np.argsort(readings.values)[: np.count_nonzero(numbers >= 0)]
    by_stage = np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1)
    middles = [rows[readings.values[rows] == readings.values[rows[len(rows) // 2]]] for rows in by_stage]
    names = [texts[rows.min()] for rows in middles]
    return [names[number] if number >= 0 else cell for number, cell in zip(numbers, cells, strict=True)]
