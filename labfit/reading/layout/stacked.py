"""Tells apart the series that stand one below the other, with headers of their own or under one."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...quantities import units
from ...quantities.constants import TABLE_CONSTANTS
from ...quantities.notation import split_number
from ..cells.grid import Grid, cell_at, is_number_or_speed
from ..cells.numbers import number_and_unit
from ..yaml.table_form import Chosen, headers_asked_for
from .block import Header, check_block_count
from .header_rows import find_header, header_on
from .labelled import is_row_of_labels, labelled_values
from .meanings import title_in
from .roles import Role
from .tagged_headers import named_columns
from .titles import stated_name

_MEASURED = (units.VELOCITY, units.MASS, units.TRAVEL_TIME)
ROWS_OF_A_HEADER = 3  # at most, with its units
_LEAST_OVERLAP = 0.3  # of the narrower of two ranges of saturation, if they are two series and not parts of one


class Run(NamedTuple):
    """Some rows of a grid, and those between them and the block before."""

    above: range
    rows: range


class _Habit(NamedTuple):
    """Where a grid's first and last tables have their values, which shows whose those between two tables are."""

    keys_on_top: set[str]
    has_plug_at_foot: bool


def pieces_with_headers(grid: Grid, roles: Sequence[Role], chosen: Chosen) -> list[tuple[Grid, Header]]:
    """The grid cut above each header. A piece begins with the titles and values that stand above its header."""
    starts: list[int] = []
    headers = []
    habit = _habit(grid)
    for gap in _gaps(grid):
        header = _header_in(grid, gap, roles, chosen)
        if header is None:
            continue
        starts.append(_start_of_block(grid, range(gap.start, header.rows.start + 1), habit) if starts else 0)
        headers.append(header)
        check_block_count(len(headers), grid.label)
    pieces = []
    for (start, stop), header in zip(itertools.pairwise([*starts, len(grid.rows)]), headers, strict=True):
        pieces.append((grid.with_rows(range(start, stop)), header.moved(-start)))
    return pieces


def _gaps(grid: Grid) -> list[range]:
    """The runs of rows that hold no measurement, and are followed by one."""
    is_measured = [i not in grid.comments and _holds_measurements(row) for i, row in enumerate(grid.rows)]
    gaps, start = [], 0
    for i in np.flatnonzero(is_measured).tolist():
        is_alone = i + 1 < len(grid.rows) and not is_measured[i + 1]
        is_titled = i > 1 and title_in(grid.rows[i - 2])  # then it is a table with one row
        if i > start and is_alone and not is_titled and is_row_of_labels(grid.rows[i - 1]):
            continue  # the plug's values, each below its label
        if i > start:
            gaps.append(range(start, i))
        start = i + 1
    return gaps


def _holds_measurements(cells: Sequence[str]) -> bool:
    """Whether the row begins with a number, or has two with no label between them."""
    follows_number = True
    for cell in cells:
        if cell:
            is_number = _is_number(cell)
            if is_number and follows_number:
                return True
            follows_number = is_number
    return False


def _is_number(cell: str) -> bool:
    """With or without the unit of a measurement, which a title such as '10 MPa' lacks."""
    if is_number_or_speed(cell):
        return True
    written = split_number(cell.removeprefix("'"))
    return written is not None and (not written.unit or any(quantity.knows(written.unit) for quantity in _MEASURED))


def _header_in(grid: Grid, gap: range, roles: Sequence[Role], chosen: Chosen) -> Header | None:
    """The header among these rows, if there is one that names an observable and another column."""
    candidates = []
    header = find_header(grid.with_rows(range(gap.start, gap.stop + 1)), roles, headers_asked_for(chosen))
    if header is not None:
        candidates.append(header.moved(gap.start))
    for row in gap[::-1][:ROWS_OF_A_HEADER]:  # where every name has a tag, `find_header` knows none
        candidates.append(header_on(grid, row))
    for candidate in (candidate for candidate in candidates if sum(map(bool, candidate.names)) > 1):
        columns = [column for column in named_columns(candidate.names, roles, chosen) if not column.role.is_constant]
        if len(columns) > 1 and any(column.is_observable for column in columns):
            return candidate
    return None


def _habit(grid: Grid) -> _Habit:
    first_row = next((gap.stop for gap in _gaps(grid)), 0)
    on_top = {value.key for value in labelled_values(grid, range(first_row))}
    at_foot = {value.key for value in labelled_values(grid, rows_below_data(grid))}
    return _Habit(on_top, any(TABLE_CONSTANTS[key].is_of_plug for key in at_foot - on_top))


