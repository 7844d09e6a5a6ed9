"""The many ways in which people write a number and a unit, reduced to one."""

import re
import unicodedata
from typing import NamedTuple

PLUS_MINUS = re.compile(r"±|\+/?[-−]")
_MOST_CHARACTERS = 200  # no number with its unit is longer, and the limit keeps the patterns quick

# Marks that do not change a unit, as in 'kg/m^3', 'Pa·s' and 'ohm-m'. The minus of an exponent, as in 's-1', stays.
_IDLE_MARKS = re.compile(r"[\s^*·⋅.°˚()\[\]{}]|(?<=.)-(?!\d)")
# A last factor with a negative exponent, after another factor: 'ms-1', 'kgm-3' and 'gcm-3'.
_PER_SECOND = re.compile(r"(?<=[^/])s-1$")
_PER_VOLUME = re.compile(r"(?<=[^/])(c?m)-3$")
# What stands for the degree sign in 'degc', 'degreesf' and 'oc'.
_DEGREES = re.compile(r"^(?:deg(?:rees?)?|o)(?=[cfk]$)")

# The ' x 10^' of '3.7 x 10^10'.
_TIMES_TEN_TO_THE = re.compile(r"\s*[×x*]\s*10\^?(?=[-+]?\d)")
_NUMBER_AND_UNIT = re.compile(
    r"""
    (?P<digits>
        [-+]?
        (?:
            \.?inf(?:inity)?\b | ∞          # YAML writes .inf
            | [.,]?\d
              (?:[\d.,] | [ '’](?=\d{3}))*  # a space or an apostrophe may group thousands
              (?:e[-+]?\d+)?
        )
    )
    \s*
    (?P<unit>.*)
    """,
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)
_GROUPING_MARKS = re.compile(r"[ '’]")
_INFINITY = re.compile(r"\.?inf(inity)?|∞")
_WITH_DECIMAL_POINT = re.compile(
    r"""
    [-+]?
    (?:
        \d+\.?\d* | \.\d+                     # 1500.5 or .5
        | [1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?   # 1,500.5
    )
    (?:e[-+]?\d+)?
    | [-+]?inf
    """,
    re.IGNORECASE | re.VERBOSE,
)
_SWAP_POINT_AND_COMMA = str.maketrans(",.", ".,")


class WrittenNumber(NamedTuple):
    """A number as text, apart from its unit."""

    digits: str  # with its points and commas, whose meaning is still open
    unit: str  # empty for a bare number


def plain_unit(unit: str) -> str:
    """Reduce a unit to the spelling by which it is looked up: 'Kg m⁻³' becomes 'kg/m3', and 'µsec/ft' 'us/ft'."""
    unit = unicodedata.normalize("NFKC", unit).casefold()
    unit = unit.replace("μ", "u").replace("−", "-").replace("micro", "u")
    unit = unit.replace("_per_", "/").replace("_", "/").replace(" per ", "/")
    unit = _IDLE_MARKS.sub("", unit).replace("sec", "s")
    unit = _PER_SECOND.sub("/s", unit)
    unit = _PER_VOLUME.sub(r"/\g<1>3", unit)
    return _DEGREES.sub("", unit)


def split_number(text: str) -> WrittenNumber | None:
    """Divide text into the digits and the unit that follows them. Returns None unless it begins with a number."""
    text = text[:_MOST_CHARACTERS].replace("º", "°")  # before NFKC, which would turn the ordinal sign into an o
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    text = _TIMES_TEN_TO_THE.sub("e", text)
    match = _NUMBER_AND_UNIT.fullmatch(text.strip())
    if not match:
        return None
    digits = _GROUPING_MARKS.sub("", match["digits"].lower())
    return WrittenNumber(_INFINITY.sub("inf", digits), match["unit"])


def read_digits(digits: str, *, decimal_comma: bool) -> float | None:
    """Read digits with a decimal comma or a decimal point, where the other mark may only group thousands.

    Returns None if they are no number under that convention.
    """
    if decimal_comma:
        digits = digits.translate(_SWAP_POINT_AND_COMMA)
    if not _WITH_DECIMAL_POINT.fullmatch(digits):
        return None
    return float(digits.replace(",", ""))
