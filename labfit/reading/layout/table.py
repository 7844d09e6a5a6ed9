"""A table whose columns have roles, which is what the other modules here fill in and hand on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...physics.types import Real
from ...quantities.findings import Findings
from ..cells.grid import Grid, cell_at, column_letters, without_brackets
from .headers import find_named, split_header
from .roles import Role


@dataclass
class Column:
    """A column of a table, in its role."""

    role: Role
    index: int  # from 0
    header: str
    unit: str | None  # as stated, until the column is converted; then the one in which it was read
    values: NDArray[np.float64] = field(default_factory=lambda: np.empty(0))  # in SI, once it is converted
    unit_is_given: bool = False  # under `columns:`, so that it is not questioned
    is_picked: bool = False  # under `columns:`, by more than a header that would have led to it anyway
    by_position: bool = False  # an error headed just ±, which belongs to the column before it
    # Of converting a raw reading or a constant. They count only once the column turns out to be needed.
    findings: Findings = field(default_factory=Findings)

    @property
    def name(self) -> str:
        """What messages call the column."""
        if self.header:
            return f"column '{self.header}'"
        return f"column {self.index + 1}"

    @property
    def read_as(self) -> str:
        """Its unit as a sentence has it, as in 'in km/s' or 'as 1000/Q'."""
        if not self.unit:
            return "in fractions of one" if self.role.quantity.is_fraction else "without a unit"
        return f"as {self.unit}" if self.unit.endswith("Q") else f"in {self.unit}"

    def unit_setting(self, unit: str) -> str:
        """What a user writes to have the column read in this unit, in quotes for a message."""
        return f"'columns: {{{self.role.key}: {{column: {self.index + 1}, unit: {unit}}}}}'"


@dataclass
class Table:
    """The rows of a grid that are data, and its columns by role."""

    grid: Grid
    rows: list[int]  # of the grid; a column has one value for each
    columns: dict[str, Column] = field(default_factory=dict)  # by the key of their role
    header: list[str] = field(default_factory=list)
    unit_row: list[str] = field(default_factory=list)
    first_row: int = 0  # of the grid, below the header and the units
    unused: dict[int, str] = field(default_factory=dict)  # the names of the other columns that hold anything
    declined: set[str] = field(default_factory=set)  # the roles that `columns:` sets to none
    where: Mapping[str, str] = field(default_factory=dict)
    series: tuple[str, ...] = ()  # what `series:` says
    selectors: set[int] = field(default_factory=set)  # the columns that `where:` or `series:` names
    series_beside: list[str] = field(default_factory=list)  # the headers of other series, which `auto` would read
    repeated_headers: list[int] = field(default_factory=list)  # rows of the grid
    has_decimal_commas: bool = False  # known once it is converted
    takes_keys: bool = True  # whether its user can write `columns:` and `sheet:`, which a cure must know

    def get(self, key: str) -> Real:
        """The values in SI, or None if the table has no such column."""
        if key not in self.columns:
            return None
        return self.columns[key].values

    def place(self, row: int, key: str | None = None) -> str:
        """The file and the line or cell, for a message. Here `row` counts only the rows that are data."""
        if key:
            return self.grid.place(self.rows[row], self.columns[key].index)
        return self.grid.place(self.rows[row])

    def cells(self, index: int) -> list[str]:
        """The text of one column, in the rows that are data."""
        grid_rows = self.grid.rows
        return [cell_at(grid_rows[i], index) for i in self.rows]

    def place_in_column(self, row: int, key: str) -> str:
        """As `place`, and with the column's name, since a line of text has no cells to point to."""
        return f"{self.place(row, key)}, {self.columns[key].name}"

    def leave_unused(self, key: str) -> None:
        """Take its role from a column."""
        column = self.columns.pop(key)
        if column.index not in self.selectors:
            self.unused[column.index] = column.header or column.name

    def unit_of(self, index: int) -> str:
        """The unit that a column's header, or else the row below it, states."""
        return split_header(cell_at(self.header, index)).unit or without_brackets(cell_at(self.unit_row, index))

    def has_unique_header(self, index: int) -> bool:
        """Whether the column has a header that no other has, so that a user can name it by that."""
        header = cell_at(self.header, index)
        return bool(header) and self.header.count(header) == 1

    def reference_to(self, index: int) -> str:
        """What `columns:` and `series:` call the column: its header if no other has it, or else its number."""
        if self.has_unique_header(index):
            return self.header[index]
        return str(index + 1)

    def column_at(self, index: int) -> Column | None:
        """The column at this index, if it has a role."""
        return next((column for column in self.columns.values() if column.index == index), None)

    def find_columns(self, wanted: str) -> list[int]:
        """The columns that a user may mean: by header, else by number from 1, else by a spreadsheet's capitals."""
        by_header = find_named(self.header, wanted)
        if by_header:
            return by_header
        indices = range(self.grid.width)
        if wanted.isdecimal():
            return [j for j in indices if j + 1 == int(wanted)]
        return [j for j in indices if column_letters(j) == wanted.strip()]
