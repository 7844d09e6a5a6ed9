"""Which column is which."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from ..forms import Form, Words, shorthand
from .roles import ERROR_MARKS, Role


class ColumnForm(Form):
    column: Words | None = None
    unit: Words | None = None


def _expand_column(value: Any) -> Any:
    if value is None:
        raise ValueError(
            "this is blank. Fill in the column's header, number or letter, or 'none' if there is no such column."
        )
    return value if isinstance(value, Mapping) else {"column": value}


ColumnEntry = Annotated[ColumnForm, shorthand(_expand_column, str | int | ColumnForm)]


_LOOSER_MARKS = "stddev 1σ 1sd ±sd ±σ ±1σ ±error"  # these count only right after their value's column


def fold(header: str) -> str:
    return re.sub(r"[^\w/±]|_", "", unicodedata.normalize("NFKC", header).casefold())


def split_header(header: str) -> tuple[str, str | None]:
    """The name, and the unit in brackets after it."""
    match = re.fullmatch(r"(.*?\S)\s*[(\[{（]([^(\[{（]*)[)\]}）]\W*", header[:200], re.S)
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


_LIKENESS = {
    "sw": r"(?<![a-z])s_?[wg](?![a-z])|^sw(?!.?ave)|saturation",
    "vp": r"(?<![a-z])v_?p|(?<![a-z])p.?(wave|vel)|compress",
    "vs": r"(?<![a-z])v_?s|(?<![a-z])s.?(wave|vel)|shear",
}


def resembles(header: str, role: Role) -> bool:
    """Whether the header may be that of sw, vp or vs with something added, as 'Vp 10 MPa' is. A ratio is not."""
    name = split_header(header)[0]
    return re.search(_LIKENESS[role.key], name, re.I) is not None and not re.search(r"/\s*v|vp.?vs", name, re.I)


def unit_of_error_mark(header: str, measure: Role) -> str | None:
    """For a header that marks the errors of the column before it, such as ± or SD, its unit or ''. Otherwise None."""
    header = re.sub(r"\.\d+$", "", header)  # pandas numbers the repeats of a header
    header = re.sub(r"\+/?-", "±", header)
    marks = [*ERROR_MARKS, *_LOOSER_MARKS.split()]
    names = [name for mark in marks for name in (mark, measure.key + mark, mark + measure.key)]
    mark = Role("", measure.quantity, " ".join(names), error_of=measure.key)
    matches, unit = match_header(header, mark)
    return (unit or "") if matches else None


def mentions_error(header: str) -> bool:
    """Whether any word of the header marks an error."""
    return (
        re.search(r"±|\+/?-|σ(?![\w'])|(?<![a-z])(err(or)?s?|s\.?d|std|st.?dev|unc\w*)(?![a-z])", header, re.I)
        is not None
    )


def find_named(headers: Sequence[str], wanted: str) -> list[int]:
    """The columns with this header: to the letter, else in any case, else leaving their units aside."""
    for simplify in (str.strip, fold, lambda header: fold(split_header(header)[0])):
        if found := [j for j, header in enumerate(headers) if header and simplify(header) == simplify(wanted)]:
            return found
    return []
