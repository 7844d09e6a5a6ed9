"""Finds a table's header, which may stand on two rows."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .. import units
from .cells import Grid, cell_at, is_numeric, starts_with_number
from .headers import ColumnForm, find_named, fold, match_header, split_header
from .roles import Role

_MOST_ROWS_ABOVE = 500
_MOST_COLUMNS = 200  # that are looked at, in a row that may be the header
_SAYS_NOT_WHOSE = ("saturation", "sat")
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
        if _says_more(joined.names, best.names if best else [], roles, from_above=upper != row):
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
    # Spaces do not show which words belong together.
    return grid.layout != "aligned" or len(grid.rows[upper]) == len(grid.rows[lower])


def _says_more(joined: Sequence[str], alone: Sequence[str], roles: Sequence[Role], *, from_above: bool) -> bool:
    """Whether the joined header names more columns than one row alone, or other ones, or gives them units."""

    def matches(names: Sequence[str]) -> dict[tuple[int, str], str | None]:
        found: dict[tuple[int, str], str | None] = {}
        for j, name in enumerate(names[:_MOST_COLUMNS]):
            found |= {(j, role.key): match_header(name, role)[1] for role in named_roles([name], roles)}
        return found

    now, before = matches(joined), matches(alone)
    if len(now) != len(before):
        return len(now) > len(before)
    # A row of units below the header is read later.
    return from_above and (now.keys() != before.keys() or any(now[key] and not before[key] for key in now))


def _joined(upper: Sequence[str], lower: Sequence[str], roles: Sequence[Role]) -> list[str]:
    """A heading such as 'P-wave' stands for its columns only if none of them says more, as 'velocity' does."""
    claimed = named_roles(_names(upper, lower, roles, []), roles)
    return _names(upper, lower, roles, [role for role in roles if role not in claimed])


def _names(upper: Sequence[str], lower: Sequence[str], roles: Sequence[Role], unclaimed: Sequence[Role]) -> list[str]:
    names = []
    group = ""  # a heading that is merged across columns stands in the first of them
    is_title = not any(upper[1:])
    for j in range(max(len(upper), len(lower))):
        above, below = cell_at(upper, j), cell_at(lower, j)
        group = above or group
        if below in ("", "-", above):
            names.append(above)
            group = ""
        elif above and _is_unit_of(above, below, roles):
            names.append(f"{above} ({below.strip('()[] ')})")
            group = ""
        elif is_title and not (above and named_roles([f"{above} {below}"], roles)):  # unless 'Gas' over 'Saturation'
            names.append(below)
        else:
            names.append(_joined_name(group, below, roles, unclaimed, directly_above=bool(above)) if group else below)
    return names


def _is_unit_of(above: str, below: str, roles: Sequence[Role]) -> bool:
    quantities = (*_COMMON_UNITS, *(role.quantity for role in roles))
    is_unit = fold(below) not in ("p", "s") and any(quantity.knows(below) for quantity in quantities)
    return is_unit and split_header(above)[1] is None


def _joined_name(
    above: str, below: str, roles: Sequence[Role], unclaimed: Sequence[Role], *, directly_above: bool
) -> str:
    """'Velocity (m/s)' over 'Vp' is 'Vp (m/s)', and so is 'Vp (m/s)' over 'drying'."""
    group, group_unit = split_header(above)
    name, own_unit = split_header(below)
    unit = own_unit or group_unit
    candidates = [f"{group} {name}", name]
    if named_roles([group], unclaimed):
        candidates.append(group)
    if directly_above and fold(name) in _SAYS_NOT_WHOSE and not named_roles([group], roles):
        candidates.remove(name)  # the word above may name a gas
    for candidate in candidates:
        for role in named_roles([candidate], roles):
            has_unit = match_header(candidate, role)[1] is not None
            if unit and not has_unit and (own_unit or role.error_of or role.quantity.knows(unit)):
                return f"{candidate} ({unit})"
            return candidate
    if len(name) <= _LONGEST_SYMBOL or fold(name) in _SAYS_NOT_WHOSE:
        return f"{group} {name} ({unit})" if unit else f"{group} {name}"
    return below
