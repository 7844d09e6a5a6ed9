"""Headers that name a role and the series that it belongs to, as 'Vp drying' and 'Sw_imb' do."""

import functools
import re
from collections.abc import Sequence
from typing import NamedTuple

from ...quantities import units
from ...quantities.observables import OBSERVABLES
from ..yaml.table_form import Chosen
from .headers import PANDAS_REPEAT, SOMETHING_ELSE, find_named, match_header, mentions_error, split_header, without_unit
from .meanings import CONDITION, meaning_of
from .roles import Role

_COLUMNS_SEARCHED = 400
_MOST_WORDS = 7  # a cell with more is a title or a remark
# A condition is one word, or the 'Vs 1' of 'Vs 1 kHz' would be a polarisation.
_WORD = re.compile(rf"{CONDITION.pattern}|[^\s_,:()\[\]-]+", re.I)
_WORD_OR_NUMBER = re.compile(rf"{CONDITION.pattern}|[^\s_,:()\[\]\d.-]+|[\d.]+", re.I)  # which cuts Vp2 in two
_WAVE_BEFORE_STATE = re.compile(r"(?<![a-z])(v[ps])(?=(dry|wet|sat|air|brine|water|oil)(?![a-z]))", re.I)  # Vpdry
_OTHER_QUANTITIES = (units.FRACTION, units.MODULUS, units.TRAVEL_TIME, units.VELOCITY)


class NamedColumn(NamedTuple):
    """A column, with the role that its header names."""

    position: int  # from 0
    role: Role
    tag: str  # what else the header says, such as 'drying'
    name: str  # the header without the tag

    @property
    def is_saturation(self) -> bool:
        return self.role.gives == "sw"

    @property
    def is_observable(self) -> bool:
        return self.role.gives in OBSERVABLES


def named_columns(names: Sequence[str], roles: Sequence[Role], chosen: Chosen) -> list[NamedColumn]:
    """The columns whose headers name a role, with or without a tag. `chosen` is what `columns:` says."""
    columns = _name_columns(names, roles, chosen)
    if any(column.tag == "2" for column in columns):  # beside a Vp2, Vs1 and Vs2 are no polarisations
        return _name_columns(names, [role for role in roles if not role.is_half], chosen)
    return columns


def _name_columns(names: Sequence[str], roles: Sequence[Role], chosen: Chosen) -> list[NamedColumn]:
    columns: dict[int, NamedColumn] = {}
    for role in roles:
        wanted = chosen[role.key].column if role.key in chosen else None
        if wanted:
            columns |= {j: NamedColumn(j, role, "", names[j]) for j in find_named(names, wanted)}
    by_header = [role for role in roles if role.key not in chosen or not chosen[role.key].column]
    by_header.sort(key=lambda role: role.key == "sw")  # last, since the 'sat' of 'Vp sat' is its tag
    for j, header in enumerate(names[:_COLUMNS_SEARCHED]):
        if header and j not in columns:
            column = named_column(j, PANDAS_REPEAT.sub("", header), tuple(by_header))
            if column is not None:
                columns[j] = column
    return [columns[j] for j in sorted(columns)]


@functools.lru_cache(maxsize=10_000)
def named_column(position: int, header: str, roles: tuple[Role, ...]) -> NamedColumn | None:
    """The one of these roles that a header names, if any."""
    return _without_tag(position, header, roles) or _with_tag(position, header, roles)


def _without_tag(position: int, header: str, roles: Sequence[Role]) -> NamedColumn | None:
    for role in roles:
        match = match_header(header, role)
        if match.names_role and (match.unit is None or role.error_of or role.quantity.knows(match.unit)):
            return NamedColumn(position, role, "", header)
    return None


def _with_tag(position: int, header: str, roles: Sequence[Role]) -> NamedColumn | None:
    """The role that the longest run of the header's words names. The other words are the tag."""
    roles = [role for role in roles if not _has_foreign_unit(header, role)]
    for pattern in (_WORD, _WORD_OR_NUMBER):
        candidates = [column for role in roles for column in _ways_to_name(position, header, role, pattern)]
        if candidates:
            best = min(candidates, key=_words_left_over)
            is_no_series = SOMETHING_ELSE.search(best.tag) or mentions_error(best.tag)
            return None if is_no_series else best
    return None


def _words_left_over(column: NamedColumn) -> int:
    """A tag such as 'water sat' is understood, and leaves none."""
    if column.is_observable and meaning_of(column.tag).is_complete:
        return 0
    return len(column.tag.split())


def _has_foreign_unit(header: str, role: Role) -> bool:
    unit = split_header(header).unit
    if not unit or role.error_of or role.quantity.knows(unit):
        return False
    return not unit.isdecimal() and any(quantity.knows(unit) for quantity in _OTHER_QUANTITIES)


def _ways_to_name(position: int, header: str, role: Role, pattern: re.Pattern[str]) -> list[NamedColumn]:
    """Each way in which the words at one end of the header name the role."""
    text, unit = without_unit(header, role)
    words = [word[0].replace("_", " ") for word in pattern.finditer(_WAVE_BEFORE_STATE.sub(r"\1 ", text))]
    if len(words) > _MOST_WORDS:
        return []
    columns = []
    for cut in range(1, len(words)):
        head, tail = " ".join(words[:cut]), " ".join(words[cut:])
        for name, tag in ((head, tail), (tail, head)):
            if unit:
                name = f"{name} ({unit})"
            if match_header(name, role).names_role:
                columns.append(NamedColumn(position, role, tag, name))
    return columns
