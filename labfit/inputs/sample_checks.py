"""What cannot be true of a rock, or seldom is."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..physics import elastic
from . import units
from .document import Document
from .files import Findings
from .materials import Fluid, Mineral
from .tables.columns import Table
from .tables.table import unused_text

_SOUND_SPEEDS = {"liquid": (400, 2600), "water": (400, 2600), "oil": (400, 2600), "gas": (150, 1700)}


def check_fluids(document: Document, materials: Mapping[str, Any]) -> None:
    """`materials` are under the keys that the file gives them."""
    for key, fluid in materials.items():
        if key not in _SOUND_SPEEDS or fluid.density <= 0:
            continue
        kind = _kind_of(key, fluid)
        slowest, fastest = _SOUND_SPEEDS[kind]
        speed = np.sqrt(fluid.bulk_modulus / fluid.density)
        if not slowest <= speed <= fastest:
            document.findings.warnings.append(
                f"The {kind}'s modulus and density give a sound speed of {speed:.0f} m/s, which no real {kind} has "
                f"({slowest} to {fastest} m/s)."
            )
    for soft, stiff in (("gas", "liquid"), ("oil", "liquid"), ("gas", "water"), ("liquid", "mineral")):
        if {soft, stiff} <= materials.keys() and materials[soft].bulk_modulus >= materials[stiff].bulk_modulus:
            moduli = " against ".join(units.MODULUS.show(materials[key].bulk_modulus) for key in (soft, stiff))
            document.problem(
                [soft],
                f"the {_kind_of(soft, materials[soft])} is stiffer than the {stiff}: {moduli}. "
                "Check their units, and that they are not swapped.",
            )


def _kind_of(key: str, fluid: Fluid) -> str:
    return "oil" if fluid.name == "oil" else key


def check_rows(table: Table, columns: Mapping[str, Any], saturation: str, findings: Findings) -> None:
    sw, vp, vs = columns["sw"], columns["vp"], columns["vs"]
    measured = np.isfinite(vp) | np.isfinite(vs)
    if not measured.any() and not findings.problems:
        findings.problems.append(
            f"{table.grid.label}: found no velocities. Head their columns Vp and Vs, or name them as in "
            f"'columns: {{vp: 2, vs: 3}}'. Columns not understood: {unused_text(table)}."
        )
    for row in np.flatnonzero(np.isnan(sw) & measured)[:30]:
        place = table.place(row, saturation)
        if not any(
            problem.startswith((place + ",", table.place(0, saturation) + ",")) for problem in findings.problems
        ):
            findings.problems.append(f"{place}: this row has no saturation. Fill it in, or remove the row.")
    both = np.isfinite(vp) & np.isfinite(vs)
    if both.any() and (vs[both] > vp[both]).all():
        findings.problems.append(
            f"{table.place(0)}: Vs is above Vp in every row, so they seem swapped. "
            "Swap their headers, or their entries under 'columns:'."
        )
        return
    for row in np.flatnonzero(vp <= elastic.LEAST_VP_OVER_VS * vs)[:30]:
        findings.problems.append(f"{table.place(row)}: {_ratio_message(vp[row], vs[row])}")


def check_frame(
    document: Document,
    porosity: float,
    mineral: Mineral,
    gas: Fluid,
    dry: Mapping[str, float],
    columns: Mapping[str, Any],
) -> None:
    rho = elastic.bulk_density(porosity, mineral.density, gas.density)
    points = [("dry", dry.get("vp", np.nan), dry.get("vs", np.nan))]
    if points[0][1] <= elastic.LEAST_VP_OVER_VS * points[0][2]:
        document.problem(["dry"], _ratio_message(*points[0][1:]))
    if columns and "poisson_ratio" in dry and np.isfinite(columns["vs"][columns["sw"] == 0]).any():
        document.findings.warnings.append(
            "dry.poisson_ratio is used for the dry point, in place of the Vs measured at Sw = 0."
        )
    if columns and (rows := columns["sw"] == 0).any() and "vp" not in dry:
        points.append(("data", np.median(columns["vp"][rows]), np.median(columns["vs"][rows])))
    for key, vp, vs in points:
        k_dry, mu_dry = elastic.moduli(vp, vs, rho)
        mu_mineral = mineral.shear_modulus or np.inf
        for name, frame, solid, slack in (
            ("bulk", k_dry, mineral.bulk_modulus, 1 - porosity),
            ("shear", mu_dry, mu_mineral, 1.0),
            ("P-wave", rho * vp**2, mineral.bulk_modulus + 4 / 3 * mu_mineral, 1.0),
        ):
            if frame > slack * solid:
                document.problem(
                    [key],
                    "the dry frame is stiffer than its mineral allows: "
                    f"its {name} modulus is {units.MODULUS.show(frame, 3)}, "
                    f"above {units.MODULUS.show(slack * solid, 3)}. Check the mineral, "
                    "the porosity and the velocities' units.",
                )
                break


def _ratio_message(vp: float, vs: float) -> str:
    cause = "They may be swapped" if vs > vp else "Check both"
    return f"Vp {vp:.0f} m/s and Vs {vs:.0f} m/s would make the bulk modulus negative. {cause}."
