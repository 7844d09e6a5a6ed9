"""Cuts a workbook or a text into the tables that `series: auto` stands for: by sheet, header, group and block."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ...errors import InputError
from ...quantities.findings import Findings
from ..cells.grid import Grid, blanked
from ..yaml.table_form import Chosen, headers_asked_for, roles_given_a_column
from .assignment import assign_columns, take_unit_row
from .block import Label
from .header_rows import Header, find_header, find_table_sheet, first_data_row, warn_of_unread_sheets
from .labelled import labelled_values, values_in_panel
from .ownership import for_group
from .roles import SATURATIONS, Role
from .side_by_side import Group, groups_under
from .stacked import blocks_under, pieces_with_headers, rows_below_data
from .statements import Labelled
from .tagged_headers import named_columns
from .titles import Heading, Title, heading_in, titles_from, with_plugs_in_texts


@dataclass(frozen=True)
class Part:
    """One table among several, whose cells keep the places that they have in the file."""

    grid: Grid
    header: Header | None
    sheet: str = ""
    labelled: tuple[Labelled, ...] = ()  # the constants around it
    below: tuple[Labelled, ...] = ()  # those of them that follow its last measurement
    titles: tuple[Title, ...] = ()  # the outermost first
    plug: str = ""  # that its own heading names, so that it is not of the plug above
    columns: tuple[int, ...] = ()  # that are its alone, if others stand beside it

    @property
    def above(self) -> range:
        """The rows above its header."""
        return range(self.header.rows.start if self.header else first_data_row(self.grid))


def with_values_above(part: Part) -> Part:
    """The part with the constants above it and beside it, none of which can now be taken for data."""
    grid, header = part.grid, part.header
    above = labelled_values(grid, part.above)
    grid = replace(grid, comments=grid.comments | {value.row for value in above})
    beside = values_in_panel(grid, header.rows.start) if header else []
    if header and beside:
        panel = {j for value in beside for j in (value.column - 1, value.column)}
        grid = _without_columns(grid, header, panel)
        header = Header(blanked(header.names, panel), header.rows)
    return replace(part, grid=grid, header=header, labelled=(*above, *beside))


def with_values_below(part: Part) -> Part:
    """The part with the constants that follow its last measurement, and without their rows."""
    grid = part.grid
    below = [value for value in labelled_values(grid, rows_below_data(grid)) if value.text]
    if not below:
        return part
    rows = sorted(set(range(len(grid.rows))) - {value.row for value in below})
    return replace(part, grid=grid.with_rows(rows), labelled=(*part.labelled, *below), below=tuple(below))


def _without_columns(grid: Grid, header: Header, columns: set[int]) -> Grid:
    """The rows that this leaves empty go too, below the header."""
    grid = grid.with_rows(range(len(grid.rows)), left_out_columns=columns)
    return grid.with_rows([i for i, row in enumerate(grid.rows) if i < header.rows.stop or any(row)])


def only_part(grids: Mapping[str, Grid], roles: Sequence[Role], chosen: Chosen, findings: Findings) -> Part:
    """The one table that the file is taken to hold. Raises InputError if several sheets have one."""
    name, grid, header = find_table_sheet(grids, roles, headers_asked_for(chosen), findings, takes_keys=True)
    return Part(grid, header, name)


def every_part(grids: Mapping[str, Grid], roles: Sequence[Role], chosen: Chosen, findings: Findings) -> list[Part]:
    """All the tables in the file, in the order of reading. Raises InputError if none can be made out."""
    by_sheet = _parts_by_sheet(grids, roles, chosen, findings)
    if not by_sheet:
        by_sheet = [[only_part(grids, roles, chosen, findings)]]

    parts = []
    for number, headed in enumerate(by_sheet, 1):
        groups = [group for part in headed for group in _groups_of(with_values_above(part), roles, chosen)]
        blocks = [with_values_below(block) for part in groups for block in _blocks_of(part, roles, chosen)]
        for part in blocks:
            if len(by_sheet) > 1:
                part = replace(part, titles=(Title(part.sheet, number), *part.titles))
            parts.append(part)
    return parts


def labels_of(parts: Sequence[Part]) -> list[tuple[Label, ...]]:
    """What tells each part from the rest: its titles, and where those are not enough its numbers."""
    names = [tuple(dict.fromkeys(title.text for title in part.titles if title.text)) for part in parts]
    titles_suffice = len(parts) == 1 or (all(names) and len(set(names)) == len(names))
    labels = []
    for part in parts:
        texts = [(title.text or str(title.number), title) for title in part.titles if title.text or not titles_suffice]
        its_labels = [Label(text, text, title.names_plug) for text, title in texts]
        labels.append(tuple(dict.fromkeys(its_labels) if titles_suffice else its_labels))
    return labels


def _parts_by_sheet(
    grids: Mapping[str, Grid], roles: Sequence[Role], chosen: Chosen, findings: Findings
) -> list[list[Part]]:
    """The parts of each sheet that has any."""
    filled = {name: grid for name, grid in grids.items() if grid.rows}
    by_sheet = {name: _headed_parts(grid, name, roles, chosen, findings) for name, grid in filled.items()}
    if roles_given_a_column(chosen) and not any(by_sheet.values()):  # by number, so any sheet of numbers will do
        for name, grid in filled.items():
            if first_data_row(grid) < len(grid.rows):
                by_sheet[name] = [Part(grid, find_header(grid, roles, headers_asked_for(chosen)), name)]
    if any(by_sheet.values()):
        warn_of_unread_sheets([name for name, parts in by_sheet.items() if not parts], findings)
    return [parts for parts in by_sheet.values() if parts]


def _headed_parts(grid: Grid, sheet: str, roles: Sequence[Role], chosen: Chosen, findings: Findings) -> list[Part]:
    """A part for each header. A table of travel times alone, such as a calibration, is none."""
    parts, skipped = [], []
    is_given_saturation = not roles_given_a_column(chosen).isdisjoint(SATURATIONS)
    for piece, header in pieces_with_headers(grid, roles, chosen):
        columns = [column for column in named_columns(header.names, roles, chosen) if not column.role.is_constant]
        has_saturation = any(column.is_saturation for column in columns) or is_given_saturation
        if has_saturation or any(not column.role.reading_of and not column.tag for column in columns):
            parts.append(Part(piece, header, sheet))
        else:
            skipped.append(piece.place(header.rows.start))
    if parts:
        findings.warnings += [f"{place}: this table has no saturation or mass, and is not read." for place in skipped]
    return _titled(parts, [heading_in(part.grid, part.above) for part in parts])


def _titled(parts: Sequence[Part], headings: Sequence[Heading]) -> list[Part]:
    """A part that has no neighbour needs no title."""
    headings = with_plugs_in_texts(headings)
    titled = []
    for part, heading, titles in zip(parts, headings, titles_from(headings), strict=True):
        if len(parts) == 1:
            titles = ()
        titled.append(replace(part, titles=(*part.titles, *titles), plug=heading.plug or part.plug))
    return titled


def _groups_of(part: Part, roles: Sequence[Role], chosen: Chosen) -> list[Part]:
    grid, header = part.grid, part.header
    groups = groups_under(grid, header, roles, chosen) if header else []
    if header is None or not groups:
        return [part]

    parts, headings = [], []
    for group, span in zip(groups, _spans(groups, grid.width), strict=True):
        parts.append(
            replace(
                part,
                grid=_without_columns(grid, header, group.foreign),
                header=Header(group.names, header.rows),
                labelled=for_group(part.labelled, span),
                columns=tuple(group.own),
            )
        )
        if group.tag:
            headings.append(Heading(text=group.tag))
        else:
            headings.append(heading_in(grid, part.above, slice(span.start, span.stop)))
    return _titled(parts, headings)


def _spans(groups: Sequence[Group], width: int) -> list[range]:
    """The columns above which each group's title and values stand: from its first, up to the next group's."""
    starts = [0]
    for before, group in itertools.pairwise(groups):
        starts.append(min(before.foreign - group.foreign))
    return [range(start, stop) for start, stop in itertools.pairwise([*starts, width])]


def _blocks_of(part: Part, roles: Sequence[Role], chosen: Chosen) -> list[Part]:
    grid, header = part.grid, part.header
    try:
        table = assign_columns(grid, header, roles, chosen, takes_keys=True)
    except InputError:
        return [part]  # it is refused when it is read
    first_row = take_unit_row(table, header.rows.stop) if header else part.above.stop
    saturation = next(table.columns[key].index for key in SATURATIONS if key in table.columns)
    blocks = blocks_under(grid, first_row, saturation)
    if not blocks:
        return [part]

    parts: list[Part] = []
    for block in blocks:
        labelled = tuple(labelled_values(grid, block.above))
        if not parts:  # what stands above the header is the first block's
            rows = [*range(first_row), *block.rows]
            parts.append(replace(part, grid=grid.with_rows(rows), labelled=part.labelled + labelled))
        else:
            rows = [*range(part.above.stop, first_row), *block.rows]
            header_on_top = header.moved(-header.rows.start) if header else None
            parts.append(replace(part, grid=grid.with_rows(rows), header=header_on_top, labelled=labelled, plug=""))

    headings = [heading_in(grid, block.above) for block in blocks]
    if not part.titles:
        on_top = heading_in(grid, part.above)
        headings[0] = Heading(headings[0].plug or on_top.plug, headings[0].text or on_top.text)
    return _titled(parts, headings)
