"""The dry frame from logs under both patterns, judged by its Poisson's ratio (Packwood, 1997, chapter 5)."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..inputs import units
from ..inputs.document import Document
from ..inputs.forms import measured, valid_fields
from ..inputs.materials import MINERALS, GasEntry, LiquidEntry, MineralEntry, OilEntry, PorePressure, Temperature
from ..inputs.measurements import velocities
from ..inputs.sample_file import read_materials
from ..inputs.tables.columns import Table
from ..inputs.tables.table import TableForm
from ..physics import elastic, mixing, substitution
from ..physics.elastic import LEAST_VP_OVER_VS
from ..physics.types import Real
from ..words import listed
from .log_curves import DENSITY, DEPTH, check_curves, first_curve, read_log
from .log_file import FLAGS, PATTERNS
from .study import Outcome, StudyForm

FULL = 0.99  # the saturation from which a depth counts as holding no hydrocarbon
Poisson = Annotated[float, measured(units.NUMBER.within(-1, 0.5))]


class WellLogForm(TableForm, StudyForm):
    """A labfit study of a well log."""

    stand_ins = {"gas": "oil"}

    log: Any = Field(description="the path of a LAS file or a table")
    mineral: MineralEntry
    clay: MineralEntry | None = Field(None, description="the mineral of the clay curve; by default clay")
    liquid: LiquidEntry = Field(description="the brine")
    gas: GasEntry = Field(description="the hydrocarbon, be it gas or oil")
    oil: OilEntry | None = Field(None, description="in place of gas")
    pore_pressure: PorePressure | None = None
    temperature: Temperature | None = None
    water_resistivity: Annotated[float, measured(units.RESISTIVITY)] | None = None
    poisson_min: Poisson = 0.0
    poisson_max: Poisson = 0.25


def compute(document: Document) -> Outcome:
    fields, findings = valid_fields(WellLogForm, document), document.findings
    materials = read_materials(document, fields, ("mineral", "clay", "liquid", "gas"))
    if fields.get("poisson_min", -1) >= fields.get("poisson_max", 1):
        document.problem(["poisson_max"], "must be above poisson_min. Correct one of them.")
    findings.stop_on_problems()
    table = read_log(document, fields)
    logs = velocities(table, findings) | {role.key: table.get(role.key) for role in (DEPTH, DENSITY)}
    check_curves(document, table, fields, logs, materials)
    impossible = np.zeros(len(table.rows), bool)
    for key, column in table.columns.items():
        if key != "resistivity" or not table.columns.keys() & {"sw", "sg"}:
            impossible |= ~np.isnan(column.values) & ~column.role.quantity.possible(column.values)

    with np.errstate(all="ignore"):
        clay = first_curve(table, "clay", "shale")
        if clay is not None:
            materials["clay"] = materials.get("clay", MINERALS["clay"])
        solid = _solid(materials, clay)
        porosity, sw = _pores(table, logs["density"], solid["density"], materials, fields, document)
        inputs = (
            {key: logs[key] for key in ("depth", "vp", "vs", "density")}
            | {"porosity": porosity, "sw": sw}
            | ({} if clay is None else {"clay": clay})
        )
        missing = np.isnan([column for key, column in inputs.items() if key != "vs"]).any(axis=0) & ~impossible
        impossible |= ~missing & ((porosity < 0) | (porosity > 0.7) | (logs["vp"] <= LEAST_VP_OVER_VS * logs["vs"]))
        columns = _invert(
            inputs, solid, materials, ~missing & ~impossible, (fields["poisson_min"], fields["poisson_max"])
        )
    p_only = np.isnan(logs["vs"]) & ~missing & ~impossible
    flags = np.array(FLAGS)[np.select([missing, impossible, ~columns.pop("solved"), p_only], [2, 3, 4, 1], 0)]
    if p_only.any():
        findings.warnings.append(
            f"{p_only.sum():,} depths have no shear log, so the P-only method is used there. "
            "It is approximate (a few percent in Vp), "
            "and gives no Poisson's ratio to judge the pattern by."
        )
    patterns = {name: int((columns["pattern"] == name)[np.isin(flags, FLAGS[:2])].sum()) for name in PATTERNS}
    counts = {flag: int((flags == flag).sum()) for flag in FLAGS[1:]}
    open_depths = (columns["pattern"] == "either") & (sw < FULL)
    if open_depths.any():
        gap = np.abs(columns["vp_brine_uniform"] - columns["vp_brine_patchy"])[open_depths]
        findings.warnings.append(
            f"{open_depths.sum():,} depths hold hydrocarbon and accept either pattern. There vp_brine "
            f"is the uniform one; the patchy one differs by {np.median(gap):.0f} m/s in the median, "
            f"and by up to {gap.max():.0f}."
        )
    details = {"patterns": patterns, "flags": counts, "poisson_range": [fields["poisson_min"], fields["poisson_max"]]}
    return Outcome(_conclusion(len(sw), patterns, counts), inputs | columns | {"flag": flags}, details, materials)


def _solid(materials: Mapping[str, Any], clay: Real) -> dict[str, Real]:
    parts, shares = (
        ([materials["mineral"]], [1.0])
        if clay is None
        else ([materials["mineral"], materials["clay"]], [1 - clay, clay])
    )
    return {
        "bulk": mixing.hill(shares, [part.bulk_modulus for part in parts]),
        "shear": mixing.hill(shares, [part.shear_modulus or np.nan for part in parts]),
        "density": mixing.voigt(shares, [part.density for part in parts]),
    }


def _pores(
    table: Table,
    density: Real,
    rho_mineral: Real,
    materials: Mapping[str, Any],
    fields: Mapping[str, Any],
    document: Document,
) -> tuple[Real, Real]:
    """Porosity and saturation: the log's own, else from density and resistivity."""
    rho_liquid, rho_gas, findings = materials["liquid"].density, materials["gas"].density, document.findings
    porosity, sw = first_curve(table, "porosity", "effective_porosity"), first_curve(table, "sw", "sg")
    if sw is None:
        resistivities = {"resistivity": table.get("resistivity"), "water_resistivity": fields["water_resistivity"]}
        if porosity is None:
            sw = substitution.porosity_and_saturation(
                density, **resistivities, rho_mineral=rho_mineral, rho_liquid=rho_liquid, rho_gas=rho_gas
            )[1]
        else:
            sw = substitution.water_volume(**resistivities) / porosity
        findings.readings.append("Saturation is from resistivity, by Archie's law for sand.")
        if over := int((sw > 1 + 1e-6).sum()):
            findings.warnings.append(
                f"Archie's law gives Sw above 1 at {over:,} depths, which are taken as full of brine."
            )
        sw = np.minimum(sw, 1.0)
    elif "sg" in table.columns:
        sw = 1 - sw
    if porosity is None:
        porosity = (rho_mineral - density) / (rho_mineral - mixing.voigt([sw, 1 - sw], [rho_liquid, rho_gas]))
        findings.readings.append("Porosity is from density.")
    return porosity, sw


