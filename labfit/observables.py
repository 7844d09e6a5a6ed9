"""What a laboratory measures, and the conditions under which it does.

A measurement is a row of conditions and observables. Reading, fitting, records and plots all loop over the two tables
here, so a new observable needs one entry and whatever physics derives it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from .inputs import units
from .physics.response import Response
from .physics.types import Real


@dataclass(frozen=True, kw_only=True)
class Variable:
    """A column of a sample's table."""

    key: str  # in files, settings and results
    label: str  # in tables, plots and sentences
    quantity: units.Quantity  # the units that are read, and the range that is possible
    unit: str  # the one of those in which reports show it; empty for a pure number. Results are always in SI
    headers: tuple[str, ...] = ()  # besides its key and label. Letter case, spaces and most punctuation do not count

    @cached_property
    def unit_in_si(self) -> float:
        return self.quantity.to_si(1.0, self.unit)

    def shown(self, value: Real) -> Real:
        """A value in SI, or an array of them, in `unit`."""
        return value / self.unit_in_si


@dataclass(frozen=True, kw_only=True)
class Condition(Variable):
    """What the experimenter sets. A model gets `sw` as an argument, and any other as the `Rock` field of its name."""


@dataclass(frozen=True, kw_only=True)
class Observable(Variable):
    """What is measured, and predicted by every model."""

    derive: Callable[[Response], Real]  # from what the model returns
    tells_shear: bool  # whether it tells μ apart from K + 4μ/3. If nothing that is fitted does, μ is the dry point's
    error_quantity: units.Quantity  # as `quantity`, for a stated standard deviation
    starting_error: float  # as a share of the mean value, until the noise has been estimated from the fit
    decimals: int  # that a table shows, in `unit`

    @property
    def decimals_in_si(self) -> int:
        """The same precision in SI. Saved results keep a few more."""
        return self.decimals - round(math.log10(self.unit_in_si))


def _velocity_headers(letter: str, word: str) -> tuple[str, ...]:
    """The usual headers of a wave that is known by a letter and a word, as in 'P-wave velocity'."""
    headers = [f"{letter}-wave", f"vel {letter}", f"velocity {letter}", f"velocity {letter}-wave", f"velocity {word}"]
    for wave in (letter, f"{letter}-wave", word, f"{word} wave"):
        headers += [f"{wave} velocity", f"{wave} vel", f"{wave} speed"]
    return tuple(headers)


_CONDITIONS = [
    Condition(
        key="sw",
        label="Sw",
        quantity=units.SATURATION,
        unit="",
        headers=("water saturation", "saturation", "water sat", "sat", "brine saturation", "liquid saturation", "Swt"),
    ),
]

_OBSERVABLES = [
    Observable(
        key="vp",
        label="Vp",
        quantity=units.VELOCITY,
        unit="m/s",
        headers=_velocity_headers("P", "compressional"),
        derive=lambda response: response.vp,
        tells_shear=False,
        error_quantity=units.VELOCITY_ERROR,
        starting_error=0.01,
        decimals=0,
    ),
    Observable(
        key="vs",
        label="Vs",
        quantity=units.VELOCITY,
        unit="m/s",
        headers=_velocity_headers("S", "shear"),
        derive=lambda response: response.vs,
        tells_shear=True,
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
