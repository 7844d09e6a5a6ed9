"""Stacks the blocks of a series into one long table of conditions, observables and errors."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...physics import elastic
from ...physics.types import Real
from ...quantities import units
from ...quantities.constants import TABLE_CONSTANTS, stated_value
from ...quantities.levels import levels_of
from ...quantities.notes import Findings
from ...quantities.observables import CONDITIONS, OBSERVABLES, VELOCITIES
from ...words import counted, exclusion, numbers_text
from ..layout.assignment import columns_that_could_be
from ..layout.meanings import DRY
from ..layout.roles import READINGS
from ..layout.table import Column, Table
from ..layout.yaml_lines import columns_line
from ..yaml.document import Document
from .column_checks import check_unused_columns
from .further_observables import further_observables
from .heading_checks import check_conditions_in_titles, check_words_for_fluids
from .one_table import note_unused, unused_text
from .raw_readings import Bench, from_readings
from .row_conditions import check_pressures, row_conditions
from .row_fluids import Fluids, check_names, check_stated_saturation, fluids_in, stated_saturation
from .series_checks import check_series
from .stated_errors import doubtful_errors

ANISOTROPIC = 0.03  # two shear polarisations that differ by more than this differ by more than their picks
_MOST_ROWS_TO_EXCLUDE = 40  # in a cure that is still worth typing


class Measurements(NamedTuple):
    """Some rows as columns in SI, by key: those of one block, or the long table of a series."""

    columns: dict[str, NDArray[np.float64]]  # each observable's, and the conditions, errors and readings that it has
    derived: tuple[str, ...] = ()  # the keys of those that were worked out from raw readings
    tables: Sequence[Table] = ()  # with only the rows and columns that were used
    is_whole: bool = False  # or else a refusal has left gaps, which no further check should meet

    @property
    def fluids(self) -> NDArray[np.str_]:
        """Each row's by name, or '' where the table names none."""
        return np.array([name for table in self.tables for name in fluids_in(table)], str)

    @property
    def lines(self) -> tuple[int, ...]:
        """A number for each row, which is equal for those from one line of a table. It is empty if none are."""
        numbers: dict[tuple[str, int], int] = {}
        places = [(table.grid.label, table.grid.lines[i]) for table in self.tables for i in table.rows]
        lines = tuple(numbers.setdefault(place, len(numbers)) for place in places)
        return lines if len(numbers) < len(lines) else ()


def measurements(tables: Sequence[Table], document: Document, bench: Bench) -> Measurements:
    """The long table of a series: its blocks one below the other, without the rows in which nothing was measured."""
    findings = document.findings
    # The same tables are read again under other constants, and a Q must not be inverted twice.
    blocks = [_of_block(table.copy(), document, bench) for table in tables if table.rows]
    filled = [block for block in blocks if len(block.columns["sw"])]
    if not filled:
        if not findings.problems:
            findings.problems.append(_nothing_measured(tables, bench.series))
        return Measurements({})
    stacked = _stacked(filled, bench.general, findings)
    if stacked.is_whole:
        _check_table(stacked, filled, bench, findings)
    return stacked


