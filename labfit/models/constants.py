"""A sample's constants, as parameters that happen to be fixed.

They take their values from the sample file. But a model is evaluated with any others that it is given, just as it is
for κ, so that varying one needs no second path. Their names are those of `CONSTANT_KEYS`.
"""

from collections.abc import Mapping
from dataclasses import replace

from ..physics.types import Real
from ..quantities.constants import CONSTANT_KEYS
from ..sample.sample import Sample

# Those that an lmfit.Model always has.
ROCK_CONSTANTS = (
    "porosity",
    "permeability",
    "mineral_bulk_modulus",
    "mineral_shear_modulus",
    "mineral_density",
    "liquid_bulk_modulus",
    "liquid_density",
    "liquid_viscosity",
    "gas_bulk_modulus",
    "gas_density",
    "gas_viscosity",
)
_SEEN_BY_MODELS = {*ROCK_CONSTANTS, "frequency", "effective_pressure"}


def with_effects(
    changed: Mapping[str, Real], stated: Mapping[str, float], effects: Mapping[str, Mapping[str, float]]
) -> dict[str, Real]:
    """The changed constants, and those that follow from them: a longer plug of the same masses is less porous."""
    moved = dict(changed)
    for name in changed.keys() & effects.keys():
        for other, slope in effects[name].items():
            if other in stated:
                moved[other] = moved.get(other, stated[other]) + slope * (changed[name] - stated[name])
    return moved


def with_constants(sample: Sample, constants: Mapping[str, Real]) -> Sample:
    """The sample with other values for those of its rock and fluids. They may be arrays of candidates."""
    changes: dict[str, Real] = {}
    for name in constants.keys() & _SEEN_BY_MODELS:
        *materials, key = CONSTANT_KEYS[name].keys
        if materials:
            material = changes.get(materials[0], getattr(sample, materials[0]))
            changes[materials[0]] = replace(material, **{key: constants[name]})
        else:
            changes[key] = constants[name]
    return replace(sample, **changes)
