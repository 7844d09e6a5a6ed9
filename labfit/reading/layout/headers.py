"""What one header says: the role that it names, and the unit that it states."""

import functools
import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...quantities import units
from ...quantities.observables import VARIABLES
from .roles import ERROR_MARKS, Role, fold

_LONGEST_HEADER = 80  # a longer cell is a title or a note
_CHARACTERS_SEARCHED = 200  # for a unit in brackets
_MOST_NAMES_PAIRED = 40  # the names of a role with more, such as a column of errors, are combinations already
_LOOSER_ERROR_MARKS = ("stddev", "1σ", "1sd", "±sd", "±σ", "±1σ", "±error")  # only right after their value's column
_PERCENT = replace(units.FRACTION, units={"%": 0.01})

_NAME_AND_BRACKETS = re.compile(r"(.*?\S)\s*[(\[{（]([^(\[{（]*)[)\]}）]\W*", re.S)  # Vp (m/s), or Vp [m/s]*
_BRACKETS = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
_GAP_BEFORE_UNIT = re.compile(r"\s+in\s+|[\s_,/]+|(?=%)")  # as in 'Vp in m/s', 'Vp_m_s', 'Vp, m/s' or 'Sw%'
PANDAS_REPEAT = re.compile(r"\.\d+$")  # pandas calls the second column of one name 'SD.1'
_PLUS_MINUS = re.compile(r"\+/?-")
_ERROR_WORD = re.compile(
    r"±|\+/?-"
    r"|σ(?![\w'])"  # but not a stress, such as σ3 or σ'
    r"|(?<![a-z])(err(or)?s?|s\.?d|std|st.?dev|unc\w*)(?![a-z])",
    re.I,
)
# Words that show a column to be computed, or to be something else than a velocity or a saturation.
SOMETHING_ELSE = re.compile(
    r"calc|model|pred|theor|gassmann|biot|modul|time|freq|delay|dens|rho|ρ|imped|(?<![a-z])(fit|amp|ratio)"
    r"|atten|quality.?factor|(?<![a-z])q(?![a-z])",
    re.I,
)
_VELOCITY_RATIO = re.compile(r"/\s*v|vp.?vs", re.I)  # Vp/Vs or VpVs
# What shows that a header has to do with a role, whatever else it says. For any other role, its label does.
_LIKENESS = {
    "sw": r"(?<![a-z])s_?[wg](?![a-z])|^sw(?!.?ave)|saturation",  # S_w, Sg or Swimb, but not Swave
    "vp": r"(?<![a-z])v_?p|(?<![a-z])p.?(wave|vel)|compress",  # Vp_imb, P-wave or Compressional
    "vs": r"(?<![a-z])v_?s|(?<![a-z])s.?(wave|vel)|shear",
}


class HeaderParts(NamedTuple):
    """A header, such as 'Vp (m/s)', as its name and whatever stands in brackets after that."""

    name: str
    unit: str | None


class HeaderMatch(NamedTuple):
    """Whether a header names a role, and if so the unit that it states."""

    names_role: bool
    unit: str | None = None


def split_header(header: str) -> HeaderParts:
    """The name, and the unit in brackets after it."""
    match = _NAME_AND_BRACKETS.fullmatch(header[:_CHARACTERS_SEARCHED])
    if match is None:
        return HeaderParts(header, None)
    return HeaderParts(match[1], match[2].strip())


@functools.lru_cache(maxsize=50_000)  # the files and blocks of one laboratory repeat their headers
def match_header(header: str, role: Role) -> HeaderMatch:
    """Whether the header names the role, and the unit that it states, with or without brackets."""
    if len(header) > _LONGEST_HEADER:
        return HeaderMatch(False)
    by_name = _match_names(header, _accepted_names(role.names), role)
    if by_name.names_role or not role.symbols:
        return by_name
    by_symbol = _match_names(header, frozenset(role.symbols.split()), role)
    if by_symbol.unit and role.quantity.knows(by_symbol.unit):
        return by_symbol
    return HeaderMatch(False)


