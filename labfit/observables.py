"""What a laboratory measures, and the conditions under which it does.

A measurement is a row of conditions and observables. Reading, fitting, records and plots all loop over the two tables
here, so a new observable needs one entry and whatever physics derives it.
"""

from collections.abc import Callable
from dataclasses import dataclass

from .inputs import units
from .physics.response import Response
from .physics.types import Real


@dataclass(frozen=True, kw_only=True)
class Variable:
    """A column of a sample's table."""

    key: str  # in files, settings and results
    label: str  # in tables, plots and sentences
    unit: str  # the SI unit as it is printed; empty for a pure number
    quantity: units.Quantity  # the units that are read, and the range that is possible
    headers: str  # that name its column: in lower case, without punctuation, and divided by spaces


@dataclass(frozen=True, kw_only=True)
class Condition(Variable):
    """What the experimenter sets. A model gets `sw` as an argument, and any other as the `Rock` field of its name."""


@dataclass(frozen=True, kw_only=True)
class Observable(Variable):
    """What is measured, and predicted by every model."""

    derive: Callable[[Response], Real]  # from what the model returns
    error_quantity: units.Quantity  # as `quantity`, for a stated standard deviation
    starting_error: float  # as a share of the mean value, until the noise has been estimated from the fit
    decimals: int  # that a table shows, in SI. Saved results keep a few more


def _velocity_headers(letter: str, word: str) -> str:
    """The usual headers of a wave that is known by a letter and a word, as in 'P-wave velocity'."""
    headers = [f"v{letter}", f"{letter}wave", f"vel{letter}"]
    headers += [f"velocity{letter}", f"velocity{letter}wave", f"velocity{word}"]
    for wave in (letter, f"{letter}wave", word, f"{word}wave"):
        headers += [f"{wave}velocity", f"{wave}vel", f"{wave}speed"]
    return " ".join(headers)


_CONDITIONS = [
    Condition(
        key="sw",
        label="Sw",
        unit="",
        quantity=units.SATURATION,
        headers="sw watersaturation saturation watersat sat brinesaturation liquidsaturation swt",
    ),
]

_OBSERVABLES = [
    Observable(
        key="vp",
        label="Vp",
        unit="m/s",
        quantity=units.VELOCITY,
        headers=_velocity_headers("p", "compressional"),
        derive=lambda response: response.vp,
        error_quantity=units.VELOCITY_ERROR,
        starting_error=0.01,
        decimals=0,
    ),
    Observable(
        key="vs",
        label="Vs",
        unit="m/s",
        quantity=units.VELOCITY,
        headers=_velocity_headers("s", "shear"),
        derive=lambda response: response.vs,
        error_quantity=units.VELOCITY_ERROR,
        starting_error=0.01,
        decimals=0,
    ),
]

CONDITIONS = {condition.key: condition for condition in _CONDITIONS}
OBSERVABLES = {observable.key: observable for observable in _OBSERVABLES}
VARIABLES: dict[str, Variable] = {**CONDITIONS, **OBSERVABLES}

# For what concerns these two whatever else is measured: the dry point, Vp/Vs, and saturation from a velocity.
VELOCITIES = ("vp", "vs")
