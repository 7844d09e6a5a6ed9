"""Finds a log's curves, and says which it lacks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..inputs import units
from ..inputs.document import Document
from ..inputs.files import beside
from ..inputs.tables.columns import Table
from ..inputs.tables.roles import DT, DTS, SG, SW, VP, VS, Role
from ..inputs.tables.table import grids_of, read_table, table_form, unused_text, warn_of_leftovers
from ..words import counted, listed
from .log_file import MOST_DEPTHS, grid_from_las
from .rocks import POROSITY

DEPTH = Role("depth", replace(units.LENGTH, usual=("m",)), "depth dept md tvd tvdss measureddepth", required=True)


DENSITY = Role("density", units.DENSITY.within(1000, 5000), "density rho rhob rhoz den dens zden bulkdensity")

# Archie's law passes Sw = 1 in a water zone, and often by far. Beyond 2 the curve is more likely partly in %.
_ARCHIE_OVERSHOOT, _SLIGHT_OVERSHOOT = 1.0, 0.05

_ROLES = (
    DEPTH,
    *(replace(role, quantity=role.quantity.within(300, 7900)) for role in (VP, DT)),
    *(replace(role, quantity=role.quantity.within(60, 4900)) for role in (VS, DTS)),
    DENSITY,
    replace(POROSITY, quantity=units.FRACTION.within(0, 0.7)),
    Role("effective_porosity", units.FRACTION.within(0, 0.7), "phie effectiveporosity", instead_of="porosity"),
    replace(SW, required=False, overshoot=(_SLIGHT_OVERSHOOT, _ARCHIE_OVERSHOOT)),
    replace(SG, overshoot=(_ARCHIE_OVERSHOOT, _SLIGHT_OVERSHOOT)),
    Role("resistivity", units.RESISTIVITY, "resistivity rt resd ild lld rd rdep rdeep at90 deepresistivity"),
    Role("clay", units.FRACTION, "clay vclay vcl claycontent clayfraction"),
    Role("shale", units.FRACTION, "vsh vshale shale", instead_of="clay"),
)


def read_log(document: Document, fields: Mapping[str, Any]) -> Table:
    source, form = fields["log"], table_form(fields)
    if str(source).lower().endswith(".las") and not hasattr(source, "items"):
        grids = {"": grid_from_las(beside(document.folder, str(source)), document.findings)}
    else:
        grids = grids_of(source, document, "log", form.sheet, MOST_DEPTHS)
    table = read_table(grids, _ROLES, form, document.findings, most_rows=MOST_DEPTHS, lenient=True)
    for row in np.flatnonzero(~np.isfinite(table.get("depth")))[:5] if not document.findings.problems else ():
        document.findings.problems.append(
            f"{table.place(row, 'depth')}: this row has no depth. Fill it in, or remove the row."
        )
    depth = table.get("depth")
    if repeats := int(np.isfinite(depth).sum() - len(np.unique(depth[np.isfinite(depth)]))):
        document.findings.warnings.append(
            f"{counted(repeats, 'row')} of the log repeat an earlier depth. Each is kept, and counted, on its own."
        )
    warn_of_leftovers(table, document.findings)
    return table


def first_curve(table: Table, *keys: str) -> Any:
    return next((table.get(key) for key in keys if key in table.columns and np.isfinite(table.get(key)).any()), None)


def check_curves(
    document: Document, table: Table, fields: Mapping[str, Any], logs: Mapping[str, Any], materials: Mapping[str, Any]
) -> None:
    lacking = []
    if not table.columns.keys() & {"vp", "dt"} or (
        first_curve(table, "vp", "dt") is None and not document.findings.problems
    ):
        lacking.append("a sonic curve (vp or dt, such as VP or DT)")
    if "density" not in table.columns:
        lacking.append("a density curve (density, such as RHOB)")
    if first_curve(table, "sw", "sg") is None and (
        first_curve(table, "resistivity") is None or not fields["water_resistivity"]
    ):
        instead = (
            "add water_resistivity to take it from the resistivity curve"
            if "resistivity" in table.columns
            else "a resistivity curve (such as ILD) with water_resistivity"
        )
        lacking.append(f"a saturation curve (sw, such as SW; or {instead})")
    if lacking:
        shear = (
            "" if np.isfinite(logs["vs"]).any() else " It has no shear curve (vs or dts) either, but can do without."
        )
        document.findings.problems.append(
            f"{table.grid.label}: the log lacks {listed(lacking)}. If one has another name, give it under 'columns:'; "
            f"not used are {unused_text(table)}.{shear}"
        )
    elif np.isnan(logs["vs"][np.isfinite(logs["vp"])]).any():
        for key in ("mineral", "clay"):
            if key in materials and materials[key].shear_modulus is None and not np.isfinite(logs["vs"]).any():
                document.problem(
                    [key], "without a shear curve the P-only method needs the mineral's shear_modulus. Add it."
                )
    both = np.isfinite(logs["vp"] + logs["vs"])
    if both.any() and (logs["vs"] > logs["vp"])[both].mean() > 0.9:
        raise InputError(f"{table.grid.label}: Vs is above Vp, so they seem swapped. Name each under 'columns:'.")
    document.findings.stop_on_problems()
