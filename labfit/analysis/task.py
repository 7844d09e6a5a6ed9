"""A fit that is ready to run: one setup or, in a joint fit, several with parameters in common."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..fitting.problem import Axis, Values
from ..inputs.spec import INTERVALS, Request
from ..models.declaration import FRAME
from .setup import Setup, make_setup


@dataclass(frozen=True)
class Rows:
    """The values of one setup that are fitted, in an order that does not depend on the table's."""

    index: Any  # in the table; −1 for a dry measurement that the table lacks
    sw: Any
    velocity: Mapping[str, Any]  # by wave; NaN where it is not fitted
    errors: Mapping[str, Any]  # where stated

    def take(self, chosen: Any) -> "Rows":
        velocity, errors = (
            {key: column[chosen] for key, column in columns.items()} for columns in (self.velocity, self.errors)
        )
        return Rows(self.index[chosen], self.sw[chosen], velocity, errors)


@dataclass(frozen=True)
class Task:
    label: str
    setups: tuple[Setup, ...]
    shared: tuple[str, ...]
    intervals: str
    seed: int
    warnings: tuple[str, ...]
    checksums: Mapping[Path, str]
    ranked: bool = False  # against other fits to the same values, which is when it is cross-validated

    def name_of(self, setup: Setup, parameter: str) -> str:
        return parameter if len(self.setups) == 1 or parameter in self.shared else f"{setup.sample.id}.{parameter}"

    def own_values(self, setup: Setup, values: Values) -> Values:
        return values if len(self.setups) == 1 else {name: values[self.name_of(setup, name)] for name in setup.axes}

    @property
    def axes(self) -> dict[str, Axis]:
        axes: dict[str, Axis] = {}
        for setup in self.setups:
            for parameter, axis in setup.axes.items():
                name = self.name_of(setup, parameter)
                other = axes.get(name, axis)
                low, high = max(axis.low, other.low), min(axis.high, other.high)
                axes[name] = replace(
                    other, name=name, low=low, high=high, start=other.start and min(max(other.start, low), high)
                )
        return axes

    @cached_property
    def rows(self) -> tuple[Rows, ...]:
        """With a frame in common, a dry measurement that two samples both hold is counted once."""
        fitted = [_rows(setup) for setup in self.setups]
        if FRAME.keys() & set(self.shared):
            seen: set[tuple[str, float]] = set()
            for rows in sorted(fitted, key=lambda rows: bool((rows.index < 0).any())):
                own = {
                    (wave, float(column[i])): i
                    for wave, column in rows.velocity.items()
                    for i in np.flatnonzero(rows.sw == 0)
                }
                for wave, value in own.keys() & seen:
                    rows.velocity[wave][own[wave, value]] = np.nan
                seen |= own.keys()
        return tuple(rows.take(np.isfinite(list(rows.velocity.values())).any(axis=0)) for rows in fitted)

    @cached_property
    def data_key(self) -> str:
        """Equal for fits to the very same values under the same errors."""
        parts = []
        for rows in self.rows:
            columns = {
                "sw": rows.sw,
                **rows.velocity,
                **{f"{key}_error": column for key, column in rows.errors.items()},
            }
            parts.append(
                b"".join(
                    key.encode() + np.nan_to_num(column, nan=-1).astype("<f4").tobytes()
                    for key, column in columns.items()
                )
            )
        return hashlib.sha256(b"".join(sorted(parts))).hexdigest()[:16]


def make_task(request: Request) -> Task:
    first = request.series[0]
    setups = tuple(make_setup(series) for series in request.series)
    shared = tuple(name.replace("connected_porosity", "connected_fraction") for name in first.setting("shared", ()))
    place = first.place("shared")
    if shared and len(setups) == 1:
        raise InputError(f"{place}: only a joint fit shares parameters. List its samples under 'samples:'.")
    if len({setup.sample.id for setup in setups}) < len(setups):
        raise InputError(f"{setups[0].sample.label}: a joint fit lists this sample twice. Keep one.")
    for name in shared:
        owners = [setup for setup in setups if name in setup.model.parameters]
        if not owners:
            raise InputError(f"{place}: {unknown('parameter', name, {n for s in setups for n in s.model.parameters})}")
        states = {
            "fitted" if name in s.axes else s.fixed.get(name, f"from the dry point of {s.sample.id}") for s in owners
        }
        if len(owners) < 2 or len(states) > 1:
            raise InputError(
                f"{place}: {name} can be shared only if two or more of the samples fit it, "
                "or fix it alike. Check their model, frame and parameters."
            )
    warnings = (*_data_verdicts(setups), *request.warnings, *(own for setup in setups for own in setup.warnings))
    task = Task(
        request.label,
        setups,
        shared,
        first.setting("intervals", INTERVALS[0]),
        first.setting("seed", 0),
        warnings,
        request.checksums,
    )
    for name, axis in task.axes.items():
        if axis.low >= axis.high:
            raise InputError(
                f"{place}: the samples' ranges of {name} do not overlap. Give it a min and max under 'parameters:'."
            )
    for setup in setups:
        if "sw" in setup.sample.errors and (
            unstated := [wave for wave in setup.waves if wave not in setup.sample.errors]
        ):
            raise InputError(
                f"{setup.sample.label}, errors: an error in Sw is weighed against that of "
                f"{unstated[0]}, which is not stated. Add it."
            )
    return task


def _data_verdicts(setups: tuple[Setup, ...]) -> list[str]:
    """What reading turned up that may change this fit's answer."""
    found = []
    for setup in setups:
        prefix = f"{setup.sample.id}: " if len(setups) > 1 else ""
        rows = np.flatnonzero(setup.included).tolist()
        found += [prefix + verdict.text for verdict in setup.sample.verdicts if verdict.applies_to(rows)]
    return found


def _rows(setup: Setup) -> Rows:
    sample = setup.sample
    index, sw = np.flatnonzero(setup.included), sample.sw[setup.included]
    velocity = {wave: getattr(sample, wave)[index] for wave in setup.waves}
    errors = {key: column[index] for key, column in sample.errors.items() if key in (*setup.waves, "sw")}
    extra = {
        wave: sample.dry[wave]
        for wave in setup.waves
        if setup.frame == "fit"
        and wave in sample.dry
        and not _in_table(sample.dry[wave], getattr(sample, wave)[sample.sw == 0])
    }
    if extra:
        index, sw = np.r_[index, -1], np.r_[sw, 0.0]
        velocity = {wave: np.r_[column, extra.get(wave, np.nan)] for wave, column in velocity.items()}
        errors = {key: np.r_[column, sample.dry_errors.get(key, 0.0)] for key, column in errors.items()}
    return Rows(index, sw, velocity, errors).take(np.lexsort((*velocity.values(), sw)))


def _in_table(value: float, dry_rows: Any) -> bool:
    """Whether it is one of the rows at Sw = 0, or their mean, to the rounding of a velocity."""
    dry_rows = dry_rows[np.isfinite(dry_rows)]
    return len(dry_rows) > 0 and bool((np.abs(np.r_[dry_rows, dry_rows.mean()] - value) <= 0.5).any())
