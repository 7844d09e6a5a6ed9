"""A parameter as a hand sets it: along a slider, or by typing a number."""

import math
from dataclasses import dataclass
from functools import cached_property

from ...errors import InputError
from ...fitting.free_parameter import FreeParameter
from ...models.declaration import COMMON, BuiltinParameter, Parameter
from ...quantities import units
from ...quantities.notation import split_number
from ...quantities.rounding import to_figures
from ...results.records import ParameterRecord
from ...results.wording import DisplayUnit, display_unit, heading_with_unit

_FIGURES_OF_SLIDER = 3
_FIGURES_SHOWN = 4
_FIGURES_READ = 14  # that `units.parse` keeps, so that a spec's value is the very one that was used


@dataclass(frozen=True)
class Slider:
    """Its values are in SI. A position runs from 0 to 1 over the range that a fit searches, on the same scale."""

    parameter: Parameter
    free: FreeParameter
    record: ParameterRecord  # for the sake of the words and units that a report would give it

    @property
    def name(self) -> str:
        return self.free.name

    @property
    def label(self) -> str:
        """Such as 'Dry bulk modulus (GPa)'."""
        if self.name == "kappa":
            return "Mass coupling κ"
        return heading_with_unit(self.name, self.record)

    @property
    def start(self) -> float:
        if self.parameter.fixed is not None:
            return self.parameter.fixed
        if self.free.start is not None:
            return to_figures(self.free.start, _FIGURES_SHOWN)
        own = COMMON.get(self.name, self.parameter)
        if isinstance(own, BuiltinParameter) and own.usual is not None and self.free.low <= own.usual <= self.free.high:
            return own.usual
        return self.value_at(0.5)

    def value_at(self, position: float) -> float:
        """A round number, but for the two ends."""
        if position <= 0:
            return self.free.low
        if position >= 1:
            return self.free.high
        first, last = self._ends
        value = to_figures(self.free.exact_value(first + position * (last - first)), _FIGURES_OF_SLIDER)
        return min(max(value, self.free.low), self.free.high)

    def position_of(self, value: float) -> float:
        """A value beyond the range is at its end."""
        first, last = self._ends
        within = min(max(value, self.free.low), self.free.high)
        return float((self.free.coordinate(within) - first) / (last - first))

    def shown(self, value: float) -> str:
        """For the number box, in the unit of the label."""
        if math.isinf(value):
            return "∞"
        return f"{to_figures(value * self._unit.factor, _FIGURES_SHOWN):.10g}"

    def read(self, text: str) -> float:
        """What was typed in the box: a bare number is in the unit of the label. Raises InputError with the cure."""
        written = split_number(text)
        if written and not written.unit:  # so that 1.2 is not tried as a percentage
            is_fraction = self.parameter.quantity.is_fraction and not self._unit.name
            text = f"{text} {'fraction' if is_fraction else self._unit.name}"
        try:
            value = units.parse(text.strip(), self.parameter.quantity).si
        except ValueError as error:
            raise InputError(str(error)) from None
        return min(max(value, self.parameter.min), self.parameter.max)

    def in_spec(self, value: float) -> float | str:
        """The value as a spec has it."""
        if math.isinf(value):
            return "inf"
        number = to_figures(value * self._unit.factor, _FIGURES_READ)
        if self._unit.name:
            return f"{number:.{_FIGURES_READ}g} {self._unit.name}"
        return number

    @cached_property
    def _ends(self) -> tuple[float, float]:
        return self.free.coordinate(self.free.low), self.free.coordinate(self.free.high)

    @property
    def _unit(self) -> DisplayUnit:
        return display_unit(self.record)
