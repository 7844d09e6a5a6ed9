"""Columns of a sample's table that are not used, and may have been meant to count."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from .columns import Table
from .files import Findings
from .headers import SG, SO, SW, VP, VS, Role, match_header, mentions_error, resembles
from .stages import number_and_unit

_COMPUTED = re.compile(r"calc|model|fit|pred|theor|gassmann|biot|modul|time|amp|freq|delay|dens|rho|ρ|\bratio", re.I)
_USUAL_VP_OVER_VS = (1.3, 2.5)
_ROWS_LOOKED_AT = 200
_SUM_TOLERANCE = 0.03  # of two saturations that should add up to one


def check_unused_columns(table: Table, columns: Mapping[str, Any], findings: Findings) -> None:
    """`columns` are the saturations and velocities that are used."""
    _check_second_series(table, columns, findings)
    _check_other_saturation(table, columns["sw"], findings)
    for index, name in table.unused.items():
        if mentions_error(name) and np.isfinite(_numbers(table, index)).any():
            _judge_errors(table, index, findings)


def lookalikes(table: Table, role: Role) -> list[int]:
    """The unused columns of numbers whose headers resemble the role's, such as 'Vp 10 MPa'."""
    return [
        index
        for index, name in table.unused.items()
        if resembles(name, role)
        and not mentions_error(name)
        and not _COMPUTED.search(name)
        and np.isfinite(_numbers(table, index)).any()
    ]


def _by_values(table: Table, role: Role, columns: Mapping[str, Any]) -> list[int]:
    """The unused columns whose values would do for the wave that is lacking, beside the one that is not."""
    low, high = _USUAL_VP_OVER_VS
    if role is VP:
        low, high = np.nanmedian(columns["vs"]) * np.array([low, high])
    else:
        low, high = np.nanmedian(columns["vp"]) / np.array([high, low])
    found = []
    for index, name in table.unused.items():
        numbers = _numbers(table, index)
        numbers = numbers[np.isfinite(numbers)]
        if len(set(numbers)) > 1 and not _COMPUTED.search(name):
            in_range = [(low <= scale * numbers) & (scale * numbers <= high) for scale in (1, 1000)]  # m/s, km/s
            found += [index] if np.all(in_range, axis=1).any() else []
    return found


def _numbers(table: Table, index: int) -> Any:
    return np.array([number_and_unit(cell)[0] for cell in table.cells(index)[:_ROWS_LOOKED_AT]])


def _check_second_series(table: Table, columns: Mapping[str, Any], findings: Findings) -> None:
    others: dict[str, int] = {}
    for role in (VP, VS):
        is_lacking = not np.isfinite(columns[role.key]).any()
        found = lookalikes(table, role) or (_by_values(table, role, columns) if is_lacking else [])
        if role.key in table.declined or not found:
            continue
        if is_lacking:
            findings.add_verdict(
                f"Column '{table.unused[found[0]]}' is not used, so there is no {role.key}. If it is {role.key}, "
                f"add 'columns: {{{role.key}: {found[0] + 1}}}'; if not, 'columns: {{{role.key}: none}}'."
            )
        elif role.key in table.columns and not table.columns[role.key].is_picked:
            others[role.key] = found[0]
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
        written = _numbers(table, index)
        given, own = np.isfinite(written), sw[: len(written)]
        readings = [written[given] * scale for scale in (1, 0.01)]
        if given.any() and not any(
            np.median(np.abs(reading - expected[given])) <= _SUM_TOLERANCE or not reading.any()
            for reading in readings
            for expected in (1 - own, own)
        ):
            findings.add_verdict(
                f"Column '{name}' and the saturation that is used do not add up to 1, so the pores may hold a third "
                "fluid. The models know two, and give the second all that the liquid leaves."
            )


def _judge_errors(table: Table, index: int, findings: Findings) -> None:
    """Errors of something else, such as a mass, stand beside a column that is not used either."""
    name = table.unused[index]
    key = next((role.key for role in (VP, VS, SW) if resembles(name, role)), None)
    if key is None and index - 1 in table.unused and not mentions_error(table.unused[index - 1]):
        return
    before = next((own for own, column in table.columns.items() if column.index == index - 1), None)
    key = key or (before if before in ("sw", "vs") else "vp")
    if f"{key}_error" in table.columns.keys() | table.declined:
        return
    needs = ", with errors for the velocities too" if key == "sw" else ", with one above zero in every row"
    findings.add_verdict(
        f"Column {index + 1} ('{name}') seems to hold errors, and is not used. If they are standard deviations of "
        f"{key}, add 'columns: {{{key}_error: {index + 1}}}'{needs}; if not, 'columns: {{{key}_error: none}}'."
    )