def _invert(
    logs: Mapping[str, Any],
    solid: Mapping[str, Real],
    materials: Mapping[str, Any],
    usable: Real,
    poisson_range: tuple[float, float],
) -> dict[str, Any]:
    liquid, gas, porosity, sw = materials["liquid"], materials["gas"], logs["porosity"], logs["sw"]
    p_only = np.isnan(logs["vs"])
    # The P-only method is the same algebra, on P-wave moduli and with no shear term.
    mu = np.where(p_only, 0.0, logs["density"] * logs["vs"] ** 2)
    rock = {"k_mineral": np.where(p_only, solid["bulk"] + 4 / 3 * solid["shear"], solid["bulk"]), "porosity": porosity}
    modulus = logs["density"] * logs["vp"] ** 2
    frames = {
        "uniform": substitution.dry_modulus_uniform(
            modulus - 4 / 3 * mu, k_fluid=mixing.reuss([sw, 1 - sw], [liquid.bulk_modulus, gas.bulk_modulus]), **rock
        ),
        "patchy": substitution.dry_modulus_patchy(
            modulus, sw=sw, mu_dry=mu, k_liquid=liquid.bulk_modulus, k_gas=gas.bulk_modulus, **rock
        ),
    }
    density = logs["density"] + porosity * (1 - sw) * (liquid.density - gas.density)
    columns: dict[str, Any] = {}
    accepted = {}
    for pattern, frame in frames.items():
        frame = np.where(
            usable & (porosity > 0) & (frame > 0) & (frame <= (1 - porosity) * rock["k_mineral"]), frame, np.nan
        )
        poisson = np.where(p_only, np.nan, elastic.poisson_ratio(frame, mu))
        accepted[pattern] = np.where(
            p_only, np.isfinite(frame), (poisson >= poisson_range[0]) & (poisson <= poisson_range[1])
        )
        columns |= {
            f"k_dry_{pattern}": np.where(p_only, np.nan, frame),
            f"m_dry_{pattern}": frame + 4 / 3 * mu,
            f"poisson_{pattern}": poisson,
            f"vp_brine_{pattern}": np.sqrt(
                (substitution.gassmann(liquid.bulk_modulus, k_dry=frame, **rock) + 4 / 3 * mu) / density
            ),
        }
    uniform, patchy = columns["vp_brine_uniform"], columns["vp_brine_patchy"]
    vp_brine = np.select(
        [accepted["uniform"], accepted["patchy"], np.abs(uniform / patchy - 1) < 1e-6],
        [uniform, patchy, uniform],
        np.nan,
    )
    return dict(sorted(columns.items())) | {
        "pattern": np.array(PATTERNS)[accepted["uniform"] + 2 * accepted["patchy"]],
        "vp_brine": vp_brine,
        "vs_brine": np.where(p_only | np.isnan(vp_brine), np.nan, np.sqrt(mu / density)),
        "density_brine": np.where(np.isnan(vp_brine), np.nan, density),
        "solved": np.isfinite(uniform) | np.isfinite(patchy),
    }


def _conclusion(total: int, patterns: Mapping[str, int], flags: Mapping[str, int]) -> str:
    judged = (
        f"{patterns['uniform']:,} read as uniform, {patterns['patchy']:,} as patchy, "
        f"{patterns['either']:,} as either and {patterns['neither']:,} as neither"
    )
    flagged = listed([f"{count:,} with {flag}" for flag, count in flags.items() if count and flag != "P only"])
    method = f" The P-only method was used at {flags['P only']:,}." * bool(flags["P only"])
    return (
        f"Of {total:,} depths, {judged}." + f" Flagged and left without an answer: {flagged}." * bool(flagged) + method
    )
