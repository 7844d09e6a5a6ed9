"""Numbers, observables and parameters as people read them."""

import math
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from ..models.declaration import BACKGROUNDS
from ..quantities.constants import CONSTANTS
from ..quantities.observables import FLUID, OBSERVABLES, VARIABLES
from ..quantities.rounding import (
    NO_VALUE,
    decimals,
    figures,
    hertz,
    places_for,
    power_of_ten,
    to_figures,
    with_minus_sign,
)
from ..sample.fillings import name_of_filling
from ..sample.sample import Sample
from ..words import listed
from .records import Curve, ParameterRecord

UNDETERMINED = "undetermined"
_LONGEST_SYMBOL = 2  # characters
_MOST_EXTRA_FIGURES = 12  # that are spent on telling a value from its bound
_TWO_FIGURES_BELOW = 3.55  # a half-width that begins with 1, 2 or 3 (up to 354) gets two figures, any other one
_WIDE_RATIO = 3  # of an interval's ends, beyond which a half-width says little on a scale that is not linear


class DisplayUnit(NamedTuple):
    """The unit that a parameter is shown in, and the factor that takes it there from SI."""

    name: str
    factor: float


_DISPLAY_UNITS = {"Pa": DisplayUnit("GPa", 1e-9), "m": DisplayUnit("mm", 1e3)}


def weight_text(weight: float | None) -> str:
    """Writes an Akaike weight to two places, but never as a certain 0.00 or 1.00."""
    if weight is None:
        return NO_VALUE
    if weight < 0.005:
        return "<0.01"
    if weight > 0.995:
        return ">0.99"
    return f"{weight:.2f}"


def condition_text(key: str, value: float) -> str:
    """Writes the value of a condition so that it needs no name, as in '20 MPa' or 'Sw 0.5'."""
    if key == "frequency":
        return hertz(value, 3)
    condition = VARIABLES[key]
    number = f"{to_figures(condition.shown(value), 3):g}"
    return f"{number} {condition.unit}" if condition.unit else f"{condition.label} {number}"


def conditions_text(conditions: Mapping[str, float], fluid: str = "") -> str:
    """The same for several, as in 'Sw 1, 20 MPa in brine'. `fluid` is the name of any that is among them."""
    text = ", ".join(condition_text(key, value) for key, value in conditions.items() if key != FLUID)
    if FLUID not in conditions:
        return text
    return f"{text} in {fluid}" if text else fluid


def held_text(curve: Curve, keys: Collection[str] | None = None) -> str:
    """Where a curve lies, as in 'at 20 MPa in brine'. `keys` pick some of the conditions that it holds."""
    held = {key: value for key, value in curve.held.items() if keys is None or key in keys}
    return f"{'in' if list(held) == [FLUID] else 'at'} {conditions_text(held, curve.fluid_name)}"


def text_of_point(sample: Sample, conditions: Mapping[str, float]) -> str:
    """The conditions of one of a sample's rows, or of one that might be measured."""
    fluid = name_of_filling(sample.fillings, conditions[FLUID], conditions["sw"]) if FLUID in conditions else ""
    return conditions_text(conditions, fluid)


def range_text(key: str, low: float, high: float) -> str:
    """Writes 'at 1 MHz', or 'from 5 MPa to 40 MPa'."""
    low_text, high_text = condition_text(key, low), condition_text(key, high)
    return f"at {low_text}" if low_text == high_text else f"from {low_text} to {high_text.removeprefix('Sw ')}"


def noun_of(key: str) -> str:
    """What a sentence calls a condition."""
    return {"sw": "saturation", FLUID: "fluid"}.get(key) or VARIABLES[key].label.lower()


def label_of(key: str) -> str:
    """What a condition or observable is called in tables, plots and sentences."""
    return VARIABLES[key].label


def adequacy_text(is_adequate: bool | None) -> str:
    """Under the heading 'Describes the data'."""
    return {True: "yes", False: "no", None: NO_VALUE}[is_adequate]


def amount(value: float | None, key: str, digits: int = 3) -> str:
    """Writes an amount of an observable, such as a misfit, to so many figures in the unit that it is shown in."""
    if value is None:
        return NO_VALUE
    return figures(OBSERVABLES[key].shown(value), digits)


def amount_text(value: float | None, key: str, digits: int = 3) -> str:
    """The same, with the unit if it has one."""
    return f"{amount(value, key, digits)} {OBSERVABLES[key].unit}".rstrip()


def by_unit(keys: Iterable[str]) -> dict[str, list[str]]:
    """Groups the keys of observables by their unit."""
    groups: dict[str, list[str]] = {}
    for key in keys:
        groups.setdefault(OBSERVABLES[key].unit, []).append(key)
    return groups


def in_units(subject: str, keys: Iterable[str]) -> str:
    """Says what units a statistic of these observables has: 'RMS in m/s', or 'RMS in m/s (Vp, Vs) and GPa (E)'."""
    groups = by_unit(keys)
    if not any(groups):
        return f"{subject} without a unit"
    if len(groups) == 1:
        (unit,) = groups
        return f"{subject} in {unit}"
    parts = []
    for unit, group in groups.items():
        if unit:
            parts.append(f"{unit} ({', '.join(label_of(key) for key in group)})")
    return f"{subject} in {listed(parts)}"


