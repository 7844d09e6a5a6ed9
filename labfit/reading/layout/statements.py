"""One label and its value, such as 'Length (mm)' and '50.12', as a constant."""

import difflib
import functools
import re
from dataclasses import replace
from typing import NamedTuple

from ...quantities import units
from ...quantities.constants import DELAYS, TABLE_CONSTANTS, WORDS_FOR_DELAY
from ...quantities.notation import PLUS_MINUS, split_number
from ...quantities.plus_minus import StatedError, in_long_form, split_error
from ..cells.grid import Grid, is_date, without_brackets
from .headers import match_header, split_header
from .roles import CONSTANT_ROLES, Role, fold

_MOST_QUOTED = 40
_LIKE_A_SLIP = 0.82  # the likeness of two spellings, from 0 to 1, at which one is taken for a slip in the other
_SHORTEST_SLIP = 6  # letters; shorter words are too easily alike
_MEANT_AS_NUMBER = re.compile(r"\d|^#[A-Z]+[!?]|never calculated")  # with a spreadsheet's errors, but not 'unknown'

_ROLES = list(CONSTANT_ROLES.values())
# As a header, 'wet mass' is the mass at each step. Above the table it can only be the saturated one.
_ROLES.append(replace(CONSTANT_ROLES["saturated_mass"], names="wetmass wetweight", symbols=""))
_USUAL_SPELLINGS = {fold(constant.label): key for key, constant in TABLE_CONSTANTS.items()}
_DELAY_OF_EITHER_WAVE = {fold(word) for word in WORDS_FOR_DELAY}


class Labelled(NamedTuple):
    """A constant as it stands outside a table's columns."""

    key: str
    label: str
    text: str  # its number, with the unit wherever that was written; empty if the label has no value
    row: int  # of the value, in the grid
    column: int  # likewise
    source: str  # the file and sheet
    cell: str  # such as 'cell B2' or 'line 3'
    fault: str = ""  # why it cannot be taken as it is
    is_near_miss: bool = False  # its label is not known, but is like the constant's
    owner: str = ""  # the plug whose it is, in a list of plugs
    is_inherited: bool = False  # from another series
    is_from_plug_list: bool = False

    @property
    def place(self) -> str:
        return f"{self.source}, {self.cell}"

    def text_in(self, *, table_has_commas: bool) -> str:
        """The text, with a decimal point. By itself '30,955 g' is unclear, but not above a table of decimal commas."""
        if table_has_commas and "." not in self.text:
            return self.text.replace(",", ".")
        return self.text

    def parsed(self, *, table_has_commas: bool) -> tuple[units.Parsed, StatedError | None]:
        """Its value and its ±. Raises ValueError with the cure."""
        if self.fault:
            raise ValueError(self.fault)
        quantity = TABLE_CONSTANTS[self.key].quantity
        text, error = split_error(self.text_in(table_has_commas=table_has_commas), quantity)
        return units.parse(text, quantity), error


@functools.lru_cache(maxsize=512)
def role_and_unit(label: str, unit_of_value: str = "") -> tuple[Role, str] | None:
    """The constant that a label names, and the unit that the label states. A symbol needs a unit in either place."""
    label = label.strip("#:= ")
    for role in _ROLES:
        match = match_header(label, role)
        if match.names_role:
            return role, match.unit or ""
        if unit_of_value and match_header(f"{label} ({unit_of_value})", role).names_role:
            return role, ""
    return None


def is_unit(cell: str) -> bool:
    """Whether the cell is the unit of any constant."""
    is_spelling_of_none = cell in ("", "1", "-")  # a fraction's unit, but just as well a value or a gap
    return not is_spelling_of_none and any(role.quantity.knows(cell) for role in _ROLES)


def statements(grid: Grid, label: str, value: str, at: tuple[int, int], unit_beside: str = "") -> list[Labelled]:
    """What a label and a value say of any constant. `at` is the value's row and column."""
    label, value, unit_beside = (
        label.strip("#:= "),
        in_long_form(value.removeprefix("'")),
        without_brackets(unit_beside),
    )
    row, column = at
    cell = grid.place(row, column).removeprefix(f"{grid.label}, ")
    without_value = Labelled("", label, "", row, column, grid.label, cell)
    number, *deviation = (part.strip() for part in PLUS_MINUS.split(value, 1))
    written = None if is_date(value) else split_number(number)
    unit_of_value = written.unit if written else ""
    after_deviation = split_number("".join(deviation))

    named = role_and_unit(label, unit_of_value or unit_beside or (after_deviation.unit if after_deviation else ""))
    if named is None:
        near_misses = _near_misses(label) if written else {}
        near_miss = without_value._replace(text=value, is_near_miss=True)
        return [near_miss._replace(key=key, fault=fault) for key, fault in near_misses.items()]
    role, unit = named
    if not _MEANT_AS_NUMBER.search(value) or role_and_unit(value):
        return [without_value._replace(key=role.key)]
    if written is None:
        fault = f"'{value[:_MOST_QUOTED]}' is not a number. Correct it."
        return [without_value._replace(key=role.key, text=value, fault=fault)]
    if not unit and role.quantity.knows(unit_beside):
        unit = unit_beside
    text = value if unit_of_value else " ± ".join([f"{number} {unit}".strip(), *deviation])
    return [without_value._replace(key=role.key, text=text)]


def _near_misses(label: str) -> dict[str, str]:
    """The constants that an unknown label may have been meant for, each with the cure."""
    name = fold(split_header(label).name)
    if name in _DELAY_OF_EITHER_WAVE:
        cure = (
            "this does not say of which wave. Label each 'P delay' or 'S delay', or give 'delay:' in the sample file."
        )
        return dict.fromkeys(DELAYS, cure)
    if len(name) < _SHORTEST_SLIP:
        return {}
    misses = {}
    for spelling in difflib.get_close_matches(name, _USUAL_SPELLINGS, n=1, cutoff=_LIKE_A_SLIP):
        key = _USUAL_SPELLINGS[spelling]
        if spelling not in name:  # or it says more, as 'Al length' does
            misses[key] = (
                f"this label is not known. If it means '{TABLE_CONSTANTS[key].label}', write that; if not, reword it."
            )
    return misses
