"""Parameters and statistics as people read them."""

import math

from ..observables import OBSERVABLES
from .records import ParameterRecord

ON_STATUS = "these data"  # in every verdict that puts a status into words
WAVE_NAMES = {key: observable.label for key, observable in OBSERVABLES.items()}
SHORT_NAMES = {
    "kappa": "κ",
    "connected_fraction": "Connected",
    "sw_onset": "Onset",
    "sw_end": "End",
    "crack_fraction": "Cracks",
}
_NAMES = {
    "kappa": "κ",
    "connected_fraction": "the connected fraction",
    "sw_onset": "the zone's onset",
    "sw_end": "the zone's end",
    "k_dry": "the dry bulk modulus",
    "mu_dry": "the dry shear modulus",
    "exponent": "the exponent",
    "crack_fraction": "the crack fraction",
    "patch_radius": "the patch radius",
}
_MOST_EXTRA_FIGURES = 12
_DISPLAY_UNITS = {"Pa": ("GPa", 1e-9), "m": ("mm", 1e3)}


def spoken(name: str) -> str:
    sample, _, parameter = name.rpartition(".")
    return _NAMES.get(parameter, parameter) + (f" of {sample}" if sample else "")


def sentence(text: str) -> str:
    return ("The" + text[3:] if text.startswith("the ") else text) + "."


def display_unit(parameter: ParameterRecord) -> tuple[str, float]:
    return _DISPLAY_UNITS.get(parameter.unit, (parameter.unit, 1.0))


def figures(value: float | None, digits: int = 3) -> str:
    """To so many significant figures, keeping trailing zeros and all whole digits."""
    if value is None:
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value and not 1e-5 <= abs(value) < 1e7:
        return f"{value:.{digits - 1}e}".replace("-", "−")
    return decimals(value, digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits}g}")))) if value else 0)


def decimals(value: float | None, places: int) -> str:
    if value is None or math.isinf(value):
        return figures(value)
    return f"{round(value, max(places, 0)) + 0.0:.{max(places, 0)}f}".replace("-", "−")


def rounded(parameter: ParameterRecord, value: float) -> str:
    """A value of the parameter, in its display unit, to the precision that its interval supports.

    It gets more figures where it would otherwise be rounded past one of its bounds, or an interval's end onto one.
    """
    factor = display_unit(parameter)[1]
    if value in (parameter.bounds or ()) or (parameter.bounds is None and not parameter.derived):
        return figures(value) if math.isinf(value) else f"{float(f'{value * factor:.4g}'):g}".replace("-", "−")
    if parameter.bounds is None or not parameter.bounds[0] < value < parameter.bounds[1]:
        return _to_precision(parameter, value, 0)
    low, high = (bound * factor for bound in parameter.bounds)
    is_limit = value in (parameter.interval or ())
    for extra in range(_MOST_EXTRA_FIGURES):
        text = _to_precision(parameter, value, extra)
        shown = float(text.replace("−", "-").replace("∞", "inf"))
        if low < shown < high or (low <= shown <= high and (extra >= 2 or not is_limit)):
            break
    return text


def _to_precision(parameter: ParameterRecord, value: float, extra: int) -> str:
    factor = display_unit(parameter)[1]
    shown, ends = value * factor, parameter.interval or parameter.flat
    if ends is None or math.isinf(value) or ends[0] == ends[1]:
        return figures(shown, (4 if parameter.derived else 3) + extra)
    width = (ends[1] - ends[0]) / 2
    if math.isinf(width) or (parameter.scale != "linear" and ends[1] > 3 * ends[0]):
        digits = (3 if 1 <= abs(shown) < 1.05 else 2) + extra
        return figures(float(f"{shown:.{digits}g}"), digits)
    # Two figures of the half-width if it begins with 1, 2 or 3; otherwise one.
    places = -math.floor(math.log10(width * factor / 3.55))
    if not -1 <= places <= 8:
        return figures(shown, min(max(places + 1 + math.floor(math.log10(abs(shown) or 1)), 1), 7) + extra)
    return decimals(shown, places + extra)


def with_unit(parameter: ParameterRecord, *values: float) -> str:
    return (" to ".join(rounded(parameter, value) for value in values) + " " + display_unit(parameter)[0]).rstrip()


def value_text(parameter: ParameterRecord) -> str:
    """The value or, where the misfit is flat, the range in its place."""
    return with_unit(parameter, *(parameter.flat or [parameter.value]))


def interval_text(parameter: ParameterRecord) -> str:
    return with_unit(parameter, *parameter.interval) if parameter.interval else "–"


def status_text(parameter: ParameterRecord) -> str:
    if parameter.from_poisson_ratio:
        return "from Poisson's ratio"
    return "from the dry point" if parameter.derived else parameter.status or "fitted"


def weight_text(weight: float | None) -> str:
    if weight is None:
        return "–"
    return "<0.01" if weight < 0.005 else ">0.99" if weight > 0.995 else f"{weight:.2f}"


def hertz(frequency: float, digits: int = 2) -> str:
    power = min(max(int(math.log10(frequency) // 3), 0), 3)
    return f"{float(f'{frequency / 1000**power:.{digits}g}'):g} {['Hz', 'kHz', 'MHz', 'GHz'][power]}"
