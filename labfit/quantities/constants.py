"""Every constant of a sample, with all that labfit knows about it. A new one is one more entry in `_CONSTANTS`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from . import units
from .observables import CONDITIONS, OBSERVABLES, VELOCITIES
from .plus_minus import StatedError

TYPICAL_SW_ERROR = 0.02  # of each Sw between 0 and 1
_SHOWN_DIGITS = 6
_FACTOR = units.NUMBER.within(0.1, 10)  # what is read, over what is true

WORDS_FOR_MASS = ("mass", "weight", "wt")
WORDS_FOR_PLUG = ("plug", "sample", "core", "specimen")
WORDS_FOR_DELAY = (
    "delay", "delay time", "time delay", "system delay", "transducer delay", "face-to-face", "face-to-face time",
    "zero time", "t0",
)  # fmt: skip


@dataclass(frozen=True)
class Constant:
    """A number that holds for a whole sample, and may have a ±."""

    keys: tuple[str, ...]  # that lead to it in a sample file. Joined by underscores, they are its name in a fit
    quantity: units.Quantity
    noun: str  # in sentences
    is_of_plug: bool = True  # or else of the fluids or the apparatus, which several plugs may have in common
    may_be_zero: bool = False  # so that its ± may exceed it
    typical: StatedError | None = None  # its uncertainty in a laboratory, as a round figure of labfit's own
    is_in_rock: bool = False  # a model can read it
    is_optional: bool = False  # and may find it missing, unless it lists it among its `needs`

    # The rest is for those that a table may give, in a column or after a label.
    column: str = ""  # its key under `columns:`
    headers: tuple[str, ...] = ()  # besides that key
    symbols: tuple[str, ...] = ()  # headers that count only beside a unit, as the L of 'L (mm)' does
    tolerance: float = 0.0  # as a share: two statements that differ by no more have only been rounded differently
    drift: float = 0.0  # in SI: how far it may change within a series, which then gets its mean
    is_logged: bool = False  # so that its column wanders about the value that was set

    @property
    def name(self) -> str:
        """What a fit calls it, such as 'plug_length'."""
        return "_".join(self.keys)

    @property
    def label(self) -> str:
        """What a message about a table calls it, such as 'length'."""
        if self.keys[0] == "delay":
            return f"{self.keys[1][1].upper()} delay"
        return self.column.replace("_", " ")

    def show(self, value: float, digits: int = _SHOWN_DIGITS) -> str:
        """A value in SI, written in the usual unit."""
        if self.quantity is units.POROSITY:
            return f"{100 * value:.{min(digits, 4)}g} %"
        return self.quantity.show(value, digits)


def in_either_order(firsts: tuple[str, ...], seconds: tuple[str, ...]) -> tuple[str, ...]:
    """Each pair of words, as in 'P time' and 'time P'."""
    headers: list[str] = []
    for first in firsts:
        for second in seconds:
            headers += [f"{first} {second}", f"{second} {first}"]
    return tuple(headers)


def names_of_wave(letter: str) -> tuple[str, ...]:
    """What a header may call the wave 'p' or 's'."""
    word = "compressional" if letter == "p" else "shear"
    return letter, f"{letter}-wave", word, f"{word} wave"


def _condition(key: str, quantity: units.Quantity) -> Constant:
    """One that may also differ from row to row. Its headers are in `observables.py`."""
    return Constant(
        (key,), quantity, key.replace("_", " "), is_of_plug=False, may_be_zero=quantity.low == 0, is_in_rock=True,
        is_optional=True, column=key, tolerance=0.02, is_logged=True,
    )  # fmt: skip


def _of_fluid(
    fluid: str, modulus: units.Quantity, density: units.Quantity, viscosity: units.Quantity
) -> list[Constant]:
    def constant(key: str, quantity: units.Quantity, **facts: Any) -> Constant:
        return Constant((fluid, key), quantity, f"{fluid}'s {key.replace('_', ' ')}", is_of_plug=False, **facts)

    typical = StatedError(0.02, is_relative=True) if fluid == "liquid" else None
    return [
        constant("bulk_modulus", modulus, is_in_rock=True, typical=typical),
        constant("density", density, is_in_rock=True),
        constant("viscosity", viscosity, is_in_rock=True, is_optional=True),
        constant("pore_pressure", units.PORE_PRESSURE),
        constant("temperature", units.TEMPERATURE),
        constant("salinity", units.SALINITY, may_be_zero=True),
        constant("api", units.API_GRAVITY),
        constant("surface_density", units.OIL_DENSITY),
        constant("gravity", units.GAS_GRAVITY),
    ]


def _size(key: str, words: tuple[str, ...], symbols: tuple[str, ...]) -> Constant:
    headers = (*words, *in_either_order((key, *words), WORDS_FOR_PLUG))
    return Constant(
        ("plug", key), units.PLUG_SIZE, f"plug's {key}", column=key, headers=headers, symbols=symbols, tolerance=1e-3
    )


def _mass(key: str, states: tuple[str, ...], symbols: tuple[str, ...]) -> Constant:
    states = (*states, *in_either_order(states, WORDS_FOR_PLUG))  # as in 'Dry sample mass'
    headers = in_either_order(states, (*WORDS_FOR_MASS, "m", "w"))
    noun = key.replace("_", " ")
    return Constant(("plug", key), units.MASS, noun, column=key, headers=headers, symbols=symbols, tolerance=5e-4)


def _of_wave(key: str) -> list[Constant]:
    label, letter = OBSERVABLES[key].label, key[1]
    delay_headers = (f"t{letter}0", *in_either_order((*names_of_wave(letter), key, f"t{letter}"), WORDS_FOR_DELAY))
    calibration = StatedError({"vp": 0.01, "vs": 0.02}[key], is_relative=False)
    return [
        Constant(("dry", key), units.VELOCITY, f"dry {label}"),
        Constant(
            ("delay", key), units.DELAY, f"delay of {label}", is_of_plug=False, may_be_zero=True,
            column=f"{key}_delay", headers=delay_headers, tolerance=0.01,
        ),
        Constant(("calibration", key), _FACTOR, f"calibration of {label}", is_of_plug=False, typical=calibration),
    ]  # fmt: skip


_CONSTANTS = [
    Constant(
        ("porosity",), units.POROSITY, "porosity", typical=StatedError(0.005, is_relative=False), is_in_rock=True,
        column="porosity", headers=("phi", "φ", "por", "poro", "total porosity", "helium porosity", "He porosity"),
        tolerance=0.01, drift=0.03,
    ),
    Constant(
        ("permeability",), units.PERMEABILITY, "permeability", is_in_rock=True, is_optional=True,
        column="permeability", headers=("perm", "gas permeability", "air permeability", "Klinkenberg permeability"),
        symbols=("k", "kair", "kgas"), tolerance=0.05,
    ),
    _condition("frequency", units.FREQUENCY),
    _condition("effective_pressure", units.PRESSURE),
    Constant(
        ("pore_pressure",), units.PORE_PRESSURE, "pore pressure", is_of_plug=False,
        column="pore_pressure", headers=("pore fluid pressure", "fluid pressure", "back pressure", "pore press",
        "pore P", "P pore"), symbols=("Pp", "Pf", "u"), tolerance=0.02, is_logged=True,
    ),
    Constant(
        ("temperature",), units.TEMPERATURE, "temperature", is_of_plug=False,
        column="temperature", headers=("temp",), symbols=("T",), tolerance=4e-3, is_logged=True,  # about 1 K
    ),
    Constant(
        ("mineral", "bulk_modulus"), units.MINERAL_MODULUS, "mineral's bulk modulus",
        typical=StatedError(0.04, is_relative=True), is_in_rock=True,
    ),
    Constant(("mineral", "shear_modulus"), units.MINERAL_MODULUS, "mineral's shear modulus", is_in_rock=True),
    Constant(
        ("mineral", "density"), units.DENSITY, "grain density", typical=StatedError(10.0, is_relative=False),
        is_in_rock=True, column="grain_density", headers=("matrix density", "mineral density", "rho grain", "ρ grain"),
        tolerance=2e-3,
    ),
    *_of_fluid("liquid", units.LIQUID_MODULUS, units.LIQUID_DENSITY, units.VISCOSITY),
    *_of_fluid("gas", units.GAS_MODULUS, units.GAS_DENSITY, units.GAS_VISCOSITY),
    _size("length", ("len", "height"), symbols=("L",)),
    _size("diameter", ("diam", "dia"), symbols=("D", "ø")),
    _mass("dry_mass", ("dry", "oven-dry"), symbols=("md", "wd", "m0", "dry")),
    _mass("saturated_mass", ("saturated", "sat", "fully saturated"), symbols=("saturated", "sat")),
    Constant(("dry", "poisson_ratio"), units.POISSON_RATIO, "dry Poisson's ratio", may_be_zero=True),
    *(constant for key in VELOCITIES for constant in _of_wave(key)),
]  # fmt: skip

CONSTANTS = {constant.name: constant for constant in _CONSTANTS}
# An oil stands in the gas's place and has its names, but a liquid's ranges.
CONSTANTS_WITH_OIL = CONSTANTS | {
    f"gas_{constant.keys[1]}": constant
    for constant in _of_fluid("oil", units.LIQUID_MODULUS, units.LIQUID_DENSITY, units.VISCOSITY)
}
# By their key under `columns:`.
TABLE_CONSTANTS = {constant.column: constant for constant in _CONSTANTS if constant.column}
PLUG_KEYS = tuple(constant.column for constant in _CONSTANTS if constant.keys[0] == "plug")
DELAYS = tuple(constant.column for constant in _CONSTANTS if constant.keys[0] == "delay")
TYPICAL = {constant.name: constant.typical for constant in _CONSTANTS if constant.typical}
# Those of the rock that have no field of their own. Sample files, results and `Rock` take them as they come.
FURTHER_OF_ROCK = {
    constant.name: constant
    for constant in _CONSTANTS
    if constant.is_in_rock
    and len(constant.keys) == 1
    and constant.name not in ("porosity", "permeability", *CONDITIONS)
}
# By the keys that --set and `vary:` take: as a sample file has them, or as a fit does. A calibration has no value.
SETTABLE = {
    key: name
    for name, constant in (*CONSTANTS.items(), *CONSTANTS_WITH_OIL.items())
    for key in (".".join(constant.keys), name)
    if constant.keys[0] != "calibration"
}
OPTIONAL_KEYS = tuple(".".join(constant.keys) for constant in _CONSTANTS if constant.is_optional)


class Stated(NamedTuple):
    """A value in SI, and where it was found. It is NaN once it has been refused, so that nothing complains again."""

    value: float
    place: str
    is_derived: bool = False  # from the plug's other values
    error: StatedError | None = None  # that stood beside it in the table
    is_of_some_rows: bool = False  # it is a column's or a block's, and so says nothing of the series' other blocks


StatedConstants = dict[str, Stated]  # by their keys in TABLE_CONSTANTS


def stated_value(constants: Mapping[str, Stated], key: str) -> float:
    """A constant in SI, or NaN if it is not stated. Whatever is computed from that is NaN too."""
    return constants[key].value if key in constants else math.nan


def show_constant(key: str, value: float, digits: int = _SHOWN_DIGITS) -> str:
    """One of TABLE_CONSTANTS, written in its usual unit."""
    return TABLE_CONSTANTS[key].show(value, digits)
