"""Gives a verdict where a title, a sheet's name or an unused column contradicts what the rows are taken for."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ...quantities.constants import TABLE_CONSTANTS
from ...quantities.findings import Findings
from ...words import listed
from ..layout.contents import holds_fluids
from ..layout.meanings import CONDITION, DRY, LIQUIDS, WET, fluid_named, meaning_of
from ..layout.roles import CONDITION_ROLES
from ..layout.table import Table
from ..layout.yaml_lines import columns_line
from ..yaml.table_form import FLUID
from .row_fluids import Fluids, saturation_in

_ROWS_OF_TITLES = 12  # above the header
_OTHER_END = 0.5  # of Sw: a rock at 0.95 may well be called saturated


def _titles(table: Table) -> list[tuple[str, str]]:
    """The sheet's name, and each text above the columns or alone among the rows, after its place."""
    grid, block = table.grid, table.block
    above = range(max(table.first_row - _ROWS_OF_TITLES, 0), table.first_row)
    titles = [(grid.label, block.sheet)]
    for i in [*above, *(i for i in table.remarks if i < table.rows[-1])]:
        texts = [cell for cell in grid.rows[i] if cell]
        if len(texts) > 1:  # a heading that spans some columns, beside the headers of others
            texts = [text for text in texts if meaning_of(text).is_complete]
        if len(texts) == 1:
            titles.append((grid.place(i), texts[0]))
    return titles


def check_words_for_fluids(table: Table, sw: NDArray[np.float64], fluids: Fluids, findings: Findings) -> None:
    """A title such as 'Dry' is never taken for Sw, nor a column of fluids beside one of Sw. But either may object."""
    if table.saturation_key:
        _check_column_of_fluids(table, sw, fluids, findings)
        return
    if table.block.fluid_column is not None or table.block.fluid != table.request.fluid:
        return  # the table's own words have given Sw
    for place, title in _titles(table):
        meaning = meaning_of(title)
        is_plain = meaning.fluid in (DRY, WET) or (meaning.fluid and meaning.is_complete)
        if is_plain and not abs(saturation_in(meaning.fluid, fluids) - sw[0]) < _OTHER_END:
            findings.add_verdict(
                f"{place}: this is headed '{title}', but its rows are taken at Sw {sw[0]:g}, in the sample's own "
                "fluids. If the heading is right, give each part of the table its 'fluid' under 'blocks:'."
            )


def _check_column_of_fluids(table: Table, sw: NDArray[np.float64], fluids: Fluids, findings: Findings) -> None:
    if FLUID in table.declined or table.block.fluid_column is not None:
        return
    for index in (index for index in table.unused if holds_fluids(table.block, index)):
        names = [fluid_named(cell) for cell, its_sw in zip(table.cells(index), sw, strict=True) if its_sw > 0]
        liquids = [name for name in dict.fromkeys(names) if name in LIQUIDS]
        others = [name for name in liquids if math.isnan(saturation_in(name, fluids))]
        if others and (fluids.liquid or len(liquids) > 1):
            findings.add_verdict(
                f"Column '{table.reference_to(index)}' names {listed(others)}, but all rows are fitted with the "
                f"sample's own liquid. To leave the others out, add {columns_line({FLUID: table.reference_to(index)})}."
            )


def check_conditions_in_titles(
    tables: Sequence[Table], columns: Mapping[str, NDArray[np.float64]], findings: Findings
) -> None:
    """Titles that name several pressures or frequencies, above rows that are taken to have one."""
    for key in CONDITION_ROLES:
        if key in columns and np.ptp(columns[key]) > 0:
            continue
        by_value: dict[tuple[float, ...], tuple[str, str]] = {}
        for place, title in (found for table in tables for found in _titles(table)):
            written = [meaning_of(match[0]).conditions.get(key) for match in CONDITION.finditer(title)]
            by_value.setdefault(tuple(filter(None, written)), (place, title))
        by_value.pop((), None)
        if len(by_value) > 1:
            (place, first), (_, second), *_ = by_value.values()
            findings.add_verdict(
                f"{place}: '{first}' and '{second}' head rows that are fitted at one {TABLE_CONSTANTS[key].label}. If "
                f"theirs differ, give each part of the table its '{key}' under 'blocks:'."
            )