def _of_block(table: Table, document: Document, bench: Bench) -> Measurements:
    """Each step says which columns it has used. The table that is returned lists the rest as unused."""
    findings = document.findings
    columns = {"sw": _liquid_saturation(table, bench.fluids, findings)} | velocities(table, findings)
    derived, readings = from_readings(table, columns, bench, findings)
    columns |= derived
    check_names(table, columns["sw"], findings)
    measured = [column.values for column in table.measured]
    may_be_measured = np.logical_or.reduce(np.isfinite([*measured, columns["vp"], columns["vs"]]))
    conditions, of_conditions = row_conditions(
        table, columns["sw"], may_be_measured, bench.general.get("pore_pressure"), findings
    )
    columns |= conditions  # before the attenuation, since dB/cm needs each row's frequency
    further = further_observables(table, columns, bench.general.get("frequency"), findings)
    columns |= {key: further.get(key, np.full(len(table.rows), np.nan)) for key in OBSERVABLES if key not in columns}
    if findings.problems and any(np.isnan(column).all() for column in derived.values()):
        return Measurements(columns, tables=[table])  # for want of a constant, which has been asked for
    check_rows(table, columns, "mass" if "sw" in derived else table.saturation_key, findings)

    used = {*readings, *of_conditions, *further}
    used |= {key for key, column in table.columns.items() if _is_used_anyway(column, bench, conditions)}
    is_measured = has_any_observable(columns)
    if not is_measured.all():
        _warn_of_empty_rows(table, ~is_measured, findings)
        table, columns = table.keeping(is_measured), {key: column[is_measured] for key, column in columns.items()}
    table = table.using(used - doubtful_errors(table, columns, document))
    columns |= {key: column.values for key, column in table.columns.items() if column.role.error_of or key in READINGS}
    return Measurements(columns, tuple(derived), [table], is_whole=bool(np.isfinite(columns["sw"]).all()))


def _is_used_anyway(column: Column, bench: Bench, conditions: Collection[str]) -> bool:
    """The saturation and the velocities with their errors, and the columns that gave a constant."""
    role = column.role
    if role.key == "pore_pressure":
        if bench.fluids.follow_pressure and "pore_pressure" in conditions:
            return True
        of_fluids, tolerance = stated_value(bench.constants, role.key), TABLE_CONSTANTS[role.key].tolerance
        return bool(np.isclose(column.values, of_fluids, rtol=tolerance).any())
    if role.is_optional or role.reading_of:
        return False
    return not role.is_constant or role.key not in bench.unused_constants


def _warn_of_empty_rows(table: Table, is_empty: NDArray[np.bool_], findings: Findings) -> None:
    if table.measured:
        lines = table.grid.lines_text(np.array(table.rows)[is_empty].tolist())
        findings.note("rows-skipped", f"Left out for having no velocity{table.whose}: {lines}.", place=lines)


def _nothing_measured(tables: Sequence[Table], series: str) -> str:
    table = tables[0]
    if table.measured and (series or table.block.fluid):
        plug = f"'{series}'" if series else "this plug"
        return f"{table.place(0)}: {plug} has no measurement. Fill one in, or remove its rows."
    likely = columns_that_could_be(units.VELOCITY, table, table.header) or ["HEADER"]
    return (
        f"{table.grid.label}: found no velocities. Head their columns Vp and Vs, or name them as in "
        f"{columns_line(dict(zip(VELOCITIES, likely, strict=False)))}; travel times are tp and ts. Moduli "
        f"will do too, as in 'E (GPa)'. Columns not understood: {unused_text(table)}."
    )


def _stacked(blocks: Sequence[Measurements], general: Mapping[str, float], findings: Findings) -> Measurements:
    """A block that lacks a column has gaps there, or the condition that the sample file gives for all."""
    columns = {}
    is_whole = all(block.is_whole for block in blocks)
    for key in dict.fromkeys(key for block in blocks for key in block.columns):
        lacking = [block.tables[0] for block in blocks if key not in block.columns]
        filling = general.get(key, 0.0 if key == "pore_pressure" else np.nan)
        if lacking and key in CONDITIONS and key not in general:
            findings.problems.append(
                f"{lacking[0].request.place or lacking[0].place(0)}: these rows have no {key.replace('_', ' ')}, but "
                f"others of the series have. Give them one, or give '{key}:' for all rows that lack it."
            )
            is_whole = False
        columns[key] = np.concatenate(
            [block.columns.get(key, np.full(len(block.columns["sw"]), filling)) for block in blocks]
        )
    # The plug's values move a whole column, or none of it.
    derived = [
        key
        for key in dict.fromkeys(key for block in blocks for key in block.derived)
        if all(key in block.derived or np.isnan(block.columns[key]).all() for block in blocks)
    ]
    return Measurements(columns, tuple(derived), [block.tables[0] for block in blocks], is_whole)