def _end_of_footer(grid: Grid, rows: range, habit: _Habit) -> int:
    """The first of these rows after any values that belong to the block before them.

    They do if that has none such above it, and either the last block has its own below it or they stand apart from a
    title that follows.
    """
    values = labelled_values(grid, rows)
    first_of_next = [value.row for value in values if value.key in habit.keys_on_top]
    first_of_next += [i for i in rows if stated_name(grid.rows[i]).plug][-1:]
    footer = [value.row for value in values if value.row < min(first_of_next, default=rows[-1])]
    if not footer:
        return rows.start
    end = max(footer) + 1
    rows_with_values = {value.row for value in values}
    titles = [i for i in rows[:-1] if i not in rows_with_values and sum(map(bool, grid.rows[i])) <= 2]
    is_before_title = _follows_empty_line(grid, end) and any(i >= end for i in titles)
    has_own_title = any(i < end and _follows_empty_line(grid, i) for i in titles)
    if habit.has_plug_at_foot or (is_before_title and not has_own_title):
        return end
    return rows.start


def _start_of_block(grid: Grid, rows: range, habit: _Habit) -> int:
    """The first of these rows that belongs to the block to which the last belongs, and not to the one before."""
    rows = range(_end_of_footer(grid, rows, habit), rows.stop)
    rows_with_values = {value.row for value in labelled_values(grid, rows)}
    not_data = [i for i in rows if not _may_be_data(grid, i)]
    titles = [i for i in not_data[:-1] if i not in rows_with_values]
    after_empty_line = [i for i in rows if _follows_empty_line(grid, i)]
    if after_empty_line:  # what comes before is a footer, unless it is a title with values
        return min(after_empty_line + [i for i in titles if i + 1 in rows_with_values])
    return (titles or not_data or [rows[-1]])[0]


def rows_below_data(grid: Grid) -> range:
    """The rows after the last measurement."""
    start = len(grid.rows)
    while start > 0 and not _holds_measurements(grid.rows[start - 1]):
        start -= 1
    return range(start or len(grid.rows), len(grid.rows))


def _follows_empty_line(grid: Grid, row: int) -> bool:
    return grid.lines[row] > grid.lines[row - 1] + 1


def _may_be_data(grid: Grid, row: int) -> bool:
    """A row with a slip in it counts too, so that it is refused and not taken for a title."""
    cells = grid.rows[row]
    if row in grid.comments or not any(map(_is_number, cells)):
        return False
    if _holds_measurements(cells):
        return True
    is_title = any(stated_name(cells)) and sum(1 for cell in cells if _is_number(cell)) == 1
    return not is_title and not labelled_values(grid, [row])


def blocks_under(grid: Grid, first: int, saturation: int | None) -> list[Run]:
    """The series under one header, from the row `first` on. `saturation` is the column of Sw or the mass, if any."""
    runs = _runs(grid, first)
    if not runs:
        return []
    blocks = runs[:1]
    habit = _habit(grid)
    seen = _numbers(grid, runs[0].rows, saturation)
    for run in runs[1:]:
        numbers = _numbers(grid, run.rows, saturation)
        if _has_values_or_name(grid, run) or _overlap(seen, numbers) or _has_title(grid, run, seen, numbers):
            start = _start_of_block(grid, range(run.above.start, run.rows.start + 1), habit)
            blocks[-1] = blocks[-1]._replace(rows=range(blocks[-1].rows.start, start))
            blocks.append(Run(range(start, run.rows.start), run.rows))
            seen = numbers
            check_block_count(len(blocks), grid.label)
        else:
            seen += numbers
    blocks[-1] = blocks[-1]._replace(rows=range(blocks[-1].rows.start, len(grid.rows)))
    return blocks


def _runs(grid: Grid, first: int) -> list[Run]:
    """The runs of data with no empty line or text within them."""
    runs: list[Run] = []
    end = first  # of the last run
    for i in range(first, len(grid.rows)):
        if not _may_be_data(grid, i):
            continue
        if runs and i == end and not _follows_empty_line(grid, i):
            runs[-1] = Run(runs[-1].above, range(runs[-1].rows.start, i + 1))
        else:
            runs.append(Run(range(end, i), range(i, i + 1)))
        end = i + 1
    return runs


def _numbers(grid: Grid, rows: range, column: int | None) -> list[float]:
    if column is None:
        return []
    numbers = [number_and_unit(cell_at(grid.rows[i], column))[0] for i in rows]
    return [number for number in numbers if np.isfinite(number)]


def _has_values_or_name(grid: Grid, run: Run) -> bool:
    has_name = any(any(stated_name(grid.rows[i])) or title_in(grid.rows[i]) for i in run.above)
    return has_name or bool(labelled_values(grid, run.above))


def _has_title(grid: Grid, run: Run, earlier: Sequence[float], later: Sequence[float]) -> bool:
    """Text after an empty line is a title, unless the saturation goes on as it went: then it is a remark."""
    if not any(_follows_empty_line(grid, i) for i in run.above):
        return False
    if not earlier and not later:
        return True
    steps = np.diff([*earlier[:1], *earlier[-1:], *later[:1], *later[-1:]])
    return not ((steps >= 0).all() or (steps <= 0).all())


def _overlap(earlier: Sequence[float], later: Sequence[float]) -> bool:
    """Whether the later rows go over saturations that the earlier have been through."""
    if len(earlier) < 2 or len(later) < 2:
        return False
    in_both = min(max(earlier), max(later)) - max(min(earlier), min(later))
    return bool(in_both > _LEAST_OVERLAP * min(np.ptp(earlier), np.ptp(later)))