def _match_names(header: str, names: frozenset[str], role: Role) -> HeaderMatch:
    name, in_brackets = split_header(header)
    if in_brackets is not None and fold(name) in names:
        if fold(in_brackets) in names:  # a symbol, as in 'Water saturation (Sw)'
            return HeaderMatch(True)
        return HeaderMatch(True, in_brackets)
    if header.startswith("%") and fold(header[1:]) in names:
        return HeaderMatch(True, "%")
    for gap in _GAP_BEFORE_UNIT.finditer(header):
        name, suffix = header[: gap.start()], header[gap.end() :]
        if fold(name) in names and _is_unit_suffix(suffix, role):
            return HeaderMatch(True, suffix)
    return HeaderMatch(fold(header) in names)


@functools.cache
def _accepted_names(role_names: str) -> frozenset[str]:
    """Each of a role's names, and each pair of them, since a name may have its symbol: 'Water saturation, Sw'."""
    names = role_names.split()
    if len(names) >= _MOST_NAMES_PAIRED:
        return frozenset(names)
    pairs = [first + second for first, second in itertools.product(names, repeat=2)]
    return frozenset(names + pairs)


def _is_unit_suffix(suffix: str, role: Role) -> bool:
    if suffix in ("", "1"):  # both are spellings of a fraction's unit, but 'Sw 1' is the first of several
        return False
    if role.error_of and _PERCENT.knows(suffix):
        return True
    return role.quantity.knows(suffix)


def without_unit(header: str, role: Role) -> HeaderParts:
    """The header less a unit of the role, which may stand in brackets anywhere in it, or bare at its end."""
    for brackets in _BRACKETS.finditer(header):
        if role.quantity.knows(brackets[1]):
            return HeaderParts(f"{header[: brackets.start()]} {header[brackets.end() :]}", brackets[1].strip())
    for gap in _GAP_BEFORE_UNIT.finditer(header):
        if _is_unit_suffix(header[gap.end() :], role):
            return HeaderParts(header[: gap.start()], header[gap.end() :])
    return HeaderParts(header, None)


def roles_named_by(header: str, roles: Sequence[Role]) -> list[Role]:
    """Those of the roles that the header names."""
    return [role for role in roles if match_header(header, role).names_role]


def resembles(header: str, role: Role) -> bool:
    """Whether the header may be that of a condition or an observable with something added, as 'Vp 10 MPa' is."""
    name = split_header(header).name
    label_as_a_word = rf"(?<![a-z]){re.escape(VARIABLES[role.key].label)}(?![a-z])"
    likeness = _LIKENESS.get(role.key, label_as_a_word)
    return re.search(likeness, name, re.I) is not None and not _VELOCITY_RATIO.search(name)


@functools.lru_cache(maxsize=512)
def match_error_mark(header: str, measured: Role) -> HeaderMatch:
    """Whether a header such as ± or SD marks the errors of the column before it, which has the role `measured`."""
    header = _PLUS_MINUS.sub("±", PANDAS_REPEAT.sub("", header))
    symbol = fold(measured.key)
    names = []
    for mark in (*ERROR_MARKS, *_LOOSER_ERROR_MARKS):
        names += [mark, symbol + mark, mark + symbol]
    return match_header(header, Role("", measured.quantity, " ".join(names), error_of=measured.key))


def mentions_error(header: str) -> bool:
    """Whether any word of the header marks an error."""
    return _ERROR_WORD.search(header) is not None


def find_named(headers: Sequence[str], wanted: str) -> list[int]:
    """The columns with this header: to the letter, else in any case, else leaving their units aside."""
    for simplify in (str.strip, fold, _folded_name):
        indices = [j for j, header in enumerate(headers) if header and simplify(header) == simplify(wanted)]
        if indices:
            return indices
    return []


def _folded_name(header: str) -> str:
    return fold(split_header(header).name)
