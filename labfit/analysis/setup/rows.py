"""The measurements that a fit is held to, and where each lies among its residuals."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...fitting.problem import Array
from ...models.rock_model import RockModel, SetAside
from ...quantities.observables import FLUID, OBSERVABLES
from ...sample.sample import Sample, with_columns

NOT_IN_TABLE = -1  # the index of a dry measurement that only the sample file has
_ROUNDING_OF_VELOCITY = 0.5  # m/s


@dataclass(frozen=True)
class Rows:
    """The rows of one sample that are fitted, as columns by key."""

    index: Array  # of each in the sample's table
    conditions: Mapping[str, Array]
    observed: Mapping[str, Array]  # NaN where a value is not fitted
    errors: Mapping[str, Array]  # of the columns whose errors are stated

    @property
    def sw(self) -> Array:
        return self.conditions["sw"]

    @property
    def sort_key(self) -> list[float]:
        """Orders the samples of a joint fit by their values, so that no result depends on their order or names."""
        columns = [*self.conditions.values(), *self.observed.values()]
        return np.nan_to_num(np.concatenate(columns), nan=-1).tolist()

    def take(self, chosen: Array) -> "Rows":
        """Some of the rows, by position or by a mask."""

        def taken(columns: Mapping[str, Array]) -> dict[str, Array]:
            return {key: column[chosen] for key, column in columns.items()}

        return Rows(self.index[chosen], taken(self.conditions), taken(self.observed), taken(self.errors))

    def with_any_value(self) -> "Rows":
        return self.take(np.logical_or.reduce([np.isfinite(column) for column in self.observed.values()]))

    def in_order(self) -> "Rows":
        """Those with any value, by Sw and then by their values, so that no result depends on the table's order."""
        rows = self.with_any_value()
        return rows.take(np.lexsort((*rows.observed.values(), *reversed(list(rows.conditions.values())))))


class Block(NamedTuple):
    """A run of residuals: those of one observable of one sample, or that sample's offsets in Sw."""

    sample: int  # its position in the fit
    key: str
    rows: Array  # positions in that sample's Rows
    place: slice  # among all the residuals
    errors: Array  # that the residuals are divided by
    is_stated: bool  # or else those errors are only a start


def rows_to_fit(models: Sequence[RockModel], shares_frame: bool) -> tuple[Rows, ...]:
    """Each model's rows. With a frame in common, a dry measurement that two samples both hold is counted once."""
    by_sample = [_with_dry_point(_included(model), model).in_order() for model in models]
    if not shares_frame:
        return tuple(by_sample)

    seen: set[tuple[object, ...]] = set()
    # A table's own row is the one to keep.
    for rows in sorted(by_sample, key=lambda rows: (NOT_IN_TABLE in rows.index, rows.sort_key)):
        dry_values: dict[tuple[object, ...], tuple[str, int]] = {}
        for i in np.flatnonzero(rows.sw == 0).tolist():
            conditions = [column[i] for column in rows.conditions.values()]
            dry_values |= {(key, float(column[i]), *conditions): (key, i) for key, column in rows.observed.items()}
        for measurement in dry_values.keys() & seen:
            key, i = dry_values[measurement]
            rows.observed[key][i] = np.nan
        seen |= dry_values.keys()
    return tuple(rows.with_any_value() for rows in by_sample)


def starting_errors(by_sample: Sequence[Rows]) -> dict[str, float]:
    """The error that weighs each observable until its noise has been estimated."""
    errors = {}
    for key, observable in OBSERVABLES.items():
        columns = [rows.observed[key] for rows in by_sample if key in rows.observed]
        if columns:
            size = np.nanmean(np.abs(np.concatenate(columns))) or 10.0**-observable.decimals_in_si  # 1/Q may be all 0
            errors[key] = observable.starting_error * size
    return errors


def lay_out(by_sample: Sequence[Rows], starting: Mapping[str, float]) -> tuple[Block, ...]:
    """The blocks of residuals in order: sample by sample, each observable and then any offsets in Sw."""
    blocks, first = [], 0
    for sample, rows in enumerate(by_sample):
        used_by_key = {key: np.flatnonzero(np.isfinite(column)) for key, column in rows.observed.items()}
        if "sw" in rows.errors:
            used_by_key["sw"] = np.arange(len(rows.sw))
        for key, used in used_by_key.items():
            is_stated = key in rows.errors
            errors = np.full(len(used), starting.get(key, np.nan))
            if is_stated:
                errors = rows.errors[key][used]
            blocks.append(Block(sample, key, used, slice(first, first + len(used)), errors, is_stated))
            first += len(used)
    return tuple(blocks)


