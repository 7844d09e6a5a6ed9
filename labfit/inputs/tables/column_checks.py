"""Columns of a sample's table that are not used, and may have been meant to count."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import units
from ..files import Findings
from .cells import cell_at
from .columns import Table
from .headers import match_header, mentions_error, resembles
from .roles import SG, SO, SW, VP, VS, Role
from .stages import number_and_unit

_SOMETHING_ELSE = re.compile(
    r"calc|model|pred|theor|gassmann|biot|modul|time|freq|delay|dens|rho|ρ|imped|(?<![a-z])(fit|amp|ratio)", re.I
)
# What a column's values may be against those of a wave that is used, if it holds the wave named first.
_USUAL_RATIOS = {
    ("vp", "vp"): (0.6, 1.7),
    ("vs", "vs"): (0.6, 1.7),
    ("vp", "vs"): (1.3, 2.5),
    ("vs", "vp"): (0.4, 0.77),
}
_ROWS_LOOKED_AT = 200
_SUM_TOLERANCE = 0.03  # of two saturations that should add up to one


def check_unused_columns(table: Table, columns: Mapping[str, Any], findings: Findings) -> None:
    """`columns` are the saturations and velocities that are used."""
    for role, other in ((VP, VS), (VS, VP)):
        if role.key not in table.declined and not np.isfinite(columns[role.key]).any():
            _check_lacking_wave(table, role, other, columns, findings)
    _check_second_series(table, columns, findings)
    _check_other_saturation(table, columns["sw"], findings)
    for index, name in table.unused.items():
        unit = table.unit_of(index)
        is_of_a_measurement = units.VELOCITY.knows(unit) or units.FRACTION.knows(unit)
        if mentions_error(name) and is_of_a_measurement and len(_numbers(table, index)):
            _judge_errors(table, index, findings)


def lookalikes(table: Table, role: Role) -> list[int]:
    """The unused columns of numbers whose headers resemble the role's, such as 'Vp 10 MPa'."""
    return [index for index in _candidates(table, role) if resembles(table.unused[index], role)]


def _candidates(table: Table, role: Role) -> list[int]:
    """The unused columns of numbers of which neither header nor unit says that they hold something else."""
    found = []
    for index, name in table.unused.items():
        unit = table.unit_of(index)
        has_other_unit = unit and not role.quantity.knows(unit) and (units.MODULUS.knows(unit) or unit == "%")
        if not (has_other_unit or mentions_error(name) or _SOMETHING_ELSE.search(name)) and len(_numbers(table, index)):
            found.append(index)
    return found


def _cell_values(table: Table, index: int) -> Any:
    return np.array([number_and_unit(cell.lstrip("± "))[0] for cell in table.cells(index)[:_ROWS_LOOKED_AT]])


def _numbers(table: Table, index: int) -> Any:
    values = _cell_values(table, index)
    return values[np.isfinite(values)]


def _would_do(table: Table, index: int, role: Role, beside: Role, columns: Mapping[str, Any]) -> bool:
    """Whether the column's values vary, and are of the size that this wave has beside one that is used."""
    numbers, unit = _numbers(table, index), table.unit_of(index)
    low, high = np.nanmedian(columns[beside.key]) * np.array(_USUAL_RATIOS[role.key, beside.key])
    trials = [unit] if units.VELOCITY.knows(unit) else units.VELOCITY.usual
    return np.ptp(numbers) > 0 and any(low <= np.median(units.VELOCITY.to_si(numbers, own)) <= high for own in trials)


def _check_lacking_wave(table: Table, role: Role, other: Role, columns: Mapping[str, Any], findings: Findings) -> None:
    found = lookalikes(table, role) or [
        j for j in _candidates(table, role) if _would_do(table, j, role, other, columns)
    ]
    if found:
        findings.add_verdict(
            f"Column '{table.unused[found[0]]}' is not used, so there is no {role.key}. If it is {role.key}, "
            f"add 'columns: {{{role.key}: {found[0] + 1}}}'; if not, 'columns: {{{role.key}: none}}'."
        )


def _check_second_series(table: Table, columns: Mapping[str, Any], findings: Findings) -> None:
    others: dict[str, int] = {}
    for role in (VP, VS):
        used = table.columns.get(role.key)
        if used is None or used.is_picked or not np.isfinite(columns[role.key]).any():
            continue
        for index in _candidates(table, role):
            shares_its_heading = index == used.index + 1 and not cell_at(table.header, index)  # merged over both
            if (shares_its_heading or resembles(table.unused[index], role)) and _would_do(
                table, index, role, role, columns
            ):
                others.setdefault(role.key, index)
    if not others:
        return
    if found := lookalikes(table, SW):
        others = {"sw": found[0]} | others
    names = ", ".join(f"'{table.unused[index]}'" for index in others.values())
    theirs = ", ".join(f"{key}: {index + 1}" for key, index in others.items())
    ours = ", ".join(f"{key}: {table.columns[key].index + 1}" for key in others if key in table.columns)
    findings.add_verdict(
        f"The table seems to hold a second series beside the first ({names}), which is not fitted. To fit that "
        f"one, write 'columns: {{{theirs}}}'; to keep to the first, 'columns: {{{ours}}}'."
    )


def _check_other_saturation(table: Table, sw: Any, findings: Findings) -> None:
    """With two fluids, each one's saturation is Sw or one less Sw. Anything else means a third."""
    for index, name in table.unused.items():
        if not any(match_header(name, role)[0] for role in (SG, SO)):
            continue
        written = _cell_values(table, index)
        given, own = np.isfinite(written), sw[: len(written)]
        is_consistent = any(
            np.median(np.abs(scale * written - expected)[given]) <= _SUM_TOLERANCE
            for scale in ((1, 0.01) if given.any() else ())
            for expected in (1 - own, own)
        )
        if written[given].any() and not is_consistent:
            findings.add_verdict(
                f"Column '{name}' and the saturation that is used do not add up to 1, so the pores may hold a third "
                "fluid. The models know two, and give the second all that the liquid leaves."
            )


def _judge_errors(table: Table, index: int, findings: Findings) -> None:
    name, number = table.unused[index], index + 1
    before = next((column.role for column in table.columns.values() if column.index == index - 1), None)
    named = next((role for role in (VP, VS, SW) if resembles(name, role)), None)
    if not (named or before) and index - 1 in table.unused and not mentions_error(table.unused[index - 1]):
        return  # the errors of something else, such as a mass
    owner = named or before or VP
    key = owner.error_of or owner.instead_of or owner.key
    if f"{key}_error" in table.columns.keys() | table.declined:
        return

    if owner.quantity is units.SLOWNESS:
        cure = f"For errors of a slowness, give their share of it, as in 'errors: {{{key}: 1 %}}', and add"
    else:
        needs = "errors for the velocities too" if key == "sw" else "one above zero in every row"
        cure = f"If they are standard deviations of {key}, add 'columns: {{{key}_error: {number}}}', with {needs}; "
        if key == "vs" and not named and "vp" in table.columns and "vp_error" not in table.columns:
            cure += f"if of both waves, 'columns: {{vp_error: {number}, vs_error: {number}}}'; "
        cure += "if not,"
    findings.add_verdict(
        f"Column {number} ('{name}') seems to hold errors, and is not used. {cure} 'columns: {{{key}_error: none}}'."
    )
