"""A table whose columns have roles, which is what the other modules here fill in and hand on."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ...physics.types import Real
from ...quantities.notes import Findings
from ..cells.grid import Grid, cell_at, without_brackets
from .block import Block, Request
from .headers import split_header
from .roles import MEASUREMENT_ROLES, SATURATIONS, Role


@dataclass
class Column:
    """A column of a table, in its role."""

    role: Role
    index: int  # from 0
    header: str  # as it is understood
    written: str  # with its tag, as the 'dry' of 'Vp dry'
    unit: str | None  # as stated, until the column is converted; then the one in which it was read
    values: NDArray[np.float64] = field(default_factory=lambda: np.empty(0))  # in SI, once it is converted
    unit_is_given: bool = False  # under `columns:`, so that it is not questioned
    is_picked: bool = False  # under `columns:`, by more than a header that would have led to it anyway
    by_position: bool = False  # an error headed just ±, which belongs to the column before it
    is_within_cells: bool = False  # an error that follows the ± in its value's own cells
    # Of converting a raw reading or a constant. They count only once the column turns out to be needed.
    findings: Findings = field(default_factory=Findings)

    @property
    def name(self) -> str:
        """What messages call the column."""
        if self.written:
            return f"column '{self.written}'"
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
    """A block as it is read: the rows of its grid that are data, and its columns by role."""

    block: Block
    rows: list[int] = field(default_factory=list)  # of the grid; a column has one value for each
    columns: dict[str, Column] = field(default_factory=dict)  # by the key of their role
    unit_row: list[str] = field(default_factory=list)
    first_row: int = 0  # of the grid, below the header and the units
    unused: dict[int, str] = field(default_factory=dict)  # the names of the other columns that hold anything
    declined: set[str] = field(default_factory=set)  # the roles that are not looked for
    fluid_cells: Mapping[int, str] = field(default_factory=dict)  # by row of the grid, if a column names the fluids
    selectors: set[int] = field(default_factory=set)  # the columns that `where:` or `series:` names
    of_other_blocks: Collection[int] = ()  # the columns that those beside it read
    repeated_headers: list[int] = field(default_factory=list)  # rows of the grid
    empty_rows: list[int] = field(default_factory=list)  # likewise
    remarks: list[int] = field(default_factory=list)  # likewise: lone texts among the data
    left_out: list[int] = field(default_factory=list)  # those of the series' own that gave it no measurement
    has_decimal_commas: bool = False  # known once it is converted

    @property
    def grid(self) -> Grid:
        return self.block.grid

    @property
    def request(self) -> Request:
        return self.block.request

    @property
    def header(self) -> list[str]:
        """The columns' names, as they are written."""
        return self.block.written

    @property
    def indices_read(self) -> set[int]:
        """Those of the columns that have a role, or that sort the rows."""
        indices = {column.index for column in self.columns.values()} | self.selectors
        return indices if self.block.fluid_column is None else indices | {self.block.fluid_column}

    @property
    def measured(self) -> list[Column]:
        """The columns that give an observable, directly or as a raw reading."""
        return [column for column in self.columns.values() if column.role in MEASUREMENT_ROLES]

    @property
    def saturation_key(self) -> str:
        """The role of the column that gives Sw, or '' if none does."""
        return next((key for key in SATURATIONS if key in self.columns), "")

    @property
    def whose(self) -> str:
        """For a message on a row that the blocks beside it may still use, such as " in column 'Vp sat'"."""
        measured = self.measured
        return f" in {measured[0].name}" if measured and (self.block.columns or self.request.is_exclusive) else ""

    def get(self, key: str) -> Real:
        """The values in SI, or None if the table has no such column."""
        if key not in self.columns:
            return None
        return self.columns[key].values

    def place(self, row: int, key: str | None = None) -> str:
        """The file and the line or cell, for a message. Here `row` counts only the rows that are data."""
        if key in self.columns:
            return self.grid.place(self.rows[row], self.columns[key].index)
        return self.grid.place(self.rows[row])

    def cells(self, index: int) -> list[str]:
        """The text of one column, in the rows that are data."""
        grid_rows = self.grid.rows
        return [cell_at(grid_rows[i], index) for i in self.rows]

    def place_in_column(self, row: int, key: str) -> str:
        """As `place`, and with the column's name, since a line of text has no cells to point to."""
        return f"{self.place(row, key)}, {self.columns[key].name}"

    def copy(self) -> "Table":
        """One whose columns can be converted further, and found fault with, while this one's stay as they are."""
        columns = {key: replace(column, findings=column.findings.copy()) for key, column in self.columns.items()}
        return replace(self, columns=columns)

    def using(self, keys: Collection[str]) -> "Table":
        """A copy that has only the columns of these roles, and lists all the others as unused."""
        columns = {key: column for key, column in self.columns.items() if key in keys}
        used = replace(self, columns=columns).indices_read | self.block.copies | set(self.of_other_blocks)
        longest_row = max((len(self.grid.rows[i]) for i in self.rows), default=0)
        unused = {}
        for j in range(max(len(self.header), longest_row)):
            header = cell_at(self.header, j)
            if j not in used and (header or any(self.cells(j))):
                unused[j] = header or f"column {j + 1}"
        return replace(self, columns=columns, unused=unused)

    def keeping(self, is_kept: NDArray[np.bool_]) -> "Table":
        """A copy that has only some of the rows."""
        columns = {key: replace(column, values=column.values[is_kept]) for key, column in self.columns.items()}
        rows = np.array(self.rows)
        left_out = self.left_out + rows[~is_kept].tolist()
        return replace(self, rows=rows[is_kept].tolist(), columns=columns, left_out=left_out)

    def unit_of(self, index: int) -> str:
        """The unit that a column's header, or else the row below it, states."""
        header = cell_at(self.block.names, index) or cell_at(self.header, index)
        return split_header(header).unit or without_brackets(cell_at(self.unit_row, index))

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
