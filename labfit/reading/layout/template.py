"""Writes `blocks:` as YAML, with ... for whatever the user has yet to fill in."""

from collections import Counter
from collections.abc import Mapping, Sequence

from ...quantities.constants import show_constant
from ...quantities.observables import VELOCITIES
from ..cells.areas import Area, row_number
from ..cells.grid import Grid, cell_at, column_letters, is_numeric
from ..yaml.table_form import FLUID, NO_COLUMN, TO_FILL_IN
from .block import Header
from .header_rows import find_header, header_above_numbers
from .headers import find_named
from .meanings import meaning_of
from .roles import BENCH_ROLES, SATURATIONS
from .stacked import pieces_with_headers
from .tagged_headers import named_columns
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
        found = [(name, grid, [(grid, _likeliest_header(grid))]) for name, grid in filled[:1]]

    entries = []
    for name, grid, pieces in found:
        for piece, header in pieces:
            where: dict[str, object] = {"sheet": name} if len(grids) > 1 else {}
            if len(pieces) > 1 and header:
                first, last = (row_number(grid, piece.lines[i]) for i in (header.rows.start, -1))
                where["range"] = str(Area(range(first, last + 1), range(piece.width)))
            entries += [where | entry for entry in _entries_under(header.names if header else [])]
    if not entries:
        return ""
    if len({(entry.get("sheet"), entry.get("range")) for entry in entries}) > 1:
        entries = [{"name": TO_FILL_IN} | entry for entry in entries]
    text = blocks_text(entries[:_MOST_BLOCKS_OFFERED])
    if len(entries) > _MOST_BLOCKS_OFFERED:
        text += f"\n  # and {len(entries) - _MOST_BLOCKS_OFFERED} more like these"
    return text


def _likeliest_header(grid: Grid) -> Header | None:
    return find_header(grid, BENCH_ROLES, []) or header_above_numbers(grid, BENCH_ROLES)


def _entries_under(names: Sequence[str]) -> list[dict[str, object]]:
    """One for each tag, and for each further column that has the same tag and role."""
    columns = [column for column in named_columns(names, BENCH_ROLES, {}) if not column.role.is_constant]
    groups: dict[tuple[str, int], dict[str, str]] = {}
    seen: Counter[tuple[str, str]] = Counter()
    for column in columns:
        if column.is_observable or column.is_saturation:
            group = groups.setdefault((column.tag, seen[column.tag, column.role.key]), {})
            group[column.role.key] = reference_in(names, column.position)
            seen[column.tag, column.role.key] += 1
    common = {key: name for key, name in groups.get(("", 0), {}).items() if key in SATURATIONS}
    measured = {tag: group for tag, group in groups.items() if group.keys() - set(SATURATIONS)}
    if not measured:
        return [{"columns": (common or {"sw": TO_FILL_IN}) | dict.fromkeys(VELOCITIES, TO_FILL_IN)}]

    entries = []
    for (tag, _), group in measured.items():
        if group.keys().isdisjoint(SATURATIONS):
            group = common | group
        entry: dict[str, object] = {"columns": group}
        meaning = meaning_of(tag)
        if group.keys().isdisjoint(SATURATIONS):
            entry |= {FLUID: meaning.fluid} if meaning.fluid else {"sw": TO_FILL_IN}
        entry |= {key: show_constant(key, value) for key, value in meaning.conditions.items()}
        if is_numeric(meaning.rest) and len(measured) > 1:  # as in Vp_60
            entry["effective_pressure"] = f"{TO_FILL_IN} MPa"
        elif len(measured) > 1 and (meaning.rest or not meaning.says_anything):
            entry = {"name": meaning.rest or TO_FILL_IN} | entry
        entries.append(entry)
    return entries
