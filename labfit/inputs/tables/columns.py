"""Finds the column of each role."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError, suggestion
from .cells import Grid, cell_at, column_letters, is_numeric
from .header_rows import Header, first_data_row, named_roles
from .headers import ColumnForm, find_named, match_header, resembles, split_header, unit_of_error_mark
from .roles import Role


@dataclass
class Column:
    """A column of a table, in its role."""

    role: Role
    index: int
    header: str
    unit: str | None
    values: Any = None
    unit_is_given: bool = False  # under `columns:`, so that it is not questioned
    is_picked: bool = False  # under `columns:`, by more than a header that would have led to it anyway
    by_position: bool = False  # an error headed just ±, which belongs to the column before it

    @property
    def name(self) -> str:
        """As messages call it."""
        return f"column '{self.header}'" if self.header else f"column {self.index + 1}"


@dataclass
class Table:
    """The rows of a grid that are data, and its columns by role."""

    grid: Grid
    rows: list[int]
    columns: dict[str, Column] = field(default_factory=dict)
    header: list[str] = field(default_factory=list)
    unit_row: list[str] = field(default_factory=list)
    unused: dict[int, str] = field(default_factory=dict)  # the names of the other columns that hold anything
    declined: set[str] = field(default_factory=set)  # the roles that `columns:` sets to none
    where: Mapping[str, str] = field(default_factory=dict)
    repeated_headers: list[int] = field(default_factory=list)  # rows of the grid
    takes_keys: bool = True  # whether its user can write `columns:` and `sheet:`, which a cure must know

    def get(self, key: str) -> Any:
        """The values in SI, or None if the table has no such column."""
        return self.columns[key].values if key in self.columns else None

    def place(self, row: int, key: str | None = None) -> str:
        """The file and the line or cell, for a message."""
        return self.grid.place(self.rows[row], self.columns[key].index if key else None)

    def cells(self, index: int) -> list[str]:
        """The text of one column, in the rows that are data."""
        return [cell_at(self.grid.rows[i], index) for i in self.rows]

    def unit_of(self, index: int) -> str:
        """The unit that a column's header, or the row below it, states."""
        return split_header(cell_at(self.header, index))[1] or cell_at(self.unit_row, index).strip("()[] ")


def find_column(grid: Grid, header: Sequence[str], wanted: str) -> list[int]:
    """The columns that a user may mean: by header, else by number from 1, else by a spreadsheet's capital letters."""
    if found := find_named(header, wanted):
        return found
    width = max(map(len, grid.rows))
    if wanted.isdecimal():
        return [int(wanted) - 1] if 0 < int(wanted) <= width else []
    return [j for j in range(width) if column_letters(j) == wanted.strip()]


def assign_columns(
    grid: Grid, header: Header | None, roles: Sequence[Role], chosen: Mapping[str, ColumnForm], *, takes_keys: bool
) -> Table:
    """A table that has its columns, but no rows yet. Raises InputError if they cannot be made out."""
    table = Table(grid, [], header=header.names if header else [], takes_keys=takes_keys)
    explicit = {key: entry.column for key, entry in chosen.items() if entry.column}
    table.declined = {key for key, wanted in explicit.items() if wanted.casefold() == "none"}
    problems = []
    # What was asked for comes first, and a role that stands in for another after that one.
    for role in sorted(roles, key=lambda role: (role.key not in explicit, role.instead_of is not None)):
        if role.key in table.declined or _has_rival(role, table):
            continue
        if role.is_half and role.key not in explicit and _halves_are_unclear(role, table, roles):
            continue
        try:
            _assign(table, role, chosen.get(role.key, ColumnForm()))
        except ValueError as error:
            problems.append(str(error))
    halves = [key for key, column in table.columns.items() if column.role.is_half]
    if len(halves) == 1 and halves[0] not in explicit:  # a lone Vsh may as well be a volume of shale
        del table.columns[halves[0]]
    problems = problems or _lacking_columns(table, roles)
    if problems:
        place = grid.place(header.rows[-1]) if header else grid.label
        raise InputError("\n".join(f"{place}: {problem}" for problem in problems))
    _assign_error_marks(table, roles, chosen)
    return table


def _has_rival(role: Role, table: Table) -> bool:
    """Whether a column that gives the same thing is already taken, as `vp` is to `dt`."""
    gives = role.instead_of or role.key
    taken = [column.role for column in table.columns.values()]
    return any((other.instead_of or other.key) == gives and not (role.is_half and other.is_half) for other in taken)


