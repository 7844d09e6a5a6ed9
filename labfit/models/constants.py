"""The rock's constants, as parameters that happen to be fixed.

They take their values from the sample file. But a model is evaluated with any others that it is given, just as it is
for κ, so that varying one needs no second path.
"""

from collections.abc import Mapping
from dataclasses import replace

from ..inputs.sample import Sample
from ..physics.types import Real

# By the parameter's name: the material that it belongs to, if any, and its key in the sample file.
CONSTANTS: dict[str, tuple[str | None, str]] = {
    "porosity": (None, "porosity"),
    "permeability": (None, "permeability"),
    "mineral_bulk_modulus": ("mineral", "bulk_modulus"),
    "mineral_shear_modulus": ("mineral", "shear_modulus"),
    "mineral_density": ("mineral", "density"),
    "liquid_bulk_modulus": ("liquid", "bulk_modulus"),
    "liquid_density": ("liquid", "density"),
    "liquid_viscosity": ("liquid", "viscosity"),
    "gas_bulk_modulus": ("gas", "bulk_modulus"),
    "gas_density": ("gas", "density"),
    "gas_viscosity": ("gas", "viscosity"),
}


def constants_of(sample: Sample) -> dict[str, float]:
    """The constants that the sample's file gives, in SI."""
    constants = {}
    for name, (material, key) in CONSTANTS.items():
        owner = getattr(sample, material) if material else sample
        if getattr(owner, key) is not None:
            constants[name] = getattr(owner, key)
    return constants


def with_constants(sample: Sample, constants: Mapping[str, Real]) -> Sample:
    """The sample with other values for some constants. They may be arrays of candidates."""
    changes = {}
    for name, value in constants.items():
        material, key = CONSTANTS[name]
        if material is None:
            changes[key] = value
        else:
            changes[material] = replace(changes.get(material, getattr(sample, material)), **{key: value})
    return replace(sample, **changes)
