"""What a laboratory's own sheet holds besides: the raw readings, and the constants of each series."""

from dataclasses import replace
from typing import NamedTuple

from ...quantities import units
from .roles import CONDITION_ROLES, PORE_PRESSURE, SAMPLE_ROLES, Role, folded_names

_WORDS_FOR_MASS = ("mass", "weight", "wt")
_WORDS_FOR_TIME = (
    "time", "travel time", "transit time", "arrival time", "arrival", "first arrival", "first break", "pick",
    "picked time", "time of flight", "TOF", "TT",
)  # fmt: skip
WORDS_FOR_DELAY = (
    "delay", "delay time", "time delay", "system delay", "transducer delay", "face-to-face", "face-to-face time",
    "zero time", "t0",
)  # fmt: skip
_WORDS_FOR_PLUG = ("plug", "sample", "core", "specimen")


def _in_either_order(firsts: tuple[str, ...], seconds: tuple[str, ...]) -> list[str]:
    """Each pair of words, as in 'P time' and 'time P'."""
    headers = []
    for first in firsts:
        for second in seconds:
            headers += [f"{first} {second}", f"{second} {first}"]
    return headers


def _names_of_wave(letter: str, word: str) -> tuple[str, ...]:
    return letter, f"{letter}-wave", word, f"{word} wave"


def _travel_time(letter: str, word: str, slowness_symbols: str) -> Role:
    key, waves = f"t{letter}", _names_of_wave(letter, word)
    headers = _in_either_order(waves, _WORDS_FOR_TIME)
    with_symbol = [f"{header} {key}" for header in (*headers, *_WORDS_FOR_TIME)]  # as in 'P travel time, tp'
    return Role(
        key,
        units.TRAVEL_TIME,
        folded_names(key, *headers, *with_symbol),
        symbols=folded_names(*waves, *slowness_symbols.split()),
        reading_of=f"v{letter}",
        may_be_empty=True,
    )


MASS = Role(
    "mass",
    units.MASS,
    folded_names(
        *_WORDS_FOR_MASS,
        *_in_either_order(_WORDS_FOR_MASS, (*_WORDS_FOR_PLUG, "wet", "total", "current", "measured", "m")),
    ),
    symbols="m w",
    reading_of="sw",
)
TP = _travel_time("p", "compressional", "dt dtp Δtp")
TS = _travel_time("s", "shear", "dts Δts")
READINGS = {role.key: role for role in (MASS, TP, TS)}
SATURATIONS = ("sw", "sg", "so", "mass")  # the columns that may give Sw, the preferred first


class Constant(NamedTuple):
    """A value of a whole series. The sample file may state it, or the table, in a column or under a label."""

    role: Role
    keys: tuple[str, ...]  # that lead to it in a sample file
    noun: str  # in messages
    tolerance: float  # as a share: two statements of it that differ by no more have only been rounded differently
    is_of_plug: bool = True  # or else of the apparatus, so that it may hold for several plugs
    is_logged: bool = False  # so that its column wanders about the value that was set


def _role(key: str, quantity: units.Quantity, *headers: str, symbols: str = "") -> Role:
    return Role(key, quantity, folded_names(key, *headers), symbols=symbols, is_constant=True)


def _size(key: str, *words: str, symbols: str) -> Constant:
    role = _role(key, units.PLUG_SIZE, *words, *_in_either_order((key, *words), _WORDS_FOR_PLUG), symbols=symbols)
    return Constant(role, ("plug", key), key, tolerance=1e-3)


def _mass(key: str, *states: str, symbols: str) -> Constant:
    states = (*states, *_in_either_order(states, _WORDS_FOR_PLUG))  # as in 'Dry sample mass'
    role = _role(key, units.MASS, *_in_either_order(states, (*_WORDS_FOR_MASS, "m", "w")), symbols=symbols)
    return Constant(role, ("plug", key), key.replace("_", " "), tolerance=5e-4)


def _delay(letter: str, word: str) -> Constant:
    waves = (*_names_of_wave(letter, word), f"v{letter}", f"t{letter}")
    role = _role(f"v{letter}_delay", units.DELAY, f"t{letter}0", *_in_either_order(waves, WORDS_FOR_DELAY))
    return Constant(role, ("delay", f"v{letter}"), f"{letter.upper()} delay", tolerance=0.01, is_of_plug=False)


def _logged(role: Role, tolerance: float) -> Constant:
    return Constant(role, (role.key,), role.key.replace("_", " "), tolerance, is_of_plug=False, is_logged=True)


_POROSITY = _role(
    "porosity", units.POROSITY, "phi", "φ", "por", "poro", "total porosity", "helium porosity", "He porosity"
)
_PERMEABILITY = _role(
    "permeability", units.PERMEABILITY, "perm", "gas permeability", "air permeability", "Klinkenberg permeability",
    symbols="k kair kgas",
)  # fmt: skip
_GRAIN_DENSITY = _role("grain_density", units.DENSITY, "matrix density", "mineral density", "rho grain", "ρ grain")
_CONSTANTS = [
    Constant(_POROSITY, ("porosity",), "porosity", tolerance=0.01),
    Constant(_PERMEABILITY, ("permeability",), "permeability", tolerance=0.05),
    Constant(_GRAIN_DENSITY, ("mineral", "density"), "grain density", tolerance=2e-3),
    _size("length", "len", "height", symbols="l"),
    _size("diameter", "diam", "dia", symbols="d ø"),
    _mass("dry_mass", "dry", "oven-dry", symbols="md wd m0 dry"),
    _mass("saturated_mass", "saturated", "sat", "fully saturated", symbols="saturated sat"),
    _delay("p", "compressional"),
    _delay("s", "shear"),
    _logged(CONDITION_ROLES["frequency"], tolerance=0.02),
    _logged(CONDITION_ROLES["effective_pressure"], tolerance=0.02),
    _logged(replace(PORE_PRESSURE, quantity=units.PORE_PRESSURE), tolerance=0.02),
    _logged(_role("temperature", units.TEMPERATURE, "temp", symbols="t"), tolerance=4e-3),  # about 1 K
]
CONSTANTS = {constant.role.key: constant for constant in _CONSTANTS}

BENCH_ROLES = (
    *SAMPLE_ROLES,
    *READINGS.values(),
    *(constant.role for key, constant in CONSTANTS.items() if not constant.role.is_optional),  # those are there already
)
