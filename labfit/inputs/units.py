"""Units as the field writes them: a small table for each quantity, with the range that is physically possible."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from ..physics.patches import MILLIDARCY

Conversion = float | Callable[[Any], Any]
FOOT = 0.3048


def _fold(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", unit).casefold().replace("μ", "u").replace("−", "-").replace("micro", "u")
    unit = re.sub(
        r"[\s^*·⋅.°˚()\[\]{}]|(?<=.)-(?!\d)", "", unit.replace("_per_", "/").replace("_", "/").replace(" per ", "/")
    )
    unit = re.sub(r"(?<!^)(?<!/)(?:(s)-1|(c?m)-3)$", lambda m: f"/{m[1] or m[2] + '3'}", unit.replace("sec", "s"))
    return re.sub(r"^(?:deg(?:rees?)?|o)(?=[cfk]$)", "", unit)


@dataclass(frozen=True)
class Quantity:
    """`units` maps spellings, divided by |, to SI. A bare number may be in any `usual` unit; the first is shown."""

    name: str
    units: Mapping[str, Conversion] = field(repr=False, hash=False)
    usual: tuple[str, ...]
    low: float
    high: float

    @cached_property
    def _by_spelling(self) -> dict[str, Conversion]:
        return {_fold(spelling): to_si for names, to_si in self.units.items() for spelling in names.split("|")}

    def within(self, low: float, high: float, name: str | None = None) -> "Quantity":
        return replace(self, low=low, high=high, name=name or self.name)

    def knows(self, unit: str) -> bool:
        return _fold(unit) in self._by_spelling

    @property
    def is_fraction(self) -> bool:
        """Whether it is a share of one, which may be written as a percentage."""
        return self.units is _FRACTIONS

    def is_percent(self, unit: str) -> bool:
        """Whether it is a fraction, and the unit is a way to write %."""
        return self.is_fraction and self.knows(unit) and self.to_si(1.0, unit) < 1

    def to_si(self, number: Any, unit: str) -> Any:
        if unit.strip() in ("mHz", "mPa"):
            raise ValueError(f"'{unit}' means milli. Write M{unit.strip()[1:]} for mega, or use {unit.strip()[1:]}.")
        if not self.knows(unit):
            names = ", ".join(names.split("|")[0] for names in self.units if names.split("|")[0])
            raise ValueError(
                f"'{unit[:40]}' is no unit of {self.name}. " + (f"Use {names}." if names else "Leave it out.")
            )
        to_si = self._by_spelling[_fold(unit)]
        with np.errstate(all="ignore"):
            return to_si(np.asarray(number, float)) if callable(to_si) else number * to_si

    def possible(self, value: Any) -> Any:
        return (value >= self.low - 1e-12 * abs(self.low)) & (value <= self.high + 1e-12 * abs(self.high))

    def show(self, value: float, digits: int = 4) -> str:
        unit = "m/s" if self.knows("m/s") else self.usual[0]  # a slowness too is shown as its velocity
        zero = self.to_si(0.0, unit)
        number = float(f"{(value - zero) / (self.to_si(1.0, unit) - zero):.{digits}g}")
        return ("∞" if math.isinf(number) else f"{number:.10g}") + f" {unit}".rstrip()

    @property
    def limits(self) -> str:
        return f"{self.show(self.low)} to {self.show(self.high)}"


_PRESSURES: dict[str, Conversion] = {
    "GPa": 1e9, "MPa|N/mm2": 1e6, "kPa": 1e3, "Pa|N/m2": 1.0, "psi|psia": 6894.757293168, "kpsi|ksi": 6894757.293168,
    "Mpsi": 6894757293.168, "bar|bars": 1e5, "kbar|kb": 1e8, "atm": 101325.0,
}  # fmt: skip
_SPEEDS: dict[str, Conversion] = {
    "m/s|mps": 1.0, "km/s|kmps|kms|mm/us": 1e3, "ft/s|f/s|fps|feet/s": FOOT, "kft/s": 1e3 * FOOT,
}  # fmt: skip
_SLOWNESSES: dict[str, Conversion] = {
    "µs/ft|us/f|uspf|us/foot": lambda x: 1e6 * FOOT / x, "µs/m|uspm": lambda x: 1e6 / x,
}  # fmt: skip
_FRACTIONS: dict[str, Conversion] = {
    "|fraction|frac|fract|frc|dec|decp|decimal|-|1|0-1|unitless|dimensionless": 1.0,
    "|v/v|vv|v/v_decimal|v/v_frac|v/v_fraction|vol/vol|m3/m3|m3m3|cm3/cm3|cc/cc|cfcf|cf/cf|ft3/ft3": 1.0,
    "%|percent|pct|pu|su|perc|vol%|v/v_percent": 0.01,
}  # fmt: skip

NUMBER = Quantity("a pure number", {"": 1.0}, ("",), -math.inf, math.inf)
FRACTION = Quantity("fraction", _FRACTIONS, ("", "%"), 0.0, 1.0)
POROSITY = FRACTION.within(1e-4, 0.95, "porosity")
SATURATION = FRACTION.within(0.0, 1.0, "saturation")
VELOCITY = Quantity("velocity", _SPEEDS | _SLOWNESSES, ("m/s", "km/s"), 30.0, 9_900.0)
SLOWNESS = replace(VELOCITY, usual=("µs/ft", "µs/m"))
VELOCITY_ERROR = Quantity("velocity error", _SPEEDS, ("m/s", "km/s"), 1e-6, 5_000.0)
MODULUS = Quantity("modulus", _PRESSURES, ("GPa", "MPa", "Pa"), 1e6, 500e9)
MINERAL_MODULUS = MODULUS.within(0.6e9, 500e9, "a mineral's modulus")
LIQUID_MODULUS = MODULUS.within(0.05e9, 30e9, "a liquid's modulus")
GAS_MODULUS = MODULUS.within(1e3, 5e9, "a gas's modulus")
PRESSURE = Quantity("pressure", _PRESSURES, ("MPa", "psi", "Pa"), 0.0, 2e9)
PORE_PRESSURE = PRESSURE.within(1e4, 3e8, "absolute pore pressure")
CAPILLARY_PRESSURE = replace(PRESSURE, usual=("kPa", "psi", "Pa"), low=1.0, high=1e8)
DENSITY = Quantity(
    "density",
    {
        "g/cm3|g/cc|gcc|g/c3|g/ml|gm/cc|gr/cc|gr/cm3|gcm3|kg/l|t/m3": 1e3,
        "kg/m3|k/m3|k/m|kgm3|g/l": 1.0,
        "lb/ft3": 16.018463,
    },
    ("g/cm3", "kg/m3"),
    500.0,
    9_000.0,
)
LIQUID_DENSITY = DENSITY.within(300.0, 3_500.0, "a liquid's density")
GAS_DENSITY = DENSITY.within(0.0, 1_200.0, "a gas's density")
PERMEABILITY = Quantity(
    "permeability",
    {"mD|millidarcy|millidarcies": MILLIDARCY, "D|darcy|darcies": 1e3 * MILLIDARCY, "µD|udarcy": 1e-3 * MILLIDARCY,
     "nD": 1e-6 * MILLIDARCY, "m2": 1.0, "µm2": 1e-12},
    ("mD", "D", "m2"),
    1e-24,
    5e-10,
)  # fmt: skip
FREQUENCY = Quantity("frequency", {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6}, ("Hz", "kHz", "MHz"), 1e-3, 1e8)
VISCOSITY = Quantity(
    "viscosity", {"cP|mPa s|centipoise": 1e-3, "Pa s": 1.0, "P|poise": 0.1, "µPa s": 1e-6}, ("cP", "Pa s"), 1e-5, 1e4
)
GAS_VISCOSITY = VISCOSITY.within(1e-6, 5e-3, "a gas's viscosity")
TEMPERATURE = Quantity(
    "temperature",
    {"°C|celsius": lambda x: x + 273.15, "K|kelvin": 1.0, "°F|fahrenheit": lambda x: (x + 459.67) / 1.8},
    ("°C", "K", "°F"),
    255.4,
    700.0,
)
SALINITY = Quantity(
    "salinity", {"ppm|mg/kg": 1e-6, "%|wt%": 0.01, "g/kg|‰": 1e-3, "fraction": 1.0}, ("ppm", "%", "fraction"), 0.0, 0.35
)
LENGTH = Quantity(
    "length",
    {"m|metres|meters|metre|meter": 1.0, "cm": 0.01, "mm": 1e-3, "µm": 1e-6, "km": 1e3, "ft|f|feet|foot": FOOT,
     "in|inch|inches": FOOT / 12, "0.1 in|.1 in": FOOT / 120},
    ("m", "ft"),
    -1e8,
    1e8,
)  # fmt: skip
RESISTIVITY = Quantity("resistivity", {"ohm m|ohm/m|Ωm": 1.0}, ("ohm m",), 1e-3, 1e6)
ANGLE = Quantity("angle", {"deg|degrees|°": math.pi / 180}, ("deg",), 0.0, math.radians(60))

_WITH_UNIT = re.compile(
    r"([-+]?(?:\.?inf(?:inity)?\b|∞|[.,]?\d(?:[\d.,]|[ '’](?=\d{3}))*(?:e[-+]?\d+)?))\s*(.*)", re.I | re.S
)
_POINT = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+|[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?)(?:e[-+]?\d+)?|[-+]?inf", re.I)


def split_number(text: str) -> tuple[str, str] | None:
    """The digits and the unit that follows them, or None if the text does not begin with a number."""
    text = re.sub(
        r"\s*[×x*]\s*10\^?(?=[-+]?\d)",
        "e",
        unicodedata.normalize("NFKC", text[:200].replace("º", "°")).replace("−", "-"),
    )
    match = _WITH_UNIT.fullmatch(text.strip())
    if not match:
        return None
    return re.sub(r"\.?inf(inity)?|∞", "inf", re.sub(r"[ '’]", "", match[1].lower())), match[2]


def read_digits(digits: str, *, decimal_comma: bool) -> float | None:
    """The number under one convention, in which the other mark may only group thousands."""
    if decimal_comma:
        digits = digits.translate({44: 46, 46: 44})
    return float(digits.replace(",", "")) if _POINT.fullmatch(digits) else None


def parse(value: Any, quantity: Quantity) -> tuple[float, str | None]:
    """The value in SI, and a remark if any choice was made in reading it. Raises ValueError with the cure."""
    if isinstance(value, Real) and not isinstance(value, bool):
        if not quantity.possible(float(value)):
            fitting = [
                unit for unit in quantity.usual if unit and quantity.possible(quantity.to_si(float(value), unit))
            ]
            example = f", or text with a unit such as '{float(value):g} {fitting[0]}'" if fitting else ""
            raise ValueError(
                f"{float(value):g} is impossible in SI; the range is {quantity.limits}. Give a number in SI{example}."
            )
        return float(value), None
    parts = split_number(value) if isinstance(value, str) else None
    numbers = [read_digits(parts[0], decimal_comma=comma) for comma in (False, True)] if parts else []
    if parts and "," not in parts[0]:
        del numbers[1]
    if not parts or all(number is None for number in numbers):
        unit = f" and its unit, such as {quantity.usual[0]}" if quantity.usual[0] else ""
        raise ValueError(f"'{str(value)[:40]}' is not a number. Write a number{unit}.")
    digits, unit = parts
    readings = {
        f"{number:.10g} {trial}".strip(): float(quantity.to_si(number, trial))
        for number in numbers
        if number is not None
        for trial in ([unit] if unit else quantity.usual)
    }
    possible = {text: si for text, si in readings.items() if quantity.possible(si)}
    if not unit and quantity.usual[0] == "" and any("%" not in text for text in possible):
        possible = {text: si for text, si in possible.items() if "%" not in text}
    if not possible:
        thousand = unit and any(quantity.possible(si * f) for si in readings.values() for f in (1e3, 1e-3))
        cure = "It may be off by a thousand: check the unit." if thousand else "Check the number and its unit."
        raise ValueError(f"'{value}' is impossible; the range is {quantity.limits}. {cure}")
    if np.ptp(list(possible.values())) > 1e-12 * abs(max(possible.values())) if len(possible) > 1 else False:
        raise ValueError(f"'{value}' could mean {' or '.join(possible)}. Write the one you mean.")
    text, si = next(iter(possible.items()))
    chosen = "," in digits or (not unit and text[-1:] not in "0123456789f") or unit == "mhz"
    return float(f"{si:.14g}"), f"'{value}' was read as {text.replace('mhz', 'MHz')}" if chosen else None