def _stages(stacked: Measurements, fluids: Fluids) -> NDArray[np.intp]:
    """A number for each row, which is equal for those in the same fluids, at one frequency and pressure."""
    columns, names = stacked.columns, stacked.fluids
    own = [name for name in set(names.tolist()) if name == DRY or fluids.is_own(name)]
    _, stage = np.unique(np.where(np.isin(names, own), "", names), return_inverse=True)
    keys = {*CONDITIONS, "pore_pressure"} if fluids.follow_pressure else set(CONDITIONS)
    for key in keys & columns.keys() - {"sw"}:
        levels = levels_of(key, columns[key])
        stage = stage * len(levels.values) + levels.of_row
    return stage


def _check_table(stacked: Measurements, blocks: Sequence[Measurements], bench: Bench, findings: Findings) -> None:
    columns, tables = stacked.columns, stacked.tables
    for key in OBSERVABLES:
        gaps = int(np.isnan(columns[key]).sum())
        if gaps and (key in stacked.derived or any(_sources_of(table, key) for table in tables)):
            findings.note("missing-values", f"{key} is missing in {gaps} of the {len(columns[key])} rows.")
    check_pressures(columns, findings)
    check_series(tables, columns, _stages(stacked, bench.fluids), findings)
    for block in blocks:
        check_unused_columns(block.tables[0], block.columns, findings)
        check_words_for_fluids(block.tables[0], block.columns["sw"], bench, findings)
    check_conditions_in_titles(tables, columns, findings)
    _check_hidden_rows(tables, findings)
    if any(table.unused for table in tables):
        note_unused(tables, findings)


def velocities(table: Table, findings: Findings) -> dict[str, NDArray[np.float64]]:
    """Vp and Vs, from whichever columns give them; NaN where the table has none."""
    return {key: _observable(table, key, findings) for key in VELOCITIES}


def _sources_of(table: Table, key: str) -> list[Column]:
    """The observable's own column, or those that stand in for it."""
    return [column for column in table.columns.values() if key in (column.role.key, column.role.instead_of)]


def _observable(table: Table, key: str, findings: Findings) -> NDArray[np.float64]:
    sources = _sources_of(table, key)
    if not sources:
        return np.full(len(table.rows), np.nan)
    if len(sources) == 2:
        return _mean_of_polarisations(sources[0], sources[1], findings)
    return sources[0].values


def _mean_of_polarisations(first: Column, second: Column, findings: Findings) -> NDArray[np.float64]:
    mean = (first.values + second.values) / 2
    has_both = np.isfinite(mean)
    either = np.fmax(first.values, second.values)  # whichever was measured
    with_one = int((np.isfinite(either) & ~has_both).sum())
    note = f"vs is the mean of {first.name} and {second.name}."
    if with_one:
        note += f" In {counted(with_one, 'row')} it is the only one of them that was measured."
    findings.note("two-shear-waves", note)

    splitting = np.abs(first.values - second.values)[has_both] / mean[has_both]
    if len(splitting) and (splitting.mean() > ANISOTROPIC or np.quantile(splitting, 0.75) > 1.5 * ANISOTROPIC):
        findings.warn(
            "anisotropy",
            f"The two shear velocities differ by {100 * splitting.mean():.1f} % on average, and by up to "
            f"{100 * splitting.max():.1f} %. That means anisotropy, which every model here leaves out, and their mean "
            f"is what is fitted. To fit one alone, add 'columns: {{vs: {first.index + 1}}}'.",
        )
    return np.where(has_both, mean, either)


