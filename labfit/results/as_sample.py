"""A sample from its record, and the other way round for its materials."""

from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from ..quantities.observables import OBSERVABLES
from ..sample.fillings import Filling
from ..sample.materials import Fluid, Mineral
from ..sample.sample import Sample, with_columns
from .records import FillingRecord, Material, SampleRecord

_AS_SAVED = (
    *("name", "method", "source", "notes", "porosity", "permeability", "frequency", "effective_pressure"),
    *("dry", "plug", "delay", "uncertainties", "further_constants", "effects", "weighed_with"),
    *("dry_filling", "fluid_state", "plug_id"),
)
_AS_TUPLES = ("assumed", "readings", "notes_found", "derived", "series", "lines")


def as_sample(record: SampleRecord, sample_id: str) -> Sample:
    """All that its record holds of the sample."""
    as_saved = {key: getattr(record, key) for key in _AS_SAVED}
    as_saved |= {key: tuple(getattr(record, key)) for key in _AS_TUPLES}
    return Sample(
        id=sample_id,
        label=sample_id,
        mineral=Mineral(**_fields_of(record.mineral, Mineral)),
        liquid=_fluid(record.liquid),
        gas=_fluid(record.gas),
        fluids={name: _fluid(material) for name, material in record.fluids.items()},
        fillings=tuple(
            Filling(_fluid(one.liquid), _fluid(one.gas), one.liquid_pressure, one.gas_pressure)
            for one in record.fillings
        ),
        **as_saved,
        **with_columns({key: record.column(key) for key in (*record.conditions, *OBSERVABLES)}),
        errors={key: np.array(column, float) for key, column in record.errors.items()},
        dry_errors=record.dry_errors,
        raw={key: np.array(column, float) for key, column in record.raw.items()},
        checksums={Path(name): checksum for name, checksum in record.checksums.items()},
    )


def material_fields(sample: Sample) -> dict[str, Any]:
    """The fields of its record that hold its mineral and its fluids."""
    return {
        **{key: Material(**vars(getattr(sample, key))) for key in ("mineral", "liquid", "gas")},
        "fluids": {name: Material(**vars(fluid)) for name, fluid in sample.fluids.items()},
        "fillings": [FillingRecord.model_validate(asdict(filling)) for filling in sample.fillings],
        "dry_filling": sample.dry_filling,
        "fluid_state": dict(sample.fluid_state),
    }


def _fluid(material: Material) -> Fluid:
    return Fluid(**_fields_of(material, Fluid))


def _fields_of(material: Material, kind: type[Mineral | Fluid]) -> dict[str, Any]:
    return {field.name: getattr(material, field.name) for field in fields(kind)}
