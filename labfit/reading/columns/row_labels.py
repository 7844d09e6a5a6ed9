"""Divides a table's rows by the values of the columns that `series:` names."""

import itertools
from collections.abc import Mapping, Sequence

from ...errors import InputError
from ...quantities.findings import Findings
from ..cells.grid import cell_at, is_numeric
from ..cells.numbers import MISSING, number_and_unit
from ..layout.block import NAMES_A_PLUG, WHOLE_NUMBER_AS_FLOAT, Label, RowsByLabels, name_of, plain_label
from ..layout.headers import split_header
from ..layout.table import Table
from .stages import readings_of, stage_labels

_LONGEST_LABEL = 60
_MOST_SERIES = 2_000
_ROUNDING_OF_A_STAGE = 0.005  # as a share: how far its name may lie from its middle, if the readings keep closer


def labels_by_row(table: Table, index: int, findings: Findings) -> dict[int, Label]:
    """The label of each row, by its index in the grid. Raises InputError for a row that has none."""
    header, unit = cell_at(table.header, index), table.unit_of(index)
    cells = [" ".join(WHOLE_NUMBER_AS_FLOAT.sub("", cell).split()) for cell in _filled_cells(table, index, findings)]
    readings = readings_of(header, unit, cells)
    if readings is not None:
        cells = _stage_names(stage_labels(readings, cells), cells)
        unit = readings.unit

    labels: dict[str, Label] = {}  # 'Drying' and 'drying.' are one series, under the first spelling
    for cell in dict.fromkeys(cells):
        labels.setdefault(plain_label(cell), _label(cell[:_LONGEST_LABEL], header, unit))
    return {row: labels[plain_label(cell)] for row, cell in zip(table.rows, cells, strict=True)}


def _label(value: str, header: str, unit: str) -> Label:
    words = value
    if is_numeric(value):
        name = " ".join(split_header(header).name.split())
        if unit and name.endswith(unit):  # as in Pc_MPa
            name = name.removesuffix(unit).rstrip("_,/ ")
        words = f"{name} {value} {unit}".strip()
    return Label(value, words, names_plug=NAMES_A_PLUG.search(header) is not None)


def _filled_cells(table: Table, index: int, findings: Findings) -> list[str]:
    """The column's cells. If each value is written once, above empty cells, it holds for those too."""
    cells = table.cells(index)
    is_empty = [cell.casefold() in MISSING for cell in cells]
    if not any(is_empty):
        return cells
    name = cell_at(table.header, index) or index + 1
    is_written_once = all(first or second for first, second in itertools.pairwise(is_empty))
    if is_written_once:
        cells = _carried_down(table, index)
        is_empty = [not cell for cell in cells]
    if any(is_empty):
        place = table.grid.place(table.rows[is_empty.index(True)], index)
        raise InputError(f"{place}: '{name}' is empty, so 'series:' cannot place this row. Fill it in.")
    findings.warnings.append(f"Each value in column '{name}' is taken to hold for the empty cells below it.")
    return cells


def _carried_down(table: Table, index: int) -> list[str]:
    """The rows that are no data count too, since a series' name may stand on a row without measurements."""
    grid = table.grid
    headings = {cell_at(table.header, index), cell_at(table.unit_row, index)}
    carried, value = {}, ""
    for i in range(table.first_row, table.rows[-1] + 1):
        cell = cell_at(grid.rows[i], index)
        if cell.casefold() not in MISSING and cell not in headings and i not in grid.comments:
            value = cell
        carried[i] = value
    return [carried[i] for i in table.rows]


def _stage_names(middles: Sequence[str], cells: Sequence[str]) -> list[str]:
    """For each row the value to which its stage was most likely set: 20 for readings from 19.97 to 20.04."""
    cells_of_stage: dict[str, set[str]] = {}
    for middle, cell in zip(middles, cells, strict=True):
        cells_of_stage.setdefault(middle, set()).add(cell)
    names = {middle: _roundest(middle, its_cells) for middle, its_cells in cells_of_stage.items()}
    if len(set(names.values())) < len(names):
        return list(middles)
    return [names[middle] for middle in middles]


def _roundest(middle: str, cells: set[str]) -> str:
    if len(cells) == 1:
        return middle
    number, unit = number_and_unit(middle)
    numbers = [number_and_unit(cell.replace(",", "."))[0] for cell in cells]
    allowed = max(_ROUNDING_OF_A_STAGE * abs(number), *(abs(other - number) for other in numbers))
    for digits in (1, 2, 3):
        rounded = float(f"{number:.{digits}g}")
        if abs(rounded - number) <= allowed:
            return f"{rounded:.10g} {unit}".strip()
    return middle


def divided_rows(table: Table, label_columns: Sequence[Mapping[int, Label]], findings: Findings) -> RowsByLabels:
    """The rows of each combination of labels, in the order of their first. Raises InputError if those are too many."""
    if not label_columns:
        return {(): table.rows}
    rows_by_labels: RowsByLabels = {}
    for row in table.rows:
        rows_by_labels.setdefault(tuple(labels[row] for labels in label_columns), []).append(row)
    _check_count(table, len(rows_by_labels))
    _warn_of_stray_rows(table, rows_by_labels, findings)
    return rows_by_labels


def _check_count(table: Table, count: int) -> None:
    is_one_for_each_row = count > 1 and count == len(table.rows)
    if is_one_for_each_row or count > _MOST_SERIES:
        raise InputError(
            f"{table.grid.label}: 'series:' would make {count:,} series of {len(table.rows):,} rows. Name a column "
            f"that keeps its value throughout a series, and has at most {_MOST_SERIES:,} different ones."
        )


def _warn_of_stray_rows(table: Table, rows_by_labels: RowsByLabels, findings: Findings) -> None:
    """A slip in a label takes its row out of one series, and makes another of it."""
    for labels, rows in rows_by_labels.items():
        if len(rows) == 1:
            findings.warnings.append(
                f"{table.grid.place(rows[0])} is the only row of '{name_of(labels)}'. If that is a slip, correct it."
            )
