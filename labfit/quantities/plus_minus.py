"""A value with its standard deviation, as in '37 ± 1.5 GPa'."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from . import units
from .notation import PLUS_MINUS, split_number

_IN_BRACKETS = re.compile(r"\((.*)\)([^()]*)", re.DOTALL)  # as in '(37 ± 1.5) GPa'
_ERROR_IN_BRACKETS = re.compile(rf"\(\s*((?:{PLUS_MINUS.pattern})[^()]*)\)")  # as in '26.8 % (± 0.5)'
_LAST_DIGITS = re.compile(r"\s*([-+]?\d+(?:[.,](\d+))?)\((\d+(?:[.,]\d+)?)\)(.*)", re.DOTALL)  # as in '26.8(5) %'
_COMMON_POWER = re.compile(  # as in '(3.7 ± 0.15)e10 Pa'
    rf"\s*\(([^()]*?)\s*(?:{PLUS_MINUS.pattern})\s*([^()]*?)\s*\)\s*(?:[eE]|[×x*]\s*10\^?)([-+]?\d+)(.*)", re.DOTALL
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
MOST_IN_ONE_UNIT = 0.5  # of the value. A larger ± suggests that its unit is not the value's, as in '0.4 ± 50 ns'


class StatedError(NamedTuple):
    """One standard deviation, as the sample file has it."""

    size: float
    is_relative: bool

    def of(self, value: Any) -> Any:
        """The error of a value, or of each in an array, in SI."""
        if self.is_relative:
            return self.size * np.abs(value)
        return np.full(np.shape(value), self.size)


def in_long_form(text: str) -> str:
    """Write '26.8(5) %' as '26.8 ± 0.5 %', and '(3.7 ± 0.15)e10 Pa' as '3.7e10 ± 0.15e10 Pa'. Other text stays."""
    if ")" not in text:
        return text
    long_form = text
    concise = _LAST_DIGITS.fullmatch(text)
    if concise:
        value, decimals, error, rest = concise.groups()
        if decimals and error.isdecimal():
            error = f"{int(error) / 10 ** len(decimals):.{len(decimals)}f}".replace(".", value[-len(decimals) - 1])
        text, long_form = f"({value} ± {error}){rest}", f"{value} ± {error} {rest.strip()}".rstrip()
    scaled = _COMMON_POWER.fullmatch(text.translate(_SUPERSCRIPTS))
    if scaled:
        value, error, power, unit = scaled.groups()
        return f"{value}e{power} ± {error}e{power} {unit.strip()}".rstrip()
    return long_form


def split_error(text: str, quantity: units.Quantity) -> tuple[str, StatedError | None]:
    """The text of the value, which is empty for a ± by itself, and its error. Raises ValueError with the cure.

    A unit that is written once holds for both. A % after the ± is a share of the value, or points of a fraction.
    """
    text = in_long_form(text)
    if not PLUS_MINUS.search(text):
        return text, None
    text = _ERROR_IN_BRACKETS.sub(r"\1", text)
    brackets = _IN_BRACKETS.fullmatch(text.strip())
    value, after = (part.strip() for part in PLUS_MINUS.split("".join(brackets.groups()) if brackets else text, 1))
    number, error = split_number(value), split_number(after)
    if error is None or error.digits.startswith(("-", "inf")) or (value and number is None):
        raise ValueError("this is no value with its standard deviation. Write two numbers, as in 37 ± 1.5 GPa.")

    is_percent = bool(error.unit) and units.FRACTION.is_percent(error.unit)
    if is_percent and not quantity.knows(error.unit):
        if quantity.knows("K"):
            raise ValueError("a share of a temperature depends on its scale. Write the ± in °C or K.")
        return value, StatedError(_size(error.digits, "%", units.FRACTION), is_relative=True)
    if number is None:
        if not error.unit and quantity.usual != ("",):
            raise ValueError(f"write the unit of this ±, such as {quantity.usual[0] or '%'}.")
        return "", StatedError(_size(error.digits, error.unit, quantity), is_relative=False)

    if is_percent and number.unit and not quantity.is_fraction and not units.FRACTION.knows(number.unit):
        raise ValueError(f"this % could be points, or a share of the value. Write the ± in {number.unit}.")
    if not number.unit and error.unit:
        _check_unit_is_of_both(number.digits, error.digits, error.unit)
        value = f"{value} {error.unit}".rstrip()
    unit = error.unit or units.unit_of(value, quantity)
    return value, StatedError(_size(error.digits, unit, quantity), is_relative=False)


def _check_unit_is_of_both(value_digits: str, error_digits: str, unit: str) -> None:
    value, error = (abs(units.parse(digits, units.NUMBER).si) for digits in (value_digits, error_digits))
    if value and error > MOST_IN_ONE_UNIT * value:
        raise ValueError(f"'{unit}' may be the unit of the ± alone. Write a unit after each number.")


def without_sign(value: object) -> object:
    """An error by itself, as under `errors:`, may be written with its ±."""
    if isinstance(value, str) and PLUS_MINUS.match(value.strip()):
        return PLUS_MINUS.sub("", value, 1).strip()
    return value


def _size(digits: str, unit: str, quantity: units.Quantity) -> float:
    """A difference in SI. Unlike a value, it has no offset: 2 °C is 2 K."""
    number = units.parse(digits, units.NUMBER).si
    size = float(quantity.to_si(number, unit)) - float(quantity.to_si(0.0, unit))
    if not math.isfinite(size):
        raise ValueError(f"a ± cannot be in {unit}. Write it in {quantity.usual[0]} or %.")
    return float(f"{size:.12g}")
