"""Every number in a sample file that may have a ±, and the uncertainties that are typical of a laboratory."""

from typing import NamedTuple

from . import units
from .observables import OBSERVABLES, VELOCITIES
from .plus_minus import StatedError


class ConstantKey(NamedTuple):
    """One constant of a sample. As a parameter of a fit, its name is its keys joined by underscores."""

    keys: tuple[str, ...]  # that lead to it in a sample file
    quantity: units.Quantity
    noun: str
    is_of_plug: bool = True  # or else of the fluids or the apparatus, which several plugs may have in common


def _of_fluid(
    fluid: str, modulus: units.Quantity, density: units.Quantity, viscosity: units.Quantity
) -> list[ConstantKey]:
    quantities = {
        "bulk_modulus": modulus,
        "density": density,
        "viscosity": viscosity,
        "pore_pressure": units.PORE_PRESSURE,
        "temperature": units.TEMPERATURE,
        "salinity": units.SALINITY,
        "api": units.API_GRAVITY,
        "surface_density": units.OIL_DENSITY,
        "gravity": units.GAS_GRAVITY,
    }
    return [
        ConstantKey((fluid, key), quantity, f"{fluid}'s {key.replace('_', ' ')}", is_of_plug=False)
        for key, quantity in quantities.items()
    ]


def _of_wave(key: str) -> list[ConstantKey]:
    label = OBSERVABLES[key].label
    return [
        ConstantKey(("dry", key), units.VELOCITY, f"dry {label}"),
        ConstantKey(("delay", key), units.DELAY, f"delay of {label}", is_of_plug=False),
        ConstantKey(("calibration", key), _FACTOR, f"calibration of {label}", is_of_plug=False),
    ]


_FACTOR = units.NUMBER.within(0.1, 10)  # what is read, over what is true
_KEYS = [
    ConstantKey(("porosity",), units.POROSITY, "porosity"),
    ConstantKey(("permeability",), units.PERMEABILITY, "permeability"),
    ConstantKey(("frequency",), units.FREQUENCY, "frequency", is_of_plug=False),
    ConstantKey(("effective_pressure",), units.PRESSURE, "effective pressure", is_of_plug=False),
    ConstantKey(("pore_pressure",), units.PORE_PRESSURE, "pore pressure", is_of_plug=False),
    ConstantKey(("temperature",), units.TEMPERATURE, "temperature", is_of_plug=False),
    ConstantKey(("mineral", "bulk_modulus"), units.MINERAL_MODULUS, "mineral's bulk modulus"),
    ConstantKey(("mineral", "shear_modulus"), units.MINERAL_MODULUS, "mineral's shear modulus"),
    ConstantKey(("mineral", "density"), units.DENSITY, "grain density"),
    *_of_fluid("liquid", units.LIQUID_MODULUS, units.LIQUID_DENSITY, units.VISCOSITY),
    *_of_fluid("gas", units.GAS_MODULUS, units.GAS_DENSITY, units.GAS_VISCOSITY),
    ConstantKey(("plug", "length"), units.PLUG_SIZE, "plug's length"),
    ConstantKey(("plug", "diameter"), units.PLUG_SIZE, "plug's diameter"),
    ConstantKey(("plug", "dry_mass"), units.MASS, "dry mass"),
    ConstantKey(("plug", "saturated_mass"), units.MASS, "saturated mass"),
    ConstantKey(("dry", "poisson_ratio"), units.POISSON_RATIO, "dry Poisson's ratio"),
    *(constant for key in VELOCITIES for constant in _of_wave(key)),
]
CONSTANT_KEYS = {"_".join(constant.keys): constant for constant in _KEYS}
# An oil stands in the gas's place and has its names, but a liquid's ranges.
OIL_KEYS = {
    f"gas_{constant.keys[1]}": constant
    for constant in _of_fluid("oil", units.LIQUID_MODULUS, units.LIQUID_DENSITY, units.VISCOSITY)
}

# labfit's own round figures.
TYPICAL = {
    "porosity": StatedError(0.005, is_relative=False),
    "mineral_bulk_modulus": StatedError(0.04, is_relative=True),
    "mineral_density": StatedError(10.0, is_relative=False),
    "liquid_bulk_modulus": StatedError(0.02, is_relative=True),
    "calibration_vp": StatedError(0.01, is_relative=False),
    "calibration_vs": StatedError(0.02, is_relative=False),
}
TYPICAL_SW_ERROR = 0.02  # of each Sw between 0 and 1
