"""Finds a table's header, which may stand on two rows."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from . import units
from .cells import Grid, cell_at, is_numeric, starts_with_number
from .headers import ColumnForm, Role, find_named, fold, match_header, split_header

_MOST_ROWS_ABOVE = 500
_MOST_COLUMNS = 200  # that are looked at, in a row that may be the header
_PLAIN_WORDS = ("value", "mean", "average", "avg", "measured")  # under a name, these add nothing to it
_LONGEST_SYMBOL = 2  # "P" under "Travel time" means nothing alone
_COMMON_UNITS = (units.FRACTION, units.VELOCITY, units.PRESSURE, units.TEMPERATURE, units.FREQUENCY, units.LENGTH)


class Header(NamedTuple):
    """The columns' names, and the rows of the grid on which they stand. A table without a header has neither."""

    names: list[str]
    rows: range


def first_data_row(grid: Grid) -> int:
    """The first row with two numbers or more."""
    for i, row in enumerate(grid.rows):
        if i not in grid.comments and sum(map(starts_with_number, row)) > 1:
            return i
    return len(grid.rows)


def named_roles(row: Sequence[str], roles: Sequence[Role]) -> list[Role]:
    """The roles that some cell of the row names."""
    cells = [cell for cell in row[:_MOST_COLUMNS] if cell]
    return [role for role in roles if any(match_header(cell, role)[0] for cell in cells)]


def find_header(grid: Grid, roles: Sequence[Role], chosen: Mapping[str, ColumnForm]) -> Header | None:
    """The row that names the most columns, joined with the one above or below it if together they say more."""
    row = _best_row(grid, roles, chosen)
    if row is None:
        best = None
        uppers = [first_data_row(grid) - 2]
    else:
        best = Header(grid.rows[row], range(row, row + 1))
        uppers = [row - 1, row]
    for upper in uppers:
        if not _may_be_joined(grid, upper):
            continue
        joined = Header(_joined(grid.rows[upper], grid.rows[upper + 1], roles), range(upper, upper + 2))
        names, with_units = _information(joined.names, roles)
        names_before, with_units_before = _information(best.names if best else [], roles)
        adds_units_from_above = upper != row and with_units > with_units_before  # a row of units below is read later
        if names > names_before or (names == names_before and adds_units_from_above):
            best = joined
    return best


def _best_row(grid: Grid, roles: Sequence[Role], chosen: Mapping[str, ColumnForm]) -> int | None:
    """The lowest of equals, and a comment only if there is no other."""
    best, best_score = None, (0.0, False)
    named = [entry.column for entry in chosen.values() if entry.column and not entry.column.isdecimal()]
    for i, row in enumerate(grid.rows[:_MOST_ROWS_ABOVE]):
        is_comment = i in grid.comments
        numbers = sum(map(is_numeric, row))
        if numbers > len(row) / 2:
            if best is not None and best_score[0] >= 2 and not is_comment:
                break
            continue
        count = len(named_roles(row, roles)) + sum(bool(find_named(row, name)) for name in named)
        if count == 1 and numbers > 1 and not named:
            continue  # a row of data with a remark such as "sat"
        score = (min(count, 2) + 0.5 * (count > 1 and not is_comment) + count / 100, not is_comment)
        if count and score >= best_score:
            best, best_score = i, score
    return best


def _may_be_joined(grid: Grid, upper: int) -> bool:
    lower = upper + 1
    if upper < 0 or lower >= len(grid.rows) or grid.lines[lower] != grid.lines[upper] + 1:
        return False
    if grid.comments & {upper, lower} or any(map(is_numeric, grid.rows[upper] + grid.rows[lower])):
        return False
    if grid.layout == "aligned" and len(grid.rows[upper]) != len(grid.rows[lower]):
        return False  # spaces do not show which words belong together
    is_title = not any(grid.rows[upper][1:]) and bool(cell_at(grid.rows[lower], 0))
    return not is_title


def _information(names: Sequence[str], roles: Sequence[Role]) -> tuple[int, int]:
    """How many columns are recognised, and how many of those state a unit."""
    matches = [match_header(name, role) for name in names[:_MOST_COLUMNS] if name for role in roles]
    return sum(known for known, _ in matches), sum(known and unit is not None for known, unit in matches)


def _joined(upper: Sequence[str], lower: Sequence[str], roles: Sequence[Role]) -> list[str]:
    names = []
    group = ""
    for j in range(max(len(upper), len(lower))):
        above, below = cell_at(upper, j), cell_at(lower, j)
        if below in ("", "-", above):
            names.append(above)
            group = ""
        else:
            group = above or group  # a heading that is merged across columns stands in the first of them
            names.append(_joined_name(group, below, roles, directly_above=bool(above)) if group else below)
    return names


def _joined_name(above: str, below: str, roles: Sequence[Role], *, directly_above: bool) -> str:
    """'Velocity (m/s)' over 'Vp' is 'Vp (m/s)', and 'Vp' over 'km/s' is 'Vp (km/s)'."""
    group, group_unit = split_header(above)
    name, own_unit = split_header(below)
    quantities = (*_COMMON_UNITS, *(role.quantity for role in roles))
    is_unit = any(quantity.knows(below) for quantity in quantities)
    if is_unit and directly_above and group_unit is None and fold(below) not in ("p", "s"):
        return f"{above} ({below.strip('()[] ')})"

    unit = own_unit or group_unit
    candidates = [f"{group} {name}", name]
    if fold(name) in _PLAIN_WORDS:
        candidates.append(group)
    for candidate in candidates:
        for role in named_roles([candidate], roles):
            has_unit = match_header(candidate, role)[1] is not None
            if unit and not has_unit and (own_unit or role.error_of or role.quantity.knows(unit)):
                return f"{candidate} ({unit})"
            return candidate
    if len(name) <= _LONGEST_SYMBOL:
        return f"{group} {name} ({unit})" if unit else f"{group} {name}"
    return below