def _halves_are_unclear(half: Role, table: Table, roles: Sequence[Role]) -> bool:
    """Vs1 and Vs2 are two polarisations, unless Vp1 and Vp2 beside them show that they are two series."""
    if half.instead_of in table.declined:
        return True
    others = [role for role in roles if role.key in ("sw", "vp")]
    numbered = [name for name in table.header if re.search(r"(?<![\d.])2\b", split_header(name)[0])]
    return any(resembles(name, role) for name in numbered for role in others)


def _assign(table: Table, role: Role, entry: ColumnForm) -> None:
    """Adds the role's column, if there is one. Raises ValueError with the cure."""
    header = table.header
    taken = {column.index: column for column in table.columns.values()}
    by_header = [j for j, name in enumerate(header) if j not in taken and match_header(name, role)[0]]
    found = find_column(table.grid, header, entry.column) if entry.column else by_header
    if not found and entry.column:
        hint = f"{suggestion(entry.column, filter(None, header))} " if header else ""
        width = max(map(len, table.grid.rows))
        raise ValueError(
            f"there is no column '{entry.column}' for {role.key}. {hint}A number from 1 to {width} will do."
        )
    if not found or (len(found) > 1 and role.is_half and not entry.column):
        return
    if len(found) > 1:
        options = " or ".join(f"{j + 1} ('{header[j]}')" for j in found[:6])
        cure = f"Choose with 'columns: {{{role.key}: {found[0] + 1}}}'" if table.takes_keys else "Rename all but one"
        raise ValueError(f"{role.key} could be column {options}. {cure}.")
    if found[0] in taken and not (role.error_of and taken[found[0]].role.error_of):
        raise ValueError(f"{taken[found[0]].role.key} and {role.key} are the same column. Correct 'columns:'.")

    name = cell_at(header, found[0])
    matches, stated = match_header(name, role)
    unit = entry.unit or (stated if matches else split_header(name)[1])
    is_picked = found != by_header or bool(entry.column and not find_named(header, entry.column))
    table.columns[role.key] = Column(role, found[0], name, unit, unit_is_given=bool(entry.unit), is_picked=is_picked)


def _lacking_columns(table: Table, roles: Sequence[Role]) -> list[str]:
    grid = table.grid
    problems = []
    for role in roles:
        keys = [role.key, *(other.key for other in roles if other.instead_of == role.key)]
        if not role.required or table.columns.keys() & keys:
            continue
        seen = table.header or grid.rows[max(first_data_row(grid) - 1, 0)]
        cure = f"Head it '{role.key}'"
        if table.takes_keys:
            cure += f", or give its header, number or letter as in 'columns: {{{role.key}: 1}}'"
        if "sg" in keys:
            cure += ". A gas's saturation is 'sg'"
        problems.append(f"found no {role.key} column among: {', '.join(seen)[:300]}. {cure}.")
    if not table.columns and not problems:
        problems.append(
            f"no column has a known header. Head them {' or '.join(role.key for role in roles[:2])}, with units."
        )
    return problems


def _assign_error_marks(table: Table, roles: Sequence[Role], chosen: Mapping[str, ColumnForm]) -> None:
    """A column headed only ±, 'error' or 'SD' holds the errors of the column on its left."""
    for role in roles:
        measure = table.columns.get(role.error_of or "")
        if measure is None or role.key in table.columns or role.key in table.declined:
            continue
        index = measure.index + 1
        name = cell_at(table.header, index)
        unit = unit_of_error_mark(name, measure.role)
        if unit is not None and all(column.index != index for column in table.columns.values()):
            given = chosen[role.key].unit if role.key in chosen else None
            table.columns[role.key] = Column(role, index, name, given or unit or None, by_position=True)


def is_unit_row(row: Sequence[str], table: Table) -> bool:
    """Whether the row below the header holds the columns' units."""
    cells = [(column, cell_at(row, column.index).strip("()[] ")) for column in table.columns.values()]
    no_numbers = not any(is_numeric(cell) and cell != "1" for _, cell in cells)
    return no_numbers and any(cell not in ("", "-", "1") and column.role.quantity.knows(cell) for column, cell in cells)


def contradicted_role(column: Column, roles: Sequence[Role]) -> Role | None:
    """The role that a column's header names, if `columns:` gives it one that means something else."""
    named = named_roles([column.header], roles)
    if not named or column.role in named:
        return None
    other = named[0]
    gives_the_same = (other.instead_of or other.key) == (column.role.instead_of or column.role.key)
    if gives_the_same and not column.role.quantity.is_fraction:  # a slowness is known by its unit
        return None
    return other
