"""A sample's table as columns of conditions, observables and errors."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...physics import elastic
from ...quantities.constants import stated_value
from ...quantities.findings import Findings
from ...quantities.levels import levels_of
from ...quantities.observables import CONDITIONS, OBSERVABLES, VELOCITIES
from ...words import counted, exclusion, numbers_text
from ..layout.roles import SATURATIONS
from ..layout.table import Column, Table
from ..yaml.document import Document
from .column_checks import check_unused_columns
from .further_observables import further_observables
from .one_table import unused_text
from .raw_readings import Bench, from_readings
from .row_conditions import row_conditions
from .series_checks import check_series
from .stated_errors import drop_doubtful_errors

ANISOTROPIC = 0.03  # two shear polarisations that differ by more than this differ by more than their picks
_MOST_ROWS_TO_EXCLUDE = 40  # in a cure that is still worth typing


class Measurements(NamedTuple):
    """A series' columns in SI, by key."""

    columns: dict[str, NDArray[np.float64]]  # each observable's, and the conditions, errors and readings that it has
    derived: tuple[str, ...] = ()  # the keys of those that were worked out from raw readings


def measurements(table: Table, document: Document, bench: Bench, oil_is: str | None = "gas") -> Measurements:
    """The table's columns, without the rows in which nothing was measured.

    `oil_is` says which of the sample's fluids a column of oil saturation is that of: "liquid", "gas", or neither.
    """
    findings = document.findings
    saturation = next(key for key in SATURATIONS if key in table.columns)
    columns = {"sw": _liquid_saturation(table, saturation, oil_is, findings)} | velocities(table, findings)
    derived = from_readings(table, columns, bench, findings)
    columns |= derived
    columns |= _conditions_and_further_observables(table, columns, bench, findings)
    if findings.problems and any(np.isnan(column).all() for column in derived.values()):
        return Measurements(columns)  # for want of a constant, which has been asked for
    check_rows(table, columns, "mass" if "sw" in derived else saturation, findings)

    is_measured = has_any_observable(columns)
    if not is_measured.any():
        return Measurements(columns)
    _keep_rows(table, is_measured, findings)
    columns = {key: column[is_measured] for key, column in columns.items()}
    if findings.problems and not np.isfinite(columns["sw"]).all():
        return Measurements(columns)  # the file will be refused, and the checks below need every saturation

    _warn_of_doubts(table, columns, derived.keys(), document)
    for key, column in table.columns.items():
        if column.role.error_of or column.role.reading_of:
            columns[key] = column.values
    return Measurements(columns, tuple(derived))


def _conditions_and_further_observables(
    table: Table, columns: Mapping[str, NDArray[np.float64]], bench: Bench, findings: Findings
) -> dict[str, NDArray[np.float64]]:
    """In that order, since attenuation in dB/cm needs each row's frequency."""
    measured = [column.values for column in table.columns.values() if column.role.gives in OBSERVABLES]
    is_measured = np.logical_or.reduce(np.isfinite([*measured, columns["vp"], columns["vs"]]))
    pore, frequency = (_stated(bench, key) for key in ("pore_pressure", "frequency"))
    conditions = row_conditions(table, columns["sw"], is_measured, pore, findings)
    return {**conditions, **further_observables(table, {**columns, **conditions}, frequency, findings)}


def _stated(bench: Bench, key: str) -> float | None:
    value = stated_value(bench.constants, key)
    return None if np.isnan(value) else value


def _stages(columns: Mapping[str, NDArray[np.float64]]) -> NDArray[np.intp]:
    """A number for each row, which is equal for those at one frequency and pressure."""
    stage = np.zeros(len(columns["sw"]), np.intp)
    for key in CONDITIONS.keys() & columns.keys() - {"sw"}:
        levels = levels_of(key, columns[key])
        stage = stage * len(levels.values) + levels.of_row
    return stage


