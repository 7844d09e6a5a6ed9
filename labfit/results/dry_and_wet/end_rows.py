"""A sample's dry and full rows: their moduli, the errors of those, and which dry rows go with each full one.

The moduli are logarithms, whose errors are nearly Gaussian. An array of them has each row's K, and then each row's μ.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...fitting.problem import Array
from ...models.apparatus import Apparatus
from ...models.constants import with_constants, with_effects
from ...models.frames.dry_point import velocities_of_rows
from ...physics import elastic, substitution
from ...quantities.levels import levels_of
from ...quantities.observables import ATTENUATIONS, FLUID, OBSERVABLES, USUAL_ERRORS, VELOCITIES
from ...sample.materials import DENSEST_THIN_GAS
from ...sample.sample import Sample, with_columns
from ..as_sample import as_sample
from ..records import DRY_ROW, SampleRecord, SeriesRecord

STEP = 1e-4  # for a slope: of a standard deviation, or in a logarithm


def counted_rows(record: SampleRecord, fits: Sequence[SeriesRecord]) -> Sample:
    """The sample without the values that all these fits leave out, and with its `dry:` as a last row if need be."""
    sample = as_sample(record, "")
    columns = {key: sample.column(key) for key in (*sample.conditions, *OBSERVABLES)}
    errors = {key: column for key, column in sample.errors.items() if key in OBSERVABLES}
    dry = {key: sample.dry[key] for key in VELOCITIES if key in sample.dry}
    for key in sample.waves if fits else ():
        left_out = set.intersection(*({*fit.excluded, *fit.set_aside.get(key, ())} for fit in fits))
        columns[key] = np.where(np.isin(np.arange(len(sample.sw)) + 1, list(left_out)), np.nan, columns[key])
        if DRY_ROW in left_out:
            dry.pop(key, None)
    sample = replace(sample, **with_columns(columns), errors=errors)

    has_dry_row = ((sample.sw == 0) & sample.is_in(sample.dry_filling) & np.isfinite(sample.vp * sample.vs)).any()
    if has_dry_row or len(dry) < len(VELOCITIES) or "effective_pressure" in columns:  # `dry:` has no pressure
        return sample
    row = {key: column[0] for key, column in sample.conditions.items()} | {"sw": 0, FLUID: sample.dry_filling, **dry}
    columns[FLUID] = sample.filling_of_rows
    errors = {
        key: np.append(column, sample.uncertainties.get(f"dry_{key}") or np.nanmedian(column))
        for key, column in errors.items()
    }
    columns = {key: np.append(column, row.get(key, np.nan)) for key, column in columns.items()}
    return replace(sample, **with_columns(columns), errors=errors, lines=(*sample.lines, -1) if sample.lines else ())


def dry_and_full(sample: Sample, is_known: Array) -> tuple[Array, Array]:
    """The indices of each, among these rows. A dense gas counts as dry only where no row is in a thin one."""
    _, gas = sample.fluids_in(sample.filling_of_rows)
    is_dry = is_known & _holds_only_gas(sample)
    is_in_thin_gas = is_dry & (gas.density <= DENSEST_THIN_GAS)
    is_full = is_known & np.isin(sample.sw, (0, 1)) & ~is_dry
    return np.flatnonzero(is_in_thin_gas if is_in_thin_gas.any() else is_dry), np.flatnonzero(is_full)


def _holds_only_gas(sample: Sample) -> Array:
    """At Sw 0 a rock may be full of an oil, which stands in the gas's place."""
    has_oil = np.array([filling.gas.name == "oil" for filling in sample.every_filling])
    return (sample.sw == 0) & ~has_oil[sample.filling_of_rows.astype(int)]


def fluid_modulus(sample: Sample) -> Array:
    """That of the one fluid in each row."""
    liquid, gas = sample.fluids_in(sample.filling_of_rows)
    return np.where(sample.sw == 1, liquid.bulk_modulus, gas.bulk_modulus)


def log_moduli(sample: Sample, changed: Mapping[str, float]) -> Array:
    """Under these values of some constants. A dry row's K is without its gas. One that a row lacks is NaN."""
    apparatus = Apparatus(sample.constants, changed)
    sample = with_constants(sample, changed)
    sample = replace(sample, **{key: apparatus.true_velocity(key, sample.column(key)) for key in VELOCITIES})
    with np.errstate(all="ignore"):
        velocities = velocities_of_rows(sample, np.nan)
        density = sample.bulk_density(sample.sw, sample.filling_of_rows)
        bulk, shear = elastic.moduli(velocities["vp"], velocities["vs"], density)
        of_frame = substitution.dry_modulus_uniform(
            bulk, k_fluid=fluid_modulus(sample), k_mineral=sample.mineral.bulk_modulus, porosity=sample.porosity
        )
        return np.log(np.concatenate([np.where(_holds_only_gas(sample), of_frame, bulk), shear]))


def _elastic_keys(sample: Sample) -> list[str]:
    """The observables that the moduli come from."""
    velocities = [key for key in sample.waves if key in VELOCITIES]
    return velocities or [key for key in sample.waves if key not in ATTENUATIONS]


def usual_errors(sample: Sample) -> dict[str, float]:
    """labfit's round figures, as shares, for those of them whose errors are not stated."""
    unstated = [key for key in _elastic_keys(sample) if key not in sample.errors]
    return {key: USUAL_ERRORS.get(key, OBSERVABLES[key].starting_error) for key in unstated}


def effects_of_measurements(sample: Sample, moduli: Array) -> Iterator[Array]:
    """For each such observable, what one standard deviation of it in a row does to that row's moduli."""
    columns = {key: sample.column(key) for key in (*sample.conditions, *OBSERVABLES)}
    errors = {key: share * columns[key] for key, share in usual_errors(sample).items()} | dict(sample.errors)
    for key in _elastic_keys(sample):
        moved = columns | {key: columns[key] + STEP * errors[key]}
        yield np.nan_to_num(log_moduli(replace(sample, **with_columns(moved)), {}) - moduli) / STEP


def steps_in_constants(sample: Sample) -> Iterator[dict[str, float]]:
    """For each constant with a ±: its value a small step away, with those of the constants that follow from it."""
    stated = sample.constants
    for name in sorted(sample.uncertainties.keys() & stated.keys()):
        yield with_effects({name: stated[name] + STEP * sample.uncertainties[name]}, stated, sample.effects)


def partners(sample: Sample, dry: Array, full: Array) -> list[Sequence[int]]:
    """For each of the full rows, those of the dry ones that stand for it. There may be none.

    They are at its pressure: on its own line if any is, and otherwise at its frequency if any is.
    """
    pressure, frequency = (
        levels_of(key, sample.column(key)).of_row if key in sample.conditions else np.zeros(len(sample.sw))
        for key in ("effective_pressure", "frequency")
    )
    line = sample.lines or range(len(sample.sw))

    def places(row: int) -> list[tuple[object, ...]]:
        at_pressure, at_frequency = pressure[row], frequency[row]
        return [(at_pressure, at_frequency, line[row]), (at_pressure, at_frequency), (at_pressure,)]

    dry_rows_at = defaultdict(list)
    for row in dry.tolist():
        for place in places(row):
            dry_rows_at[place].append(row)
    return [next((dry_rows_at[place] for place in places(row) if place in dry_rows_at), []) for row in full.tolist()]
