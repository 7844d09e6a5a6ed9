"""Signs that a table holds several series, which one curve cannot describe."""

import re
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from ...words import exclusion, listed, numbers_text
from ..files import Findings
from .cells import cell_at
from .columns import Table
from .stages import readings_of, stage_labels

_NAMED_FOR_IT = re.compile(
    r"cycle|series|stage|\brun\b|sample|specimen|plug|\bcore\b|direction|branch|method|process|fluid|^p$", re.I
)
_REMARKS = re.compile(r"qual|confidence|note|comment|remark|flag|operator", re.I)
_MOST_SERIES = 50
_MOST_OF_THE_RANGE = 0.6  # of Sw, which a series covers if it is to count as going over it again
_MOST_ROWS_IN_A_CURE = 40
_WEIGHING_NOISE = 0.05  # a step back in Sw that is smaller than this turns nothing round


class SeriesColumn(NamedTuple):
    """A column whose values divide the rows into series."""

    key: str  # as `where:` finds it
    labels: Any  # for each row
    suggested: str  # the label of the longest series


def check_series(table: Table, sw: Any, findings: Findings) -> None:
    """Gives a verdict on the plainest sign: a column that names the series, else blocks, else Sw turning round."""
    columns = series_columns(table, sw)
    for column in columns:
        _judge_column(table, column, findings)
    if columns:
        return
    blocks, sweeps = _blocks(table), _sweeps(sw)
    if len(blocks) > 1 and (table.repeated_headers or _overlap(sw, blocks)):
        _judge_parts(f"The table has {len(blocks)} blocks, one below the other", blocks, findings)
    elif len(sweeps) > 1:
        _judge_parts(f"Sw goes over its range {len(sweeps)} times, as in drying and then wetting", sweeps, findings)


def series_columns(table: Table, sw: Any) -> list[SeriesColumn]:
    """The unused columns that seem to divide the rows into series."""
    found = []
    for index in table.unused:
        header, cells = cell_at(table.header, index), table.cells(index)
        readings = readings_of(header, table.unit_of(index), cells)
        labels = np.char.lower(np.array(stage_labels(readings, cells) if readings else cells))
        counts = Counter(label for label in labels.tolist() if label)
        if len(counts) < 2 or _REMARKS.search(header):
            continue
        if readings is not None and readings.is_named:
            divides = True
        elif table.unit_of(index) and readings is None:
            divides = False  # a measurement, such as 'Sample mass (g)'
        elif _NAMED_FOR_IT.search(header):
            divides = len(counts) <= len(labels) / 2  # or it merely counts the rows
        else:
            few = len(counts) <= min(len(labels) / 3, _MOST_SERIES)
            divides = few and "" not in labels and all(_is_wide(sw[labels == label], sw) for label in counts)
        if divides:
            key = header if header and table.header.count(header) == 1 else str(index + 1)
            found.append(SeriesColumn(key, labels, counts.most_common(1)[0][0]))
    return found


def where_line(table: Table, columns: list[SeriesColumn]) -> str:
    """The `where:` of a sample file that picks one series by these columns, besides what it picks already."""
    entries = {**table.where}
    in_first = columns[0].labels == columns[0].suggested
    row = int(np.flatnonzero(in_first)[0])  # one row's labels are sure to go together
    entries |= {column.key: str(column.labels[row]) for column in columns}
    return "where: {" + ", ".join(f"{_quoted(key)}: {_quoted(value)}" for key, value in entries.items()) + "}"


def _quoted(text: str) -> str:
    """As YAML reads it back. A line break in a header counts for nothing."""
    return "'" + " ".join(text.split()).replace("'", "''") + "'"


def _judge_column(table: Table, column: SeriesColumn, findings: Findings) -> None:
    labels = [label for label in dict.fromkeys(column.labels.tolist()) if label]
    examples = ", ".join(label[:30] for label in labels[:5]) + (", ..." if len(labels) > 5 else "")
    has_gaps = "" in column.labels
    harmless = [] if has_gaps else [np.flatnonzero(column.labels == label).tolist() for label in labels[:_MOST_SERIES]]
    first_step = "fill in its empty cells and " if has_gaps else ""
    findings.add_verdict(
        f"Column '{column.key}' has {len(labels)} different values ({examples}), and all their rows are fitted as one "
        f'series. To pick one, {first_step}write "{where_line(table, [column])}" in the sample file.',
        harmless,
    )


def _judge_parts(sign: str, parts: list[range], findings: Findings) -> None:
    """`parts` are the rows of each series."""
    names = [numbers_text("row", [row + 1 for row in part]) for part in parts[:4]] + ["others"][: len(parts[4:])]
    others = range(parts[0].stop + 1, parts[-1].stop + 1)
    cure = "Give each its own table"
    if len(others) <= _MOST_ROWS_IN_A_CURE:
        cure += f", or keep the first with {exclusion(others)}"
    findings.add_verdict(f"{sign} ({listed(names)}), and all are fitted as one series. {cure}.", parts)


def _is_wide(part: Any, sw: Any) -> bool:
    return bool(np.ptp(part) > _MOST_OF_THE_RANGE * np.ptp(sw))


def _blocks(table: Table) -> list[range]:
    """Runs of rows with no header, title or empty line between them."""
    grid = table.grid
    is_measurement = np.array([sum(any(map(str.isdigit, cell)) for cell in row) > 1 for row in grid.rows])
    is_measurement[[*grid.comments, *table.repeated_headers]] = False
    is_measurement[table.rows] = True
    after_gap = np.diff(grid.lines, prepend=grid.lines[0]) > 1
    block_numbers = np.cumsum(after_gap | ~is_measurement)[table.rows]
    starts = [0, *(np.flatnonzero(np.diff(block_numbers)) + 1).tolist()]
    return [range(start, stop) for start, stop in zip(starts, [*starts[1:], len(table.rows)], strict=True)]


def _overlap(sw: Any, blocks: list[range]) -> bool:
    """Whether the blocks go over the same saturations, and are not one series with a remark in its middle."""
    return bool(sum(np.ptp(sw[block.start : block.stop]) for block in blocks) > 1.3 * np.ptp(sw))


def _sweeps(sw: Any) -> list[range]:
    """The runs in which Sw keeps its direction, if each goes over much of the range. Otherwise none.

    Saturations in no order turn round at nearly every row, so they have no such runs.
    """
    starts, direction, furthest = [0], 0.0, sw[0]
    for row, value in enumerate(sw.tolist()):
        step = value - furthest
        if direction * step > 0:
            furthest = value
        elif abs(step) > _WEIGHING_NOISE:
            if direction:
                is_repeat = sw[row - 1] == sw[row - 2] and row - 1 > starts[-1]  # the turning point, measured twice
                starts.append(row - 1 if is_repeat else row)
            starts_anew = direction and abs(step) > _MOST_OF_THE_RANGE * np.ptp(sw)
            direction, furthest = 0.0 if starts_anew else np.sign(step), value
    runs = [range(start, stop) for start, stop in zip(starts, [*starts[1:], len(sw)], strict=True)]
    is_sweep = [len(run) >= 3 and np.ptp(sw[run.start : run.stop]) > 0.4 * np.ptp(sw) for run in runs]
    return runs if all(is_sweep[:-1]) and sum(is_sweep) > 1 else []