def _liquid_saturation(table: Table, fluids: Fluids, findings: Findings) -> NDArray[np.float64]:
    key = table.saturation_key
    if key == "mass":
        return np.full(len(table.rows), np.nan)
    sw: Real = table.get(key) if key else stated_saturation(table, fluids)
    if key == "so" and "oil" not in (fluids.liquid, fluids.gas) and fluids.are_known:
        findings.problems.append(
            f"{table.place(0, key)}: the saturation is an oil's, but no fluid of this sample is named as oil. Write "
            "'oil:' in place of 'gas:'; or, if the oil is the liquid, head the column 'sw'."
        )
    if key == "sg" or (key == "so" and (fluids.gas == "oil" or fluids.liquid != "oil")):
        findings.readings.append(f"Sw is one less the {'gas' if key == 'sg' else 'oil'} saturation.")
        sw = np.round(1 - sw, 12)
    check_stated_saturation(table, sw, findings)
    return np.clip(sw, 0, 1)


def _check_hidden_rows(tables: Sequence[Table], findings: Findings) -> None:
    rows = [(table, i) for table in tables for i in table.rows] if any(t.grid.hidden_lines for t in tables) else []
    hidden = {row: (table, i) for row, (table, i) in enumerate(rows) if table.grid.lines[i] in table.grid.hidden_lines}
    if not hidden:
        return
    numbers = [row + 1 for row in hidden]
    cure = "pick the others with 'where:'"
    if len(hidden) <= _MOST_ROWS_TO_EXCLUDE:
        cure = f"use {exclusion(numbers)}"
    first, _ = hidden[min(hidden)]
    lines = first.grid.lines_text([i for table, i in hidden.values() if table is first])
    findings.warn(
        "hidden-rows",
        f"Hidden or filtered out in the workbook, yet fitted: {numbers_text('row', numbers)} of the data ({lines}). "
        f"To leave that out, delete it or {cure}.",
        harmless=[set(range(len(rows))) - set(hidden)],
        place=lines,
    )


_MOST_MESSAGES = 30  # about one fault


def has_any_observable(columns: Mapping[str, NDArray[np.float64]]) -> NDArray[np.bool_]:
    """For each row, whether anything was measured in it."""
    return np.logical_or.reduce([np.isfinite(columns[key]) for key in OBSERVABLES])


def check_rows(table: Table, columns: Mapping[str, NDArray[np.float64]], saturation: str, findings: Findings) -> None:
    """Refuse the rows that are impossible. `saturation` is the key of the column that gave Sw, if one did."""
    if saturation:
        noun = "mass" if saturation == "mass" else "saturation"
        _refuse_gaps(table, np.isnan(columns["sw"]) & has_any_observable(columns), saturation, noun, findings)
    _check_velocity_ratio(table, columns["vp"], columns["vs"], findings)


def _refuse_gaps(table: Table, is_gap: NDArray[np.bool_], key: str, noun: str, findings: Findings) -> None:
    for row in np.flatnonzero(is_gap)[:_MOST_MESSAGES]:
        cell, whole_column = table.place(row, key), table.place(0, key)
        is_already_refused = any(problem.startswith((f"{cell},", f"{whole_column},")) for problem in findings.problems)
        if not is_already_refused:
            findings.problems.append(f"{cell}: this row has no {noun}. Fill it in, or remove the row.")


def _check_velocity_ratio(table: Table, vp: NDArray[np.float64], vs: NDArray[np.float64], findings: Findings) -> None:
    has_both = np.isfinite(vp) & np.isfinite(vs)
    if has_both.any() and (vs[has_both] > vp[has_both]).all():
        findings.problems.append(
            f"{table.place(0)}: Vs is above Vp in every row, so they seem swapped. "
            "Swap their headers, or their entries under 'columns:'."
        )
        return
    for row in np.flatnonzero(vp <= elastic.LEAST_VP_OVER_VS * vs)[:_MOST_MESSAGES]:
        findings.problems.append(f"{table.place(row)}: {ratio_message(vp[row], vs[row])}")


def ratio_message(vp: float, vs: float) -> str:
    cause = "They may be swapped" if vs > vp else "Check both"
    return f"Vp {vp:.0f} m/s and Vs {vs:.0f} m/s would make the bulk modulus negative. {cause}."
