"""Finds a table's header, and the column of each role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError, suggestion
from .cells import Grid, is_numeric
from .headers import ColumnForm, Role, find_named, match_header, split_header


@dataclass
class Column:
    role: Role
    index: int
    header: str
    unit: str | None
    values: Any = None


@dataclass
class Table:
    grid: Grid
    rows: list[int]
    columns: dict[str, Column] = field(default_factory=dict)
    header: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)

    def get(self, key: str) -> Any:
        return self.columns[key].values if key in self.columns else None

    def place(self, row: int, key: str | None = None) -> str:
        return self.grid.place(self.rows[row], self.columns[key].index if key else None)


def cell_at(row: Sequence[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def first_data_row(grid: Grid) -> int:
    numeric = (i for i, row in enumerate(grid.rows) if i not in grid.comments and sum(map(is_numeric, row)) > 1)
    return next(numeric, len(grid.rows))


def find_header(grid: Grid, roles: Sequence[Role], chosen: Mapping[str, ColumnForm]) -> int | None:
    """The row that names the most columns: the lowest of equals, and a comment only if there is no other."""
    best, best_score = None, (0.0, False)
    named = [entry.column for entry in chosen.values() if entry.column and not entry.column.isdecimal()]
    for i, row in enumerate(grid.rows[:500]):
        if sum(map(is_numeric, row)) > len(row) / 2:
            if best is not None and best_score[0] >= 2 and i not in grid.comments:
                break
            continue
        count = sum(any(match_header(cell, role)[0] for cell in row[:200] if cell) for role in roles)
        count += sum(bool(find_named(row, name)) for name in named)
        score = (min(count, 2) + 0.5 * (count > 1 and i not in grid.comments) + count / 100, i not in grid.comments)
        if count and score >= best_score:
            best, best_score = i, score
    return best


def assign_columns(
    grid: Grid, header_row: int | None, roles: Sequence[Role], chosen: Mapping[str, ColumnForm]
) -> dict[str, Column]:
    header = [] if header_row is None else grid.rows[header_row]
    place = grid.label if header_row is None else grid.place(header_row)
    width = max(map(len, grid.rows))
    columns: dict[str, Column] = {}
    problems = []
    explicit = {key: entry.column for key, entry in chosen.items() if entry.column}
    for role in sorted(roles, key=lambda role: (role.key not in explicit, role.instead_of is not None)):
        wanted, unit = explicit.get(role.key), chosen[role.key].unit if role.key in chosen else None
        rivals = {role.instead_of} | {other.key for other in roles if other.instead_of == role.key}
        if (wanted or "").casefold() == "none" or rivals & columns.keys():
            continue
        if wanted:
            found = find_named(header, wanted) or (
                [int(wanted) - 1] if wanted.isdecimal() and 0 < int(wanted) <= width else []
            )
            if not found:
                hint = suggestion(wanted, filter(None, header)) if header else f"Give a number from 1 to {width}."
                problems.append(f"{place}: there is no column '{wanted}' for {role.key}. {hint}")
        else:
            taken = {column.index for column in columns.values()}
            found = [j for j, name in enumerate(header) if j not in taken and match_header(name, role)[0]]
        if len(found) > 1:
            options = " or ".join(f"{j + 1} ('{header[j]}')" for j in found[:6])
            problems.append(
                f"{place}: {role.key} could be column {options}. Choose with 'columns: {{{role.key}: {found[0] + 1}}}'."
            )
        if found:
            name = cell_at(header, found[0])
            matches, stated = match_header(name, role)
            if twin := next((c for c in columns.values() if c.index == found[0]), None):
                problems.append(f"{place}: {twin.role.key} and {role.key} are the same column. Correct 'columns:'.")
            columns[role.key] = Column(role, found[0], name, unit or (stated if matches else split_header(name)[1]))
    for role in roles:
        if (
            role.required
            and not problems
            and not {role.key, *(r.key for r in roles if r.instead_of == role.key)} & columns.keys()
        ):
            seen = header or (grid.rows[max(first_data_row(grid) - 1, 0)] if grid.rows else [])
            problems.append(
                f"{place}: found no {role.key} column among: {', '.join(seen)[:300]}. "
                f"Head it '{role.key}', or give its header or number as in 'columns: {{{role.key}: 1}}'."
            )
    if not columns and not problems:
        problems.append(
            f"{place}: no column has a known header. "
            f"Head them {' or '.join(role.key for role in roles[:2])}, with units."
        )
    if problems:
        raise InputError("\n".join(problems))
    return columns


def is_unit_row(row: Sequence[str], table: Table) -> bool:
    cells = [(column, cell_at(row, column.index).strip("()[] ")) for column in table.columns.values()]
    no_numbers = not any(is_numeric(cell) and cell != "1" for _, cell in cells)
    return no_numbers and any(cell not in ("", "-", "1") and column.role.quantity.knows(cell) for column, cell in cells)