def name_of(key: str, parameter: ParameterRecord | None = None) -> str:
    """A parameter's name: `core.k_dry` of a joint fit is 'dry bulk modulus of core'. A constant needs no record."""
    sample, _, name = key.rpartition(".")
    words = _label(key, parameter) or name
    return f"{words} of {sample}" if sample else words


def spoken(key: str, parameter: ParameterRecord | None = None) -> str:
    """The same as a sentence has it, as in 'the zone onset'."""
    return f"the {name_of(key, parameter)}" if _is_in_words(key, parameter) else name_of(key, parameter)


def heading_of(key: str, parameter: ParameterRecord) -> str:
    """The same for the head of a column or row, or for an axis."""
    name = name_of(key, parameter)
    return name[0].upper() + name[1:] if _is_in_words(key, parameter) else name


def is_of_dry_rock(key: str, parameter: ParameterRecord) -> bool:
    """Whether a parameter is the frame's, or a background loss. Tables put those last."""
    return parameter.of_frame or key in BACKGROUNDS


def _label(key: str, parameter: ParameterRecord | None) -> str:
    if parameter and parameter.label:
        return parameter.label
    return CONSTANTS[_constant_of(key)].noun if _constant_of(key) in CONSTANTS else ""


def _is_in_words(key: str, parameter: ParameterRecord | None) -> bool:
    """A symbol or a key takes no article, and must keep its case."""
    return len(_label(key, parameter)) > _LONGEST_SYMBOL


def heading_with_unit(key: str, parameter: ParameterRecord) -> str:
    """The heading without a joint fit's sample, and with the unit if there is one: 'Patch radius (mm)'."""
    return heading_with_sample(key.rpartition(".")[2], parameter)


def heading_with_sample(key: str, parameter: ParameterRecord) -> str:
    """The same with any sample: 'Patch radius of core (mm)'."""
    heading, unit = heading_of(key, parameter), display_unit(parameter).name
    return f"{heading} ({unit})" if unit else heading


def _constant_of(name: str) -> str:
    """A constant's own name, without a joint fit's sample or the prefix that tells it from a plug-in's parameter."""
    return name.rpartition(".")[2].removeprefix("rock_")


def source_name(source: str) -> str:
    """What a sentence calls a source of error in a budget."""
    return {"scatter": "the scatter", "sw": "each Sw"}.get(source) or spoken(source)


def constant_text(name: str, value: float, deviation: float) -> str:
    """Writes a value of a constant in its usual unit, to the precision of its standard deviation."""
    return " ".join(_constant_digits(name, value, deviation)[::2]).rstrip()


def as_stated(name: str, value: float, deviation: float) -> str:
    """Writes a constant as a sample file would, as in '37.0 ± 1.5 GPa'."""
    return "{} ± {} {}".format(*_constant_digits(name, value, deviation)).rstrip()


def _constant_digits(name: str, value: float, deviation: float) -> tuple[str, str, str]:
    """The value, the deviation and their unit."""
    quantity = CONSTANTS[_constant_of(name)].quantity
    unit = "%" if quantity.is_fraction else quantity.usual[0]
    offset = quantity.to_si(0.0, unit)
    factor = quantity.to_si(1.0, unit) - offset
    places = places_for(deviation / factor)
    return decimals((value - offset) / factor, places), decimals(deviation / factor, places), unit


def sentence(text: str) -> str:
    """Adds the full stop. Only a leading 'the' gets a capital, since κ or a parameter's name must keep its case."""
    if text.startswith("the "):
        return f"The {text.removeprefix('the ')}."
    return f"{text}."


def display_unit(parameter: ParameterRecord) -> DisplayUnit:
    """The unit that people expect of a parameter, such as GPa for a modulus."""
    if parameter.is_pressure:
        return DisplayUnit("MPa", 1e-6)
    return _DISPLAY_UNITS.get(parameter.unit, DisplayUnit(parameter.unit, 1.0))


def on_search_scale(parameter: ParameterRecord, value: float) -> float:
    """A value on a scale that rises with it, and on which equal steps count about equally. There ∞ is 0."""
    if parameter.scale == "linear":
        return value
    return math.log(value) if parameter.scale == "log" else -1 / value


def rounded(parameter: ParameterRecord, value: float) -> str:
    """Writes a value of the parameter, in its display unit, to the precision that its interval supports.

    It gets more figures where it would otherwise be rounded past one of its bounds, or an interval's end onto one.
    """
    bounds = parameter.bounds
    was_given = bounds is None and not parameter.derived
    if was_given or value in (bounds or ()):
        return _as_given(value * display_unit(parameter).factor)
    if bounds is not None and bounds[0] < value < bounds[1]:
        return _within_bounds(parameter, value, bounds)
    return _to_precision(parameter, value)


