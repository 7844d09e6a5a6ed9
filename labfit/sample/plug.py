"""A plug's size and masses, and what follows from them: its porosity, grain density and saturated mass."""

import math

from ..reading.columns.constants import Constants, Stated, show
from ..reading.layout.bench_roles import CONSTANTS
from ..reading.yaml.document import Document

# How far a stated value may lie from the plug's before it is questioned. They allow for callipers and trapped air.
_POROSITY_POINTS = 0.01
_SHARE_OF_LOW_POROSITY = 0.1
DENSITY_SHARE = 0.02


def value_of(constants: Constants, key: str) -> float:
    """A constant in SI, or NaN if it is not stated. Whatever is computed from that is NaN too."""
    return constants[key].value if key in constants else math.nan


def with_derived(stated: Constants, liquid_density: float, document: Document) -> Constants:
    """The constants, and those that follow from them. One that is stated as well is kept, and checked.

    Any two of the plug's volume, its pores' and its grains' give the third.
    """
    constants = dict(stated)
    _check_masses(constants, document)
    dry_mass = value_of(constants, "dry_mass")
    volume = math.pi / 4 * value_of(constants, "diameter") ** 2 * value_of(constants, "length")
    pores = (value_of(constants, "saturated_mass") - dry_mass) / liquid_density
    grains = dry_mass / value_of(constants, "grain_density")

    _derive(constants, "porosity", pores / volume, "masses and size", document)
    if math.isnan(volume):
        _derive(constants, "porosity", pores / (pores + grains), "masses and grain density", document)
    elif "porosity" not in constants:
        _derive(constants, "porosity", 1 - grains / volume, "dry mass, size and grain density", document)

    porosity = value_of(constants, "porosity")
    _derive(constants, "grain_density", dry_mass / (volume * (1 - porosity)), "dry mass, size and porosity", document)
    if "saturated_mass" not in constants:
        full = dry_mass + porosity * volume * liquid_density
        _derive(constants, "saturated_mass", full, "dry mass, size and porosity", document)
    return constants


def _check_masses(constants: Constants, document: Document) -> None:
    dry, saturated = value_of(constants, "dry_mass"), value_of(constants, "saturated_mass")
    if saturated <= dry:
        document.findings.problems.append(
            f"{constants['saturated_mass'].place}: the saturated mass, {show('saturated_mass', saturated)}, is not "
            f"above the dry mass, {show('dry_mass', dry)}. They may be swapped; check both."
        )
        constants["saturated_mass"] = constants["dry_mass"] = Stated(math.nan, "")


def _derive(constants: Constants, key: str, value: float, basis: str, document: Document) -> None:
    """Add a constant that follows from the plug's `basis`, or compare it with the one that is stated."""
    if math.isnan(value):
        return
    findings, noun = document.findings, CONSTANTS[key].noun
    gives = f"plug's {basis} give a {noun} of {show(key, value, 4)}"
    if key in constants:
        if _disagree(key, constants[key].value, value):
            findings.add_verdict(
                f"The {gives}, but the stated {show(key, constants[key].value)} is used ({constants[key].place}). "
                "Check both; to use the plug's, remove the stated one."
            )
    elif CONSTANTS[key].role.quantity.possible(value):
        constants[key] = Stated(value, document.place("plug"), is_derived=True)
        findings.readings.append(f"The {gives}.")
    else:
        place = constants["dry_mass"].place
        findings.problems.append(f"{place}: the {gives}, which is impossible. Check those values and their units.")
        constants[key] = Stated(math.nan, "")


def _disagree(key: str, stated: float, derived: float) -> bool:
    if key == "porosity":
        return abs(stated - derived) > min(_POROSITY_POINTS, _SHARE_OF_LOW_POROSITY * stated)
    return abs(stated - derived) > DENSITY_SHARE * stated
