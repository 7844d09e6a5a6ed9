"""The table of minerals and fluids, which both kinds of report show."""

from collections.abc import Mapping

from ..inputs import units
from ..results.records import Material
from .document import Cell


def material_rows(materials: Mapping[str, Material], assumed: list[str]) -> list[list[Cell]]:
    quantities = {
        "bulk_modulus": units.MODULUS,
        "shear_modulus": units.MODULUS,
        "density": units.DENSITY,
        "viscosity": units.VISCOSITY,
    }
    used = {
        key: quantity
        for key, quantity in quantities.items()
        if any(getattr(m, key) is not None for m in materials.values())
    }
    rows: list[list[Cell]] = [["Material", *(key.replace("_", " ").capitalize() for key in used)]]
    for name, material in materials.items():
        shown = material.name if name in ("liquid", "gas") and material.name else name
        rows.append([(shown[0].upper() + shown[1:], material.source)])
        for key, quantity in used.items():
            value = getattr(material, key)
            mark = " (assumed)" if name in assumed or f"{name}.{key}" in assumed else ""
            rows[-1].append("–" if value is None else quantity.show(value) + mark)
    return rows
