"""The cells of a time-lapse study, and their elastic properties in each state."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..inputs import units
from ..inputs.document import Document
from ..inputs.materials import Fluid, make_fluid
from ..inputs.tables.columns import Table
from ..inputs.tables.roles import SG, SW, VP, VS, Role
from ..inputs.tables.table import grids_of, read_table, table_form, unused_text, warn_of_hidden_rows
from ..physics import mixing
from ..physics.elastic import LEAST_VP_OVER_VS
from ..physics.reflection import Layer
from ..physics.types import Real
from .log_curves import DENSITY, DEPTH
from .rocks import K_DRY, MU_DRY, POROSITY, FieldRock, note_fixed_frames
from .study import PATTERNS

STATES = ("base", "monitor")
_MOST_PRESSURES = 300


def _in_state(role: Role, state: str) -> Role:
    return Role(
        f"{role.key}_{state}",
        role.quantity,
        " ".join(form for name in role.names.split() for form in (name + state, state + name)),
        overshoot=role.overshoot,
    )


_BY_STATE = (
    replace(SW, names="sw swat watersaturation"),
    replace(SG, names="sg sgas gassaturation"),
    Role("pressure", units.PORE_PRESSURE, "pressure porepressure p"),
)
_ROLES = (
    replace(DEPTH, required=False, names="depth tvd tvdss"),
    Role("thickness", replace(DEPTH.quantity, low=1e-3, high=1e4), "thickness dz h"),
    Role("x", DEPTH.quantity, "x distance position"),
    POROSITY,
    K_DRY,
    MU_DRY,
    VP,
    VS,
    DENSITY,
    *(_in_state(role, state) for state in STATES for role in _BY_STATE),
)


@dataclass(frozen=True)
class Section:
    table: Table
    x: Any
    depth: Any  # of each cell's middle
    thickness: Any
    columns: list[Any]  # the cells at each x, from the top down

    def get(self, key: str, default: Real = np.nan) -> Real:
        values = self.table.get(key)
        return default + np.zeros(len(self.x)) if values is None else np.where(np.isnan(values), default, values)

    def require(self, sound: Real, message: str) -> None:
        for row in np.flatnonzero(~sound)[:1]:
            raise InputError(f"{self.table.place(row)}: {message}")


def read_section(document: Document, form: Any) -> Section:
    table = read_table(
        grids_of(form.cells, document, "cells", form.sheet), _ROLES, table_form(vars(form)), document.findings
    )
    document.findings.stop_on_problems()
    if not table.columns.keys() & {"depth", "thickness"}:
        raise InputError(
            f"{table.grid.label}: the cells need a column of thickness, or of depth (to each cell's middle)."
        )
    warn_of_hidden_rows(table, document.findings)
    if table.unused:
        document.findings.warnings.append(
            f"These columns are not used: {unused_text(table)}. If one should be, name it under 'columns:'."
        )
    x, depth, thickness = (
        np.zeros(len(table.rows)) if key not in table.columns else table.get(key).copy()
        for key in ("x", "depth", "thickness")
    )
    order = np.lexsort((depth, x))
    section = Section(table, x, depth, thickness, np.split(order, np.flatnonzero(np.diff(x[order])) + 1))
    section.require(np.isfinite(x + depth + thickness), "this cell lacks its x, depth or thickness. Fill it in.")
    sound = np.ones(len(x), bool)
    for cells in section.columns:
        gaps = np.diff(depth[cells])
        if "depth" not in table.columns:
            depth[cells] = np.cumsum(thickness[cells]) - thickness[cells] / 2
        elif "thickness" in table.columns:
            sound[cells[1:]] = np.abs(gaps / ((thickness[cells[1:]] + thickness[cells[:-1]]) / 2) - 1) < 0.02
        else:
            sound[cells] = len(gaps) > 0 and gaps.min() > 0 and np.ptp(gaps) < 0.02 * gaps.mean()
            thickness[cells] = gaps.mean() if len(gaps) else 0
    section.require(
        sound,
        "the cells here leave a gap, overlap, or are unevenly spaced. "
        "Give each its thickness, with depth at its middle.",
    )
    return section


def elastic_states(
    section: Section, rock: FieldRock, form: Any, document: Document
) -> tuple[dict[tuple[str, str], Layer], dict[str, Fluid]]:
    """Each cell's velocities and density by state and pattern, and the fluids at the base state's median pressure."""
    fixed = Layer(*(section.get(key) for key in ("vp", "vs", "density")))
    is_fixed = np.isfinite(fixed).any(axis=0)
    section.require(
        ~is_fixed | (np.isfinite(fixed.rho) & (fixed.vp > LEAST_VP_OVER_VS * fixed.vs)),
        "a cell outside the reservoir needs vp, a lower vs, and density.",
    )
    rock = replace(rock, porosity=np.where(is_fixed, np.nan, section.get("porosity", rock.porosity)))
    section.require(
        is_fixed | np.isfinite(rock.porosity), "this cell has no porosity. Fill it in, or give the study one."
    )
    if not any(key.endswith("_monitor") for key in section.table.columns):
        raise InputError(
            f"{section.table.grid.label}: found no monitor state. "
            "Add a column sw_monitor, sg_monitor or pressure_monitor."
        )

    if "pressure_monitor" in section.table.columns:
        note_fixed_frames([rock], document)
    layers = {}
    typical: dict[str, Fluid] = {}
    pressure = section.get("pressure_base", form.pore_pressure or np.nan)
    for state in STATES:
        pressure = section.get(f"pressure_{state}", pressure)
        saturations = _saturations(section, state, is_fixed, has_oil=form.oil is not None)
        fluids = {
            phase: _fluid(section, form, phase, pressure, is_fixed, document) for phase in ("water", "oil", "gas")
        }
        typical = typical or {phase: own[1] for phase, own in fluids.items() if getattr(form, phase)}
        effective = form.overburden_pressure - pressure if form.overburden_pressure else None
        own = rock.at(effective, document.place("frame"))
        own = replace(own, k_dry=section.get("k_dry", own.k_dry), mu_dry=section.get("mu_dry", own.mu_dry))
        section.require(
            is_fixed | np.isfinite(own.k_dry + own.mu_dry),
            "this cell has no k_dry and mu_dry. Give them here, or for the study, or as its frame table.",
        )
        section.require(
            is_fixed | (own.k_dry <= (1 - own.porosity) * own.mineral.bulk_modulus),
            "this cell's dry frame is stiffer than its mineral allows.",
        )
        water, oil, gas = (fluid for fluid, _ in fluids.values())
        density = own.density(saturations, [water, oil, gas])
        if (form.patches or ("oil-and-gas" if form.oil else "every-phase")) == "every-phase":
            patchy = own.patchy(saturations, [water, oil, gas])
        else:
            sw, _, sg = saturations
            gas_share = np.clip(sg / np.maximum(1 - sw, 1e-12), 0, 1)
            patchy = mixing.reuss(
                [1 - gas_share, gas_share], [own.uniform([sw, 1 - sw], [water, other]) for other in (oil, gas)]
            )
        for pattern, modulus in zip(PATTERNS, (own.uniform(saturations, [water, oil, gas]), patchy), strict=True):
            computed = (np.sqrt(modulus / density), np.sqrt(own.mu_dry / density), density)
            layers[state, pattern] = Layer(
                *(np.where(is_fixed, given, value) for given, value in zip(fixed, computed, strict=True))
            )
    return layers, typical


def _saturations(section: Section, state: str, is_fixed: Real, *, has_oil: bool) -> list[Real]:
    """Oil fills what water and gas leave. A column that the monitor state lacks is as in the base."""
    present = section.table.columns

    def column(key: str) -> Real:
        name = next((name for name in (f"{key}_{state}", f"{key}_base") if name in present), None)
        return section.get(name) if name else None

    sw, sg = column("sw"), column("sg")
    if not has_oil and (f"sw_{state}" in present) != (f"sg_{state}" in present):
        sw, sg = (sw, 1 - sw) if f"sw_{state}" in present else (1 - sg, sg)
    elif not has_oil and (sw is None) != (sg is None):
        sw, sg = (sw, 1 - sw) if sg is None else (1 - sg, sg)
    if sw is None:
        raise InputError(f"{section.table.grid.label}: found no water saturation. Add a column sw_base.")
    sg = np.zeros(len(sw)) if sg is None else sg
    so = 1 - sw - sg
    section.require(is_fixed | np.isfinite(so), f"this cell lacks a saturation of the {state} state. Fill it in.")
    section.require(is_fixed | (so > -1e-3), f"water and gas add up to more than 1 in the {state} state. Correct them.")
    section.require(
        is_fixed | has_oil | (so < 1e-3),
        f"water and gas leave room for oil in the {state} state. Add 'oil:' to the study.",
    )
    return [sw, np.maximum(so, 0), sg]


def _fluid(
    section: Section, form: Any, phase: str, pressure: Real, is_fixed: Real, document: Document
) -> tuple[Fluid, Fluid]:
    """The fluid in each cell, and at the median pressure. Water stands in for an oil that no cell holds."""
    own = getattr(form, phase) or form.water
    warnings: list[str] = []
    if own.material and not own.pore_pressure:
        section.require(
            is_fixed | np.isfinite(pressure),
            f"the {phase} needs a pore pressure. Add pore_pressure to the study, or a column pressure_base.",
        )
    elif "pressure_monitor" in section.table.columns and getattr(form, phase):
        document.findings.warnings.append(
            f"The {phase} is given by its values, so it does not follow the pore pressure."
        )
    nodes = np.unique(pressure[np.isfinite(pressure)])
    if len(nodes) > _MOST_PRESSURES:
        nodes = np.linspace(nodes[0], nodes[-1], _MOST_PRESSURES)
    try:
        states = [make_fluid(own, node, form.temperature, warnings) for node in nodes.tolist() or [None]]
    except ValueError as error:
        raise InputError(f"{document.place(phase)}: {error}") from None
    document.findings.warnings += warnings[:1]
    if len(states) == 1:
        return states[0], states[0]
    values: Mapping[str, Real] = {
        key: np.interp(np.nan_to_num(pressure), nodes, [getattr(s, key) for s in states])
        for key in ("bulk_modulus", "density")
    }
    return Fluid(values["bulk_modulus"], values["density"]), states[len(states) // 2]
