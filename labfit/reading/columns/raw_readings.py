"""Saturation from the plug's mass, and velocities from travel times."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...quantities import units
from ...quantities.constants import StatedConstants, show_constant, stated_value
from ...quantities.notes import Findings
from ...quantities.observables import VARIABLES
from ..layout.contents import CORRECTED
from ..layout.roles import READINGS, WEIGHING_ERROR
from ..layout.table import Table
from .row_fluids import Fluids

Columns = Mapping[str, NDArray[np.float64]]

_MOST_MESSAGES = 10  # about one column
_DECIMALS_OF_SW = 10
_ROUNDING_OF_SW = 1e-6  # what converting units may leave. The dry and the saturated mass must give exactly 0 and 1
# How far a column may lie from what the readings give before it is questioned. They allow for its rounding.
_SW_TOLERANCE = 0.02
_VELOCITY_TOLERANCE = 0.005  # as a share


class Bench(NamedTuple):
    """What a series' columns need from outside them."""

    constants: StatedConstants
    file: str  # the sample file, as messages name it
    gas_over_liquid: float = 0.0  # their densities' ratio, if the oil or gas in the pores is weighed too
    gas: str = "gas"  # what a message calls that
    series: str = ""  # its name, if the file has several
    fluids: Fluids = Fluids()
    general: Mapping[str, float] = {}  # the conditions of the blocks that state none
    unused_constants: Collection[str] = ()
    delays_elsewhere: Mapping[str, str] = {}  # their places in the same file, should this series lack its own

    def cure(self, entries: str, in_table: str) -> str:
        """How to supply what the plug lacks. In the sample file it would hold for every series."""
        in_file = f"plug: {{{entries}}}"
        if self.series:
            return (
                f"Put {in_table} into the table, as a column or above the rows of '{self.series}'; "
                f"or add '{in_file}' to {self.file}, under 'by_plug:' unless all its series are of one plug."
            )
        return f"Add '{in_file}' to {self.file}, or put {in_table} into the table, as a column or above it."


def from_readings(table: Table, given: Columns, bench: Bench, findings: Findings) -> tuple[Columns, set[str]]:
    """The columns that only the raw readings give, with NaN for what is refused; and the readings that were of use.

    `given` are the table's own saturations and velocities, all NaN where it has none. Readings beside those are only
    held against them.
    """
    made, used = {}, set()
    for key, role in READINGS.items():
        if key not in table.columns or role.reading_of is None:
            continue
        reading = table.columns[key].findings
        is_empty = np.isnan(table.columns[key].values).all() and not reading.problems
        if is_empty and key != "mass":
            continue
        values = _saturation(table, bench, reading) if key == "mass" else _velocity(table, key, bench, reading)
        if not np.isfinite(given[role.reading_of]).any():
            findings.add(reading)
            made[role.reading_of] = values
            used.add(key)
        elif not np.isnan(values).all():
            _compare(table, key, given[role.reading_of], values, findings)
            for problem in reading.problems[:1]:
                findings.note("value-not-used", f"Not used: {problem}")
            used.add(key)
    return made, used


def _saturation(table: Table, bench: Bench, reading: Findings) -> NDArray[np.float64]:
    """Sw = (m − dry)/(saturated − dry). Whatever else is weighed in the pores is taken off."""
    mass = table.get("mass")
    _ask_for_masses(table, bench, reading)
    dry, saturated = stated_value(bench.constants, "dry_mass"), stated_value(bench.constants, "saturated_mass")
    without_liquid = dry + bench.gas_over_liquid * (saturated - dry)
    sw = np.round((mass - without_liquid) / (saturated - without_liquid), _DECIMALS_OF_SW)
    for end in (0.0, 1.0):
        sw[np.abs(sw - end) < _ROUNDING_OF_SW] = end

    lowest = f"below the dry mass, {show_constant('dry_mass', dry)}"
    formula = "Sw is (m − dry)/(saturated − dry)."
    if bench.gas_over_liquid:
        lowest = f"below the plug's mass when it is full of {bench.gas}, {show_constant('dry_mass', without_liquid)}"
        formula = f"Sw is from the mass, with {bench.gas} in the rest of the pores."
    highest = f"above the saturated mass, {show_constant('saturated_mass', saturated)}"
    to_check = "saturated_mass"
    if "saturated_mass" in bench.constants and bench.constants["saturated_mass"].is_derived:
        to_check = "the porosity and the plug's size, from which that follows"

    _judge_masses(table, sw, -sw, lowest, "dry_mass", reading)
    _judge_masses(table, sw, sw - 1, highest, to_check, reading)
    reading.readings.append(formula)
    return np.where(np.abs(sw - 0.5) > 0.5 + WEIGHING_ERROR, np.nan, np.clip(sw, 0, 1))


def _ask_for_masses(table: Table, bench: Bench, reading: Findings) -> None:
    constants = bench.constants
    lacking = [key for key in ("dry_mass", "saturated_mass") if key not in constants]
    has_size = "length" in constants and "diameter" in constants
    if "dry_mass" in constants and has_size and "porosity" in constants:
        return  # the saturated mass has followed from those, unless one is refused already
    if not lacking:
        return
    entries = ", ".join(f"{key}: ..." for key in lacking)
    cure = bench.cure(entries, "that")
    if "saturated_mass" in lacking:
        cure += " In place of saturated_mass, the porosity with length and diameter will do."
    needs = " and ".join(key.removesuffix("_mass") for key in lacking)
    reading.problems.append(f"{table.place_in_column(0, 'mass')}: Sw from a mass needs the plug's {needs} mass. {cure}")


