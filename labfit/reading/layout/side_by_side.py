"""Tells apart the blocks that stand side by side under one header."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...quantities.observables import OBSERVABLES, VELOCITIES
from ..cells.grid import Grid, blanked, carried_on, cell_at, first_filled
from ..yaml.table_form import NO_COLUMN, Chosen
from .block import Header
from .headers import PANDAS_REPEAT, find_named, mentions_error
from .meanings import meaning_of
from .roles import Role, fold
from .statements import role_and_unit
from .tagged_headers import NamedColumn, named_columns

_PICK_OR_MEAN = re.compile(r"\b(pick|mean|average|avg|median)\b", re.I)
_ROWS_SEARCHED_FOR_TITLES = 12  # from the header upwards


class Group(NamedTuple):
    """The columns of one block."""

    tag: str  # what its headers or the title above them call it, if anything
    header: Header  # as this block has it: understood without the tag, and blank above the others' columns
    foreign: set[int]  # the columns of the other blocks
    own: list[int]  # those with a role that no other block has


def groups_under(grid: Grid, header: Header, roles: Sequence[Role], chosen: Chosen) -> list[Group]:
    """The blocks that stand side by side, from left to right.

    There are none unless an observable is repeated, or all have one tag that says how they were measured.
    """
    if _picks_one_column(header, roles, chosen):
        return []
    every_column = named_columns(header.names, roles, chosen)
    columns = _without_passing_ones(every_column)
    observables = Counter(column.role.key for column in columns if column.is_observable)
    if max(observables.values(), default=0) < 2:
        members = _by_tag(columns)
        if len(members) != 1 or not meaning_of(members[0][0].tag).is_complete:
            return []
    else:
        members = _by_tag(columns) or _by_title(columns, grid, header) or _by_position(columns)
    if not members or _are_repeated_picks(members):
        return []

    owned = {column.position for group in members for column in group}
    in_common = [column for column in columns if column.position not in owned and not column.tag]
    owners = _owners(header.names, members, without_role=set(range(len(header.names))) - owned)
    if len(members) > 1:
        untagged = [column.position for column in every_column if column.is_observable and not column.tag]
        header = header.passing_over(_give_to_left_group([j for j in untagged if j not in owners], owners))
    return [_group(header, number, members, in_common, owners) for number in range(len(members))]


def _give_to_left_group(strays: Sequence[int], owners: dict[int, int]) -> list[int]:
    """A measurement is of one block: between two groups, of the left one. Returns those that lie outside them all."""
    nobodys = []
    for j in strays:
        left = max((k for k in owners if k < j), default=None)
        if left is None or j > max(owners):
            nobodys.append(j)
        else:
            owners[j] = owners[left]
    return nobodys


def _without_passing_ones(columns: Sequence[NamedColumn]) -> list[NamedColumn]:
    """Beside velocities, only they make a series: 'K dry' and 'K sat' may have been computed from one."""
    velocities = [column for column in columns if column.role.gives in VELOCITIES]
    if not velocities:
        return list(columns)
    tags = {fold(column.tag) for column in velocities}
    further = [column for column in columns if column.is_observable and column not in velocities]
    counts = Counter(column.role.key for column in further)
    series_count = max(Counter(column.role.key for column in velocities).values())
    passing = [
        column
        for column in further
        if fold(column.tag) not in tags or (not column.tag and counts[column.role.key] != series_count)
    ]
    return [column for column in columns if column not in passing]


def _are_repeated_picks(members: Sequence[Sequence[NamedColumn]]) -> bool:
    """Such as 'Vp 1, Vp 2, Vp mean, Vs'. Series would have an observable in common, and none would be a mean."""
    observables = [{column.role.gives for column in group if column.is_observable} for group in members]
    return not set.intersection(*observables) or any(_PICK_OR_MEAN.search(group[0].tag) for group in members)


def _picks_one_column(header: Header, roles: Sequence[Role], chosen: Chosen) -> bool:
    """Whether `columns:` has settled on one of the series."""
    for role in roles:
        wanted = chosen[role.key].column if role.key in chosen else None
        is_picked = wanted and wanted.casefold() != NO_COLUMN and len(find_named(header.names, wanted)) < 2
        if is_picked and role.gives in OBSERVABLES:
            return True
    return False


def _by_tag(columns: Sequence[NamedColumn]) -> list[list[NamedColumn]]:
    """The columns of each tag that has an observable, or none if a tag has a role twice."""
    if len({(fold(column.tag), column.role.key) for column in columns}) < len(columns):
        return []
    members: dict[str, list[NamedColumn]] = {fold(column.tag): [] for column in columns if column.is_observable}
    for column in columns:
        may_serve_all = not column.tag and not column.is_observable and not column.role.error_of
        if fold(column.tag) in members and not may_serve_all:
            members[fold(column.tag)].append(column)
    return list(members.values())


def _by_title(columns: Sequence[NamedColumn], grid: Grid, header: Header) -> list[list[NamedColumn]]:
    """The same by titles, such as 'Drying' and 'Wetting', in the nearest row that tells all like columns apart."""
    columns = [column for column in columns if not column.tag]
    counts = Counter(column.role.key for column in columns)
    repeated = [column for column in columns if counts[column.role.key] > 1]
    if not repeated:
        return []
    for row in range(header.rows.stop)[::-1][:_ROWS_SEARCHED_FOR_TITLES]:
        is_merged_header = any(grid.is_merged(header.rows[-1], j) for j, cell in enumerate(grid.rows[row]) if cell)
        if role_and_unit(first_filled(grid.rows[row])) and row < header.rows.start and not is_merged_header:
            continue  # a row of each plug's porosity, say
        # A title that is merged across columns stands in the first of them.
        titles = carried_on([cell_at(grid.rows[row], j) for j in range(len(header.names))])
        distinct = {titles[column.position] for column in repeated}
        if "" in distinct or len(distinct) != max(counts.values()):
            continue
        titled = []
        for column in columns:
            is_in_common = counts[column.role.key] == 1 and column.is_saturation
            if titles[column.position] in distinct and not is_in_common:
                column = column._replace(tag=titles[column.position])
            titled.append(column)
        members = _by_tag(titled)
        if len(members) == len(distinct):
            return members
    return []


def _by_position(columns: Sequence[NamedColumn]) -> list[list[NamedColumn]]:
    """The first column of each role goes with the first of every other. Failing that, neighbours go together."""
    columns = [column for column in columns if not column.tag]
    by_role: dict[str, list[NamedColumn]] = {}
    for column in columns:
        by_role.setdefault(column.role.key, []).append(column)
    repeated = [of_role for of_role in by_role.values() if len(of_role) > 1]
    single = [of_role[0] for of_role in by_role.values() if len(of_role) == 1]
    saturations = [column for column in single if column.role.key in ("sw", "sg", "so")]
    singles_serve_all = len(saturations) <= 1 and not any(column.is_observable for column in single)
    if len({len(of_role) for of_role in repeated}) == 1 and singles_serve_all:
        return [list(group) for group in zip(*repeated, strict=True)]

    members: list[list[NamedColumn]] = [[]]
    for column in columns:
        group = members[-1]
        if any(column.role.key == earlier.role.key for earlier in group):
            members.append([])
            if column.is_observable and group[0].is_saturation and group[-1].is_saturation:
                members[-1].append(group.pop())  # as in 'Sw, Vp, Sg, Vp'
        members[-1].append(column)
    if len(members) > 1 and all(any(column.is_saturation for column in group) for group in members):
        return members
    return []


def _owners(names: Sequence[str], members: Sequence[Sequence[NamedColumn]], without_role: set[int]) -> dict[int, int]:
    """The number of the group to which each column belongs. One that is in none serves them all."""
    owners = {column.position: number for number, group in enumerate(members) for column in group}
    folded = [fold(PANDAS_REPEAT.sub("", name)) for name in names]
    for j in sorted(without_role):
        if mentions_error(names[j]) and j - 1 in owners:
            owners[j] = owners[j - 1]
        elif folded[j] and folded.count(folded[j]) == len(members):
            owners[j] = folded[:j].count(folded[j])
    return owners


def _group(
    header: Header,
    number: int,
    members: Sequence[Sequence[NamedColumn]],
    in_common: Sequence[NamedColumn],
    owners: Mapping[int, int],
) -> Group:
    own = members[number]
    foreign = {j for j, owner in owners.items() if owner != number}
    has_saturation = any(column.is_saturation for column in own)
    for column in in_common:
        has_its_own = any(column.role.key == member.role.key for member in own)
        if has_its_own or (has_saturation and column.is_saturation):
            foreign.add(column.position)

    own_names = blanked(header.names, foreign)
    for column in own:
        own_names[column.position] = column.name
    own_header = Header(own_names, header.rows, blanked(header.written, foreign))
    return Group(own[0].tag, own_header, foreign, [column.position for column in own])
