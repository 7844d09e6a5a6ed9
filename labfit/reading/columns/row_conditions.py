"""Each row's frequency and effective pressure, where the table has a column for them."""

import re

import numpy as np
from numpy.typing import NDArray

from ...quantities import units
from ...quantities.findings import Findings
from ...quantities.levels import FEWEST_FOR_LAW, levels_of
from ..layout.headers import split_header, without_unit
from ..layout.roles import ANY_PRESSURE, CONDITION_ROLES, PRESSURES, fold
from ..layout.table import Table

_LIKE_PORE_PRESSURE = re.compile(r"pore.*press|^p_?[pf]\b", re.I)
_AGREEMENT = 0.5e6  # Pa, between an effective pressure and the two that it should follow from
NOTABLE_PRESSURE = 2e6  # Pa: a change in pore pressure that the fluids would show
_FEWEST_TO_FOLLOW = 3  # saturations, to see that a pressure follows them


def row_conditions(
    table: Table, sw: NDArray[np.float64], is_measured: NDArray[np.bool_], pore: float | None, findings: Findings
) -> dict[str, NDArray[np.float64]]:
    """The columns in SI, by key. `pore` is the sample's pore pressure. A column that cannot serve is left unused."""
    for key in dict.fromkeys([*CONDITION_ROLES, *PRESSURES]):
        if key in table.columns and not _is_whole(table, key, is_measured, findings):
            table.leave_unused(key)
    confining = table.columns.get("confining_pressure")
    if confining and not confining.is_picked and _follows_saturation(confining.values[is_measured], sw[is_measured]):
        table.leave_unused("confining_pressure")

    conditions = {key: table.get(key) for key in CONDITION_ROLES if key in table.columns}
    if "confining_pressure" in table.columns and "effective_pressure" in conditions:
        _compare_pressures(table, findings)
    elif "confining_pressure" in table.columns:
        conditions |= _from_confining(table, pore, findings)
    if "effective_pressure" in conditions:
        _check_pore_pressure(table, sw, findings)
        _check_apart_from_sw(conditions["effective_pressure"][is_measured], sw[is_measured], findings)
    elif "pore_pressure" in table.columns and not np.isclose(np.nanmedian(table.get("pore_pressure")), pore or np.nan):
        table.leave_unused("pore_pressure")
    return conditions


def _is_whole(table: Table, key: str, is_measured: NDArray[np.bool_], findings: Findings) -> bool:
    """Whether every measurement has a value. One level is often written only in the first row, and is filled in."""
    column = table.columns[key]
    has_value = np.isfinite(column.values)
    if column.findings.problems and key == "confining_pressure" and len(set(table.cells(column.index))) > 1:
        findings.add_verdict(f"Not used: {column.findings.problems[0]}")  # the others' have been, as constants
    if column.findings.problems or not has_value.any():
        return False
    if key in PRESSURES and 0 < np.nanmax(column.values) < units.LEAST_PRESSURE:
        findings.add_verdict(
            f"The {column.name} is not used: it stays below {units.LEAST_PRESSURE:g} Pa, which no rock would notice. "
            "If it is in MPa, say so in its header."
        )
        return False
    gaps = np.flatnonzero(~has_value & is_measured)
    levels = levels_of(key, column.values[has_value])
    if len(gaps) and len(levels.values) > 1:
        findings.add_verdict(
            f"{table.place_in_column(gaps[0], key)}: this row has no {key.replace('_', ' ')}, so the column is not "
            "used. Fill in every row."
        )
        return False
    column.values = np.where(has_value, column.values, levels.middle)
    return True


def _follows_saturation(pressure: NDArray[np.float64], sw: NDArray[np.float64]) -> bool:
    """Whether it never rises with Sw. A column headed 'Pressure' or 'Pc' is then a capillary pressure."""
    if len(set(sw.tolist())) < _FEWEST_TO_FOLLOW or len(levels_of("effective_pressure", pressure).values) == 1:
        return False
    return bool((np.diff(pressure[np.lexsort((pressure, sw))]) <= 0).all())


