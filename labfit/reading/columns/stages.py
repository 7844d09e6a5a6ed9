"""Logged pressures, temperatures and frequencies, whose readings wander about the stage that was set."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...quantities import units
from ...quantities.levels import CONTROLS, NO_STAGE, Control, Readings, are_set_values, stage_numbers
from ..cells.grid import first_filled
from ..cells.numbers import number_and_unit
from ..layout.headers import split_header

# Pressures and frequencies that are not held steady: capillary and vapour pressure, and the frequency of the signal.
_FOLLOWS_SATURATION = re.compile(
    r"capill|cap\b|vapou?r|suction|^p_?c\W*kpa|(peak|dominant|centroid|resonan).*freq", re.I
)
_NAME_AND_LAST_WORD = re.compile(r"(.*?)[\s_,/]+([^\s_,/]+)")  # as in Pc_MPa
_CERTAIN_DECIMAL_COMMA = re.compile(r",(?!\d{3}\b)\d")  # that of 4,98; that of 5,001 may group thousands


def on_scale_of(readings: Readings, text: str) -> float:
    """A value under `where:`, on the scale of the readings' values."""
    return _read(text, readings.control.quantity, readings.unit)


def _read(text: str, quantity: units.Quantity, column_unit: str) -> float:
    """The value in SI, or as written if the column has no unit. It is NaN if the text's unit does not suit that."""
    number, unit = number_and_unit(text)
    if not column_unit:
        if unit:
            return np.nan
        return number
    try:
        return float(quantity.to_si(number, unit or column_unit))
    except ValueError:
        return np.nan


def readings_of(header: str, unit: str, cells: Sequence[str]) -> Readings | None:
    """The column as readings of a control, if its header or its unit says that it is one."""
    if _FOLLOWS_SATURATION.search(header):
        return None
    if not unit:
        _, unit = number_and_unit(first_filled(cells))
    for control in CONTROLS:
        name, control_unit = _name_and_unit(header, unit, control.quantity)
        is_named = re.search(control.headers, name, re.I) is not None
        name_is_enough = is_named and not control_unit and len(name) > 1  # a bare P, T or f could be anything
        if name_is_enough or control.quantity.knows(control_unit):
            return _read_column(cells, control, control_unit, is_named=is_named)
    return None


def _name_and_unit(header: str, unit: str, quantity: units.Quantity) -> tuple[str, str]:
    """The header's name and the column's unit. If none is known yet, the name's last word may be the unit."""
    name = split_header(header).name
    match = _NAME_AND_LAST_WORD.fullmatch(name)
    if match and not unit:
        first_words, last_word = match.groups()
        if len(last_word) > 1 and quantity.knows(last_word):  # the C of 'Sample C' is no unit
            return first_words, last_word
    return name, unit


def _read_column(cells: Sequence[str], control: Control, unit: str, *, is_named: bool) -> Readings | None:
    """The readings, or None if no cell holds one."""
    texts = _with_decimal_points(cells)
    value_of = {text: _read(text, control.quantity, unit) for text in set(texts)}
    values = np.array([value_of[text] for text in texts])
    if not np.isfinite(values).any():
        return None
    return Readings(control, unit, values, is_named, are_set_values(values))


def _with_decimal_points(cells: Sequence[str]) -> Sequence[str]:
    """Where '4,98' shows the column's decimal mark, '5,001' has it too."""
    if any(_CERTAIN_DECIMAL_COMMA.search(cell) for cell in cells):
        return [cell.replace(",", ".") for cell in cells]
    return cells


def rows_at(readings: Readings, wanted: str) -> NDArray[np.bool_]:
    """A mask of the rows in the stage of the reading nearest to the wanted value, if any is near enough."""
    value = on_scale_of(readings, wanted)
    distance = np.nan_to_num(np.abs(readings.values - value), nan=np.inf)
    is_near_enough = distance.min() <= readings.tolerance(value)
    if not is_near_enough:
        return np.zeros(len(distance), bool)
    stage = stage_numbers(readings)
    return stage == stage[distance.argmin()]


def stage_labels(readings: Readings, cells: Sequence[str]) -> list[str]:
    """For each row the name of its stage, which is the first cell with the stage's middle reading.

    A row without a reading keeps its own cell.
    """
    values = readings.values
    stage = stage_numbers(readings)
    texts = _with_decimal_points(cells)
    rows_by_reading = np.argsort(values)[: np.count_nonzero(stage != NO_STAGE)]  # NaN is sorted last
    stage_starts = np.flatnonzero(np.diff(stage[rows_by_reading])) + 1

    name_of_stage = {}
    for number, rows in enumerate(np.split(rows_by_reading, stage_starts)):
        middle_reading = values[rows[len(rows) // 2]]
        first_row = rows[values[rows] == middle_reading].min()
        name_of_stage[number] = texts[first_row]
    return [name_of_stage.get(number, cell) for number, cell in zip(stage.tolist(), cells, strict=True)]
