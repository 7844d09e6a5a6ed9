"""Which column is which."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

from . import units
from .forms import Form, Words, shorthand
from .units import Quantity


@dataclass(frozen=True)
class Role:
    """A column that a table may have. `names` are its headers in lower case, without spaces or punctuation."""

    key: str
    quantity: Quantity
    names: str
    required: bool = False
    instead_of: str | None = None  # used only where that role has no column
    error_of: str | None = None


class ColumnForm(Form):
    column: Words | None = None
    unit: Words | None = None


def _expand_column(value: Any) -> Any:
    if value is None:
        raise ValueError(
            "this is blank. Fill in the column's header or its number, or 'none' if there is no such column."
        )
    return value if isinstance(value, Mapping) else {"column": value}


ColumnEntry = Annotated[ColumnForm, shorthand(_expand_column, str | int | ColumnForm)]


def _velocity_names(letter: str, word: str) -> str:
    stems = [letter, f"{letter}wave", word, f"{word}wave"]
    return " ".join(
        [
            f"v{letter}",
            f"{letter}wave",
            f"vel{letter}",
            f"velocity{letter}",
            *(s + end for s in stems for end in ("velocity", "vel", "speed")),
        ]
    )


def _error_role(role: Role, quantity: Quantity) -> Role:
    marks = ["error", "err", "sd", "std", "stdev", "sigma", "σ", "uncertainty", "unc", "±", "+/"]
    names = [form for name in role.names.split() for mark in marks for form in (name + mark, mark + name)]
    return Role(f"{role.key}_error", quantity, " ".join([*names, f"d{role.key}", f"δ{role.key}"]), error_of=role.key)


SW = Role(
    "sw", units.SATURATION, "sw watersaturation saturation watersat sat brinesaturation liquidsaturation swt", True
)
SG = Role("sg", units.SATURATION, "sg gassaturation gassat airsaturation co2saturation sco2 sgas", instead_of="sw")
VP = Role("vp", units.VELOCITY, _velocity_names("p", "compressional"))
VS = Role("vs", units.VELOCITY, _velocity_names("s", "shear"))
DT = Role("dt", units.SLOWNESS, "dt dtp dtc dtco dt4p ac sonic pslowness pwaveslowness slowness", instead_of="vp")
DTS = Role("dts", units.SLOWNESS, "dts dtsm dtsh dt4s acs sslowness swaveslowness shearslowness", instead_of="vs")
VELOCITY_ROLES = (VP, VS, DT, DTS)
SAMPLE_ROLES = (
    SW,
    SG,
    *VELOCITY_ROLES,
    _error_role(SW, units.FRACTION.within(0, 0.5, "saturation error")),
    _error_role(VP, units.VELOCITY_ERROR),
    _error_role(VS, units.VELOCITY_ERROR),
)


def fold(header: str) -> str:
    return re.sub(r"[^\w/±]|_", "", unicodedata.normalize("NFKC", header).casefold())


def split_header(header: str) -> tuple[str, str | None]:
    """The name, and the unit in brackets after it."""
    match = re.fullmatch(r"(.*?\S)\s*[(\[{]([^(\[{]*)[)\]}]\W*", header[:200], re.S)
    return (match[1], match[2].strip()) if match else (header, None)


def match_header(header: str, role: Role) -> tuple[bool, str | None]:
    """Whether the header names the role, and the unit that it states."""
    names = role.names.split()

    def is_name(text: str) -> bool:
        text = fold(text)  # a name and its symbol may stand together: "Water saturation, Sw"
        return text in names or (len(names) < 40 and any(text.startswith(n) and text[len(n) :] in names for n in names))

    name, unit = split_header(header)
    if len(header) > 80:
        return False, None
    if unit is not None and is_name(name):
        return True, None if is_name(unit) else unit
    quantity = replace(role.quantity, units={**role.quantity.units, "%": 0.01}) if role.error_of else role.quantity
    if header.startswith("%") and is_name(header[1:]):
        return True, "%"
    for gap in re.finditer(r"\s+in\s+|[\s_,/]+|(?=%)", header):
        suffix = header[gap.end() :]
        if suffix not in ("", "1") and quantity.knows(suffix) and is_name(header[: gap.start()]):
            return True, suffix
    return is_name(header), None


def find_named(headers: Sequence[str], wanted: str) -> list[int]:
    """The columns with this header: to the letter, else in any case, else leaving their units aside."""
    for simplify in (str.strip, fold, lambda header: fold(split_header(header)[0])):
        if found := [j for j, header in enumerate(headers) if header and simplify(header) == simplify(wanted)]:
            return found
    return []