def _from_confining(table: Table, pore: float | None, findings: Findings) -> dict[str, NDArray[np.float64]]:
    """The effective pressure, unless it comes out negative."""
    column, show = table.columns["confining_pressure"], units.PRESSURE.show
    effective, less = column.values - (pore or 0.0), f"the sample's pore pressure of {show(pore or 0.0)}"
    if "pore_pressure" in table.columns:
        effective, less = column.values - table.get("pore_pressure"), table.columns["pore_pressure"].name
    if (effective < 0).any():
        findings.add_verdict(
            f"{table.place_in_column(int(effective.argmin()), column.role.key)}: this is below {less}, so the column "
            f"is not used. If it is the effective pressure, add 'columns: {{effective_pressure: {column.index + 1}}}'."
        )
        table.leave_unused(column.role.key)
        return {}

    name = without_unit(split_header(column.header).name, column.role).name
    if "pore_pressure" not in table.columns:
        _ask_after_pore_pressure(table, findings)
    if pore is None and "pore_pressure" not in table.columns:
        findings.warnings.append(f"The {column.name} is taken as the effective pressure, with no pore pressure given.")
    elif fold(name) in ANY_PRESSURE and not column.is_picked:
        findings.add_verdict(
            f"The effective pressure is taken as {column.name} less {less}. If that is right, head it 'Confining "
            "pressure'; if the pore pressure has been taken off already, 'Effective pressure'."
        )
    else:
        findings.readings.append(f"effective_pressure is {column.name} less {less}.")
    return {"effective_pressure": effective}


def _ask_after_pore_pressure(table: Table, findings: Findings) -> None:
    """One that is passed over would shift the whole pressure law, and leave the fit looking perfect."""
    if "pore_pressure" in table.declined:
        return
    for index, name in table.unused.items():
        unit = table.unit_of(index)
        has_its_unit = units.PRESSURE.knows(unit) and unit.casefold() != "gpa"
        if has_its_unit or _LIKE_PORE_PRESSURE.search(name):
            findings.add_verdict(
                f"Column '{name}' is not taken off the confining pressure. If it is the pore pressure, add "
                f"'columns: {{pore_pressure: {{column: {index + 1}, unit: {unit or '...'}}}}}'; if not, "
                "'columns: {pore_pressure: none}'."
            )


def _compare_pressures(table: Table, findings: Findings) -> None:
    if "pore_pressure" not in table.columns:
        return
    stated, computed = table.get("effective_pressure"), table.get("confining_pressure") - table.get("pore_pressure")
    row = int(np.abs(stated - computed).argmax())
    if abs(stated[row] - computed[row]) > _AGREEMENT:
        findings.add_verdict(
            f"{table.place_in_column(row, 'effective_pressure')}: {units.PRESSURE.show(stated[row])} is used, but the "
            f"confining less the pore pressure is {units.PRESSURE.show(computed[row])}. Correct or remove one of them."
        )


def _check_apart_from_sw(pressure: NDArray[np.float64], sw: NDArray[np.float64], findings: Findings) -> None:
    has_levels = len(pressure) > 0 and len(levels_of("effective_pressure", pressure).values) >= FEWEST_FOR_LAW
    if has_levels and (_follows_saturation(pressure, sw) or _follows_saturation(pressure, -sw)):
        findings.add_verdict(
            "The effective pressure changes in step with Sw, so the fit can hardly tell what each of them does. "
            "Add rows of one saturation at several pressures; or pick one pressure with 'where:'."
        )


def _check_pore_pressure(table: Table, sw: NDArray[np.float64], findings: Findings) -> None:
    """A sample's fluids have one modulus and density each. Those hardly matter to a dry row."""
    if "pore_pressure" not in table.columns or not (sw > 0).any():
        return
    pore = table.get("pore_pressure")[sw > 0]
    if np.ptp(pore) > NOTABLE_PRESSURE:
        low, high = (units.PRESSURE.show(end) for end in (pore.min(), pore.max()))
        findings.add_verdict(
            f"The pore pressure runs from {low} to {high}, but the fluids keep one modulus and density. For a gas "
            f"that matters: to give each pressure its own, write 'series: {table.columns['pore_pressure'].index + 1}'."
        )