def _judge_masses(
    table: Table, sw: NDArray[np.float64], excess: NDArray[np.float64], beyond: str, to_check: str, reading: Findings
) -> None:
    """Refuse the masses whose Sw lies too far outside 0 to 1, and warn of those that weighing may have put there."""
    mass = table.get("mass")

    def sentence(row: int) -> str:
        return (
            f"{table.place_in_column(row, 'mass')}: {units.MASS.show(mass[row], 6)} is {beyond}, "
            f"which makes Sw {sw[row]:.4g}."
        )

    for row in np.flatnonzero(excess > WEIGHING_ERROR)[:_MOST_MESSAGES].tolist():
        reading.problems.append(f"{sentence(row)} Correct it, or {to_check}.")
    for row in np.flatnonzero((excess > 0) & (excess <= WEIGHING_ERROR))[:_MOST_MESSAGES].tolist():
        capped = round(float(sw[row]))
        reading.note(
            "value-capped", f"{sentence(row)} It is taken as {capped}; if that is no scatter, check {to_check}."
        )


def _velocity(table: Table, key: str, bench: Bench, reading: Findings) -> NDArray[np.float64]:
    """V = length/(t − delay)."""
    time, wave = table.get(key), f"v{key[1]}"
    if "length" not in bench.constants:
        reading.problems.append(
            f"{table.place_in_column(0, key)}: a velocity from a travel time needs the plug's length. "
            + bench.cure("length: ...", "'Length (mm)'")
        )
    length, delay = stated_value(bench.constants, "length"), 0.0
    if f"{wave}_delay" in bench.constants:
        delay = bench.constants[f"{wave}_delay"].value
    _question_delay(table, key, bench, reading)
    with np.errstate(divide="ignore"):
        velocity = length / (time - delay)

    is_refused = (time <= delay) | (np.isfinite(velocity) & ~units.VELOCITY.possible(velocity))
    for row in np.flatnonzero(is_refused)[:_MOST_MESSAGES].tolist():
        reason = _why_refused(time[row], delay, length, wave)
        reading.problems.append(f"{table.place_in_column(row, key)}: {units.TRAVEL_TIME.show(time[row], 6)} {reason}")
    reading.readings.append(f"{wave} is length/({key} − delay).")
    return np.where(is_refused, np.nan, velocity)


def _question_delay(table: Table, key: str, bench: Bench, reading: Findings) -> None:
    """Where the file shows that a delay matters, none or one too many is more than a note."""
    column, wave = table.columns[key], f"v{key[1]}"
    delay = stated_value(bench.constants, f"{wave}_delay")
    is_corrected = CORRECTED.search(column.written) is not None
    if delay > 0 and is_corrected:
        reading.warn(
            "delay-twice",
            f"A delay of {units.DELAY.show(delay)} is taken off {column.name}, which seems to be corrected already. "
            f"If it is, write 'delay: {{{wave}: 0 us}}'.",
            place=column.name,
        )
    if f"{wave}_delay" in bench.constants or is_corrected:
        return
    text = (
        f"No delay is stated for {key}, so the times are taken as those in the rock alone. If they include the "
        f"transducers', add 'delay: {{{wave}: ...}}'."
    )
    copies = [table.header[j] for j in table.block.copies if CORRECTED.search(table.header[j])]
    elsewhere = bench.delays_elsewhere.get(f"{wave}_delay")
    if elsewhere:
        reading.warn("no-delay", f"{text} The one at {elsewhere} is not taken for this series.")
    elif copies:
        reading.warn("no-delay", f"{text} Column '{copies[0]}' suggests that they do.")
    else:
        reading.note("no-delay", text)


def _why_refused(time: float, delay: float, length: float, wave: str) -> str:
    delay_text = units.DELAY.show(delay)
    if time <= delay:
        return f"is not above the transducers' delay, {delay_text}. Correct it, or the {wave} under 'delay:'."
    return (
        f"gives {length / (time - delay):.0f} m/s over {show_constant('length', length)}, with a delay of "
        f"{delay_text}; the range is {units.VELOCITY.limits}. Correct it, or the length, the delay or their units."
    )


def _compare(table: Table, key: str, given: NDArray[np.float64], made: NDArray[np.float64], findings: Findings) -> None:
    """Give a warning if the table's own column is not what its readings give."""
    variable = VARIABLES[str(READINGS[key].reading_of)]
    tolerance = _SW_TOLERANCE if key == "mass" else _VELOCITY_TOLERANCE * given
    excess = np.nan_to_num(np.abs(given - made) / tolerance)
    findings.readings.append(f"{variable.key} is the table's own, and {table.columns[key].name} only checks it.")
    if excess.max() <= 1:
        return
    row = int(excess.argmax())
    own, computed = (variable.quantity.show(values[row]) for values in (given, made))
    findings.warn(
        "stated-twice",
        f"The table's {variable.label} is used, but differs from what {table.columns[key].name} gives in "
        f"{int((excess > 1).sum())} of {len(given)} rows; most at {table.grid.lines_text([table.rows[row]])}, with "
        f"{own} against {computed}. Check the plug's values and the delay. To use the readings, add "
        f"'columns: {{{variable.key}: none}}'; to ignore them, 'columns: {{{key}: none}}'.",
    )
