"""Writes `blocks:` as YAML, with ... for whatever the user has yet to fill in."""

from collections.abc import Mapping, Sequence

from ...quantities.constants import show_constant
from ...quantities.observables import FLUID, VELOCITIES
from ..cells.areas import Area, row_number
from ..cells.grid import Grid, cell_at, column_letters, is_numeric
from ..yaml.table_form import NO_COLUMN, TO_FILL_IN
from .block import Header
from .header_rows import find_header, header_above_numbers
from .headers import find_named
from .meanings import DRY, headings_over, meaning_of
from .roles import BENCH_ROLES, CONDITION_ROLES, PRESSURES, SATURATIONS
from .stacked import pieces_with_headers
from .tagged_headers import named_columns
from .titles import heading_in
from .yaml_lines import blocks_text

_MOST_BLOCKS_OFFERED = 12
_MOST_SHEETS_SEARCHED = 20
NOTHING_KNOWN = blocks_text([{"columns": dict.fromkeys(("sw", *VELOCITIES), TO_FILL_IN)}])


def reference_in(header: Sequence[str], index: int) -> str:
    """How to name a column so that no other is meant: by its header if that will do, or else its letter or number."""
    written = " ".join(cell_at(header, index).split())
    if written and written.casefold() != NO_COLUMN and find_named(header, written) == [index]:
        return written
    letter = column_letters(index)
    return str(index + 1) if find_named(header, letter) else letter


def blocks_to_complete(grids: Mapping[str, Grid]) -> str:
    """An entry for each table and group of columns that can be made out at all."""
    filled = [(name, grid) for name, grid in grids.items() if grid.rows][:_MOST_SHEETS_SEARCHED]
    found: list[tuple[str, Grid, Sequence[tuple[Grid, Header | None]]]]
    found = [(name, grid, pieces_with_headers(grid, BENCH_ROLES, {})) for name, grid in filled]
    if not any(pieces for _, _, pieces in found):
        found = [(name, grid, [(grid, likeliest_header(grid))]) for name, grid in filled[:1]]

    entries: list[tuple[str, dict[str, object]]] = []  # each after whatever of its headings is not understood
    for name, grid, pieces in found:
        for piece, header in pieces:
            where: dict[str, object] = {"sheet": name} if len(grids) > 1 else {}
            titles = [name] if len(found) > 1 else []
            if len(pieces) > 1 and header:
                first, last = (row_number(grid, piece.lines[i]) for i in (header.rows.start, -1))
                where["range"] = str(Area(range(first, last + 1), range(piece.width)))
                titles += heading_in(piece, range(header.rows.start))
            groups = _groups_under(piece, header) if header else []
            for tag, columns in groups or [("", {})]:
                rest, values = _said_by([*titles, tag], columns, is_one_of_several=len(groups) > 1)
                entries.append((rest, where | values))
    if not entries:
        return ""
    # Entries that would be rows at one Sw and pressure are more likely series.
    are_alike = len({(rest, *map(entry.get, (FLUID, *CONDITION_ROLES))) for rest, entry in entries}) < len(entries)
    are_alike &= not any(TO_FILL_IN in str(entry.get("effective_pressure")) for _, entry in entries)
    needs_names = are_alike or len({rest for rest, _ in entries}) > 1
    needs_names &= len(entries) != 2 or "sw" not in entries[0][1]  # two that lack an Sw are mostly dry and wet
    named = [{"name": TO_FILL_IN if are_alike else rest or TO_FILL_IN} | entry for rest, entry in entries]
    text = blocks_text((named if needs_names else [entry for _, entry in entries])[:_MOST_BLOCKS_OFFERED])
    if len(entries) > _MOST_BLOCKS_OFFERED:
        text += f"\n  # and {len(entries) - _MOST_BLOCKS_OFFERED} more like these"
    return text


def _groups_under(grid: Grid, header: Header) -> list[tuple[str, dict[str, str]]]:
    """Each tag with its columns by role. A column without one joins the measurement on its left, if that lacks it."""
    groups: list[tuple[str, dict[str, str]]] = []
    conditions: list[tuple[str, str, int]] = []  # the key, tag and position of each saturation and condition
    last: dict[str, str] | None = None
    for column in named_columns(header.names, BENCH_ROLES, {}):
        key = column.role.key
        tag = " ".join([*headings_over(grid, header.rows[-1], column.position), column.tag]).strip()
        if column.is_saturation or key in (*CONDITION_ROLES, *PRESSURES):
            conditions.append((key, tag, column.position))
        if not column.is_observable:
            continue
        alike = [columns for other, columns in groups if other == tag and key not in columns]
        if not tag and last is not None and key not in last:
            alike = [last]
        if not alike:
            groups.append((tag, {}))
        last = alike[0] if alike else groups[-1][1]
        last[key] = reference_in(header.names, column.position)

    for number, (tag, columns) in enumerate(groups):
        for key in dict.fromkeys(key for key, _, _ in conditions):
            positions = [j for other, its_tag, j in conditions if other == key and its_tag in (tag, "")]
            is_dry = key in SATURATIONS and meaning_of(tag).fluid in (DRY, "air")
            is_found_anyway = key not in SATURATIONS and [other for other, _, _ in conditions].count(key) == 1
            if positions and not is_dry and not is_found_anyway:
                position = positions[number] if len(positions) == len(groups) else positions[-1]
                columns[key] = reference_in(header.names, position)
    if not groups and conditions and conditions[0][0] in SATURATIONS:
        return [("", {conditions[0][0]: reference_in(header.names, conditions[0][2])})]
    return groups


def _said_by(
    headings: Sequence[str], columns: Mapping[str, str], *, is_one_of_several: bool
) -> tuple[str, dict[str, object]]:
    """The words of a block's headings that are not understood, and the rest of its entry."""
    if columns.keys() <= set(SATURATIONS):
        return "", {"columns": (dict(columns) or {"sw": TO_FILL_IN}) | dict.fromkeys(VELOCITIES, TO_FILL_IN)}
    has_saturation = not columns.keys().isdisjoint(SATURATIONS)
    meanings = [meaning_of(heading) for heading in headings]
    fluid = next((meaning.fluid for meaning in reversed(meanings) if meaning.fluid), "")
    entry: dict[str, object] = {"columns": columns}
    if not has_saturation:
        entry |= {FLUID: fluid} if fluid else {"sw": TO_FILL_IN}
    entry |= {key: show_constant(key, value) for meaning in meanings for key, value in meaning.conditions.items()}
    rests = [meaning.rest for meaning in meanings]
    if is_numeric(rests[-1]) and is_one_of_several:  # as in Vp_60
        entry["effective_pressure"] = f"{TO_FILL_IN} MPa"
        rests.pop()
    return " ".join(filter(None, rests)), entry


def likeliest_header(grid: Grid) -> Header | None:
    """Even if it names nothing that labfit knows."""
    return find_header(grid, BENCH_ROLES, []) or header_above_numbers(grid, BENCH_ROLES)