def _as_given(shown: float) -> str:
    """A number that someone chose has no uncertainty, and so gets no trailing zeros."""
    if math.isinf(shown):
        return figures(shown)
    return with_minus_sign(f"{to_figures(shown, 4):g}")


def _within_bounds(parameter: ParameterRecord, value: float, bounds: tuple[float, float]) -> str:
    low, high = (bound * display_unit(parameter).factor for bound in bounds)
    ends_interval = value in (parameter.interval or ())
    for extra in range(_MOST_EXTRA_FIGURES):
        text = _to_precision(parameter, value, extra)
        shown = float(text.replace("−", "-").replace("∞", "inf"))
        # An interval that seems to end on a bound reads as one-sided, which two more figures are worth to avoid.
        may_touch_bound = not ends_interval or extra >= 2
        if low < shown < high or (may_touch_bound and shown in (low, high)):
            break
    return text


def _to_precision(parameter: ParameterRecord, value: float, extra: int = 0) -> str:
    """Writes the value with the figures that its interval supports, and `extra` more."""
    factor = display_unit(parameter).factor
    shown = value * factor
    ends = parameter.interval or parameter.flat
    if ends is None or math.isinf(value) or ends[0] == ends[1]:
        digits = 4 if parameter.derived else 3
        return figures(shown, digits + extra)

    low, high = ends
    half_width = (high - low) / 2
    is_lopsided = parameter.scale != "linear" and high > _WIDE_RATIO * low
    if math.isinf(half_width) or is_lopsided:
        would_round_to_one = 1 <= abs(shown) < 1.05  # which is the least that κ can be
        digits = 3 if would_round_to_one else 2
        return figures(to_figures(shown, digits + extra), digits + extra)

    places = -math.floor(math.log10(half_width * factor / _TWO_FIGURES_BELOW))
    if -1 <= places <= 8:
        return decimals(shown, places + extra)
    # The number is too large or too small for decimal places, so the same precision is counted in figures.
    digits = places + 1 + power_of_ten(shown)
    return figures(shown, min(max(digits, 1), 7) + extra)


def with_unit(parameter: ParameterRecord, *values: float) -> str:
    """Writes one value of the parameter, or a range of two, with the unit: '4.2 to 5.5 GPa'."""
    numbers = " to ".join(rounded(parameter, value) for value in values)
    return f"{numbers} {display_unit(parameter).name}".rstrip()


def value_text(parameter: ParameterRecord) -> str:
    """Writes the parameter's value or, where the misfit is flat, the range in its place."""
    if parameter.flat:
        return with_unit(parameter, *parameter.flat)
    return with_unit(parameter, parameter.value)


class Finding(NamedTuple):
    """What may be quoted of a parameter, in its display unit but without that."""

    value: str  # or a limit such as '≥ 0.81', or UNDETERMINED
    interval: str = ""  # if it has two ends. If not, any bounds that the user has set, as in 'within 1 to 2'


def finding(parameter: ParameterRecord) -> Finding:
    """Where an interval reaches a bound, the best value says less than it seems to, and so gives way to the limit."""
    within = ""
    if parameter.confined and parameter.bounds:
        within = f"within {' to '.join(rounded(parameter, bound) for bound in parameter.bounds)}"
    if parameter.status == "undetermined":
        return Finding(UNDETERMINED, within)
    if parameter.status == "one-sided" and parameter.interval and parameter.bounds:
        low, high = parameter.interval
        if high >= parameter.bounds[1]:
            return Finding(f"≥ {rounded(parameter, low)}", within)
        return Finding(f"≤ {rounded(parameter, high)}", within)
    value, interval = (
        " to ".join(rounded(parameter, number) for number in numbers)
        for numbers in (parameter.flat or [parameter.value], parameter.interval or ())
    )
    return Finding(value, interval)


def finding_text(parameter: ParameterRecord) -> str:
    """The same in one piece and with the unit, as in '7.86 GPa (7.63 to 8.09)'."""
    value, interval = finding(parameter)
    if value != UNDETERMINED:
        value = f"{value} {display_unit(parameter).name}".rstrip()
    return f"{value} ({interval})" if interval else value


def interval_text(parameter: ParameterRecord) -> str:
    """Writes the parameter's 95 % interval, or a dash if it has none."""
    if parameter.interval:
        return with_unit(parameter, *parameter.interval)
    return NO_VALUE


def span_text(parameter: ParameterRecord, interval: tuple[float, float] | None) -> str:
    """Writes any interval of the parameter to its own precision, without the unit; or a dash."""
    if interval is None:
        return NO_VALUE
    with_interval = parameter.model_copy(update={"interval": interval})
    return " to ".join(rounded(with_interval, end) for end in interval)


def status_text(parameter: ParameterRecord) -> str:
    """Says where the parameter's value comes from, or how well the data determine it."""
    if parameter.from_poisson_ratio:
        return "from Poisson's ratio"
    if parameter.derived:
        return "from the dry point"
    return parameter.status or "fitted"