def _warn_of_doubts(
    table: Table, columns: Mapping[str, NDArray[np.float64]], derived: Collection[str], document: Document
) -> None:
    findings = document.findings
    for key in OBSERVABLES:
        gaps = int(np.isnan(columns[key]).sum())
        if gaps and (_sources_of(table, key) or key in derived):
            findings.warnings.append(f"{key} is missing in {gaps} of the {len(table.rows)} rows.")
    drop_doubtful_errors(table, columns, document)
    check_series(table, columns["sw"], _stages(columns), findings)
    check_unused_columns(table, columns, findings)
    _check_hidden_rows(table, findings)
    if table.unused:
        findings.warnings.append(f"Columns not used: {unused_text(table)}.")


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
    findings.warnings.append(note)

    splitting = np.abs(first.values - second.values)[has_both] / mean[has_both]
    if len(splitting) and (splitting.mean() > ANISOTROPIC or np.quantile(splitting, 0.75) > 1.5 * ANISOTROPIC):
        findings.add_verdict(
            f"The two shear velocities differ by {100 * splitting.mean():.1f} % on average, and by up to "
            f"{100 * splitting.max():.1f} %. That means anisotropy, which every model here leaves out, and their mean "
            f"is what is fitted. To fit one alone, add 'columns: {{vs: {first.index + 1}}}'."
        )
    return np.where(has_both, mean, either)


def _liquid_saturation(table: Table, key: str, oil_is: str | None, findings: Findings) -> NDArray[np.float64]:
    if key == "mass":
        return np.full(len(table.rows), np.nan)
    values = table.get(key)
    if key == "so" and oil_is is None:
        findings.problems.append(
            f"{table.place(0, key)}: the saturation is an oil's, but no fluid of this sample is named as oil. Write "
            "'oil:' in place of 'gas:'; or, if the oil is the liquid, head the column 'sw'."
        )
    if key == "sw" or (key == "so" and oil_is == "liquid"):
        return np.clip(values, 0, 1)
    findings.readings.append(f"Sw is one less the {'gas' if key == 'sg' else 'oil'} saturation.")
    return np.clip(np.round(1 - values, 12), 0, 1)


def _keep_rows(table: Table, is_kept: NDArray[np.bool_], findings: Findings) -> None:
    if is_kept.all():
        return
    rows = np.array(table.rows)
    findings.warnings.append(f"Left out for having no velocity: {table.grid.lines_text(rows[~is_kept].tolist())}.")
    table.rows = rows[is_kept].tolist()
    for column in table.columns.values():
        column.values = column.values[is_kept]


def _check_hidden_rows(table: Table, findings: Findings) -> None:
    grid = table.grid
    if not grid.hidden_lines:
        return
    hidden = [row for row, i in enumerate(table.rows) if grid.lines[i] in grid.hidden_lines]
    if not hidden:
        return
    numbers = [row + 1 for row in hidden]
    cure = "pick the others with 'where:'"
    if len(hidden) <= _MOST_ROWS_TO_EXCLUDE:
        cure = f"use {exclusion(numbers)}"
    findings.add_verdict(
        f"Hidden or filtered out in the workbook, yet fitted: {numbers_text('row', numbers)} of the data "
        f"({grid.lines_text([table.rows[row] for row in hidden])}). To leave that out, delete it or {cure}.",
        harmless=[set(range(len(table.rows))) - set(hidden)],
    )


_MOST_MESSAGES = 30  # about one fault


def has_any_observable(columns: Mapping[str, NDArray[np.float64]]) -> NDArray[np.bool_]:
    """For each row, whether anything was measured in it."""
    return np.logical_or.reduce([np.isfinite(columns[key]) for key in OBSERVABLES])


def check_rows(table: Table, columns: Mapping[str, NDArray[np.float64]], saturation: str, findings: Findings) -> None:
    """Refuse a table with nothing measured, and rows that are impossible. `saturation` is the column that gave Sw."""
    is_measured = has_any_observable(columns)
    if not is_measured.any() and not findings.problems:
        findings.problems.append(
            f"{table.grid.label}: found no velocities. Head their columns Vp and Vs, or name them as in "
            f"'columns: {{vp: 2, vs: 3}}'; travel times are tp and ts. Moduli will do too, as in 'E (GPa)'. "
            f"Columns not understood: {unused_text(table)}."
        )
    noun = "mass" if saturation == "mass" else "saturation"
    _refuse_gaps(table, np.isnan(columns["sw"]) & is_measured, saturation, noun, findings)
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