def data_key(by_sample: Sequence[Rows], models: Sequence[RockModel]) -> str:
    """Equal for fits to the very same values under the same errors. Saved results hold it, so it must not change."""
    contents = []
    for rows, model in zip(by_sample, models, strict=True):
        columns = {**rows.conditions, **rows.observed}
        for name in model.with_prior:  # an uncertain constant is one more datum
            columns[model.constant_by_name[name]] = np.array([model.free[name].start, model.free[name].deviation])
        columns |= {f"{key}_error": column for key, column in rows.errors.items()}
        content = b""
        for key, column in columns.items():
            content += key.encode() + np.nan_to_num(column, nan=-1).astype("<f4").tobytes()
        contents.append(content)
    return hashlib.sha256(b"".join(sorted(contents))).hexdigest()[:16]


def without_values(sample: Sample, set_aside: SetAside) -> Sample:
    """The sample as if these values had not been measured. A `dry:` that only repeats one of them goes too."""
    if not set_aside:
        return sample
    columns = {key: sample.column(key) for key in (*sample.conditions, *OBSERVABLES)}
    dry = dict(sample.dry)
    for key, rows in set_aside.items():
        is_set_aside = np.isin(np.arange(len(sample.sw)), rows)
        is_dry = sample.sw == 0
        if key in dry and (
            NOT_IN_TABLE in rows or ((is_set_aside & is_dry).any() and _is_among(dry[key], columns[key][is_dry]))
        ):
            del dry[key]
        columns[key] = np.where(is_set_aside, np.nan, columns[key])
    return replace(sample, dry=dry, **with_columns(columns))


def with_other_values(sample: Sample, rows: Rows) -> Sample:
    """The sample as if it had measured these. A `dry:` that only repeats one of its dry rows follows those."""
    columns = {key: sample.column(key).copy() for key in (*sample.conditions, *OBSERVABLES)}
    is_in_table = rows.index != NOT_IN_TABLE
    dry = dict(sample.dry)
    for key, observed in rows.observed.items():
        if key in dry and _is_among(dry[key], columns[key][sample.sw == 0]) and (rows.sw == 0).any():
            del dry[key]
        columns[key][rows.index[is_in_table]] = observed[is_in_table]
    return replace(sample, dry=dry, **with_columns(columns))


def _included(model: RockModel) -> Rows:
    sample = model.sample
    whole_table = Rows(
        np.arange(len(sample.sw)),
        sample.conditions,
        observed={key: np.where(model.is_used(key), sample.column(key), np.nan) for key in model.observables},
        errors={key: column for key, column in model.errors.items() if key in (*model.observables, "sw")},
    )
    return whole_table.take(model.included)


def _with_dry_point(rows: Rows, model: RockModel) -> Rows:
    """If the frame is fitted, a dry measurement that the table lacks is one more row."""
    sample = model.sample
    dry = {key: sample.dry[key] for key in model.observables if key in sample.dry}
    dry = {key: value for key, value in dry.items() if not _is_among(value, sample.column(key)[sample.sw == 0])}
    dry = {key: value for key, value in dry.items() if NOT_IN_TABLE not in model.set_aside.get(key, ())}
    if not model.frame.fits_dry_point or not dry:
        return rows
    conditions = model.usual_conditions | {"sw": 0.0, FLUID: sample.dry_filling}
    if sample.dry_filling:
        rows = replace(rows, conditions={**rows.conditions, FLUID: sample.filling_of_rows[rows.index]})
    return Rows(
        np.append(rows.index, NOT_IN_TABLE),
        {key: np.append(column, conditions[key]) for key, column in rows.conditions.items()},
        {key: np.append(column, dry.get(key, np.nan)) for key, column in rows.observed.items()},
        {key: np.append(column, sample.dry_errors.get(key, 0.0)) for key, column in rows.errors.items()},
    )


def _is_among(value: float, dry_rows: Array) -> bool:
    """Whether it is one of the rows at Sw = 0, or their mean, to the rounding of a velocity."""
    dry_rows = dry_rows[np.isfinite(dry_rows)]
    if not len(dry_rows):
        return False
    return bool((np.abs(np.append(dry_rows, dry_rows.mean()) - value) <= _ROUNDING_OF_VELOCITY).any())
