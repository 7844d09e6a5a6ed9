"""The reference values of Knight et al. (1998), Packwood (1997) and Berryman, to their five figures."""

import numpy as np
import pytest
from support import EXAMPLES

import labfit
from labfit import physics
from labfit.analysis import diagnostics
from labfit.physics import elastic, fluids

SI = {
    "_GPa": 1e9,
    "_g_cm3": 1e3,
    "_km_s": 1e3,
    "_MPa": 1e6,
    "_kPa": 1e3,
    "_mD": 9.869233e-16,
    "_D": 9.869233e-13,
    "_cP": 1e-3,
    "_cm": 0.01,
    "_percent": 0.01,
    "_ppm": 1e-6,
    "_s2_km2": 1e-6,
    "_km2_s2": 1e6,
    "_deg": 1,
    "_frac": 1,
    "_m_s": 1,
}
CHECKS = {}


def in_si(values):
    converted = {}
    for key, value in values.items():
        suffix = next((suffix for suffix in SI if key.endswith(suffix)), "")
        numeric = not isinstance(value, str | dict) and not (isinstance(value, list) and isinstance(value[0], str))
        converted[key.removesuffix(suffix)] = np.array(value, float)[()] * SI.get(suffix, 1) if numeric else value
    return converted


def cases(*prefixes):
    def register(check):
        CHECKS.update({name: check for name in EXAMPLES if name.startswith(prefixes)})
        return check

    return register


class Rock:
    """An example's inputs, put through the public physics."""

    def __init__(self, given):
        self.given = given
        self.frame = {"k_dry": given["K_dry"], "k_mineral": given["K_mineral"], "porosity": given["porosity"]}
        self.mu, self.fluids = given["mu"], [given["K_liquid"], given["K_gas"]]

    def density(self, sw):
        g = self.given
        return physics.bulk_density(
            g["porosity"], g["rho_mineral"], physics.voigt([sw, 1 - sw], [g["rho_liquid"], g["rho_gas"]])
        )

    def modulus(self, sw, pattern):
        if pattern == "uniform":
            return physics.gassmann(physics.reuss([sw, 1 - sw], self.fluids), **self.frame) + 4 / 3 * self.mu
        return physics.reuss([sw, 1 - sw], [self.modulus(end, "uniform") for end in (1, 0)])

    def layer(self, sw, pattern):
        rho = self.density(sw)
        return physics.Layer(np.sqrt(self.modulus(sw, pattern) / rho), np.sqrt(self.mu / rho), rho)


@cases("knight-uniform", "knight-end-members", "knight-patchy", "knight-lithology")
def knight(g):
    rock, sw = Rock(g), g["Sw"]
    found = {
        "K_fluid": physics.reuss([sw, 1 - sw], rock.fluids),
        "K_sat": rock.modulus(sw, "uniform") - 4 / 3 * rock.mu,
        "K_wet": rock.modulus(1, "uniform") - 4 / 3 * rock.mu,
        "rho": rock.density(sw),
        "Vp": rock.layer(sw, "uniform").vp,
        "Vp_dry": np.sqrt((g["K_dry"] + 4 / 3 * rock.mu) / rock.density(0)),
        "Vp_wet": rock.layer(1, "uniform").vp,
        "Vp_gas_patches": rock.layer(sw, "patchy").vp,
        "Vp_jump_95_to_100": rock.layer(1, "uniform").vp - rock.layer(0.95, "uniform").vp,
    }
    if "permeability" in g:
        found["Sw_irreducible"] = physics.irreducible_saturation(porosity=g["porosity"], permeability=g["permeability"])
        found["threshold_pressure"] = physics.threshold_pressure(g["permeability"])
    return found


@cases("knight-capillary")
def capillary(g):
    def lithology(name, fraction):
        own = in_si(g[name])
        mineral = {"bulk_modulus": own["K_mineral"], "density": own["rho_mineral"]}
        return {
            "fraction": fraction,
            "porosity": own["porosity"],
            "permeability": own["permeability"],
            "k_dry": own["K_dry"],
            "mu_dry": own["mu"],
            "mineral": mineral,
        }

    study = labfit.run_study(
        {
            "study": "capillary",
            "lithologies": {
                "sand": lithology("sand", g["sand_volume"]),
                "shaley": lithology("shaley", 1 - g["sand_volume"]),
            },
            "liquid": {"bulk_modulus": g["K_liquid"], "density": g["rho_liquid"]},
            "gas": {"bulk_modulus": g["K_gas"], "density": g["rho_gas"]},
            "sw": g["Sw_global"],
        }
    ).to_dict()
    details, (kink,) = study["details"], study["details"]["kinks"]
    at_kink = np.interp(kink, details["curve"]["sw"], details["curve"]["vp_lower"])
    found = {key[0].upper() + key[1:]: column for key, column in study["table"].items()} | study["table"]
    return found | {"Sw_global_min": details["lowest_sw"], "Sw_global_kink": kink, "Vp_lower_at_kink": at_kink}


@cases("knight-patch-size", "packwood-diffusivity", "packwood-field-patch-size")
def patch_size(g):
    d = physics.diffusivity(
        permeability=g.get("permeability_m2", g.get("permeability")),
        viscosity=g.get("viscosity_Pa_s", g.get("viscosity")),
        k_fluid=g["K_fluid"],
        k_dry=g["K_dry"],
        k_mineral=g["K_mineral"],
        porosity=g["porosity"],
    )
    length = physics.diffusion_length(d, g["frequency_Hz"])
    smallest, largest = physics.patch_window(d, g["frequency_Hz"], g.get("Vp", 2000))
    return {"diffusivity_m2_s": d, "length": length, "size_min": length, "size_min_m": smallest, "size_max_m": largest}


@cases("packwood-critical-frequency", "packwood-troll-patch-length")
def simple_diffusion(g):
    """Packwood's simpler D = k Kf/η is ours times the porosity, in a mineral that does not yield."""

    def d(permeability):
        return 0.5 * physics.diffusivity(
            permeability=permeability,
            viscosity=g["viscosity"],
            k_fluid=g["K_fluid"],
            k_dry=1e12,
            k_mineral=2e12,
            porosity=0.5,
        )

    if "patch_size_m" in g:
        return {"frequency_Hz": d(g["permeability"]) / g["patch_size_m"] ** 2}
    return {
        f"length_{way}": physics.diffusion_length(d(g[f"permeability_{way}"]), g["frequency_Hz"])
        for way in ("horizontal", "vertical")
    }


@cases("lambda-triangle", "lambda-saturation")
def lambda_diagrams(g):
    uniform, patchy = (Rock(g).layer(g["Sw"], pattern) for pattern in ("uniform", "patchy"))
    x, y = physics.lambda_ratios(patchy.vp, patchy.vs)
    estimates = diagnostics.model_free(diagnostics.States(g["Sw"], *patchy), patchy.vp, patchy.vs)
    return {
        "rho_over_mu": x,
        "lambda_over_mu_uniform": physics.lambda_ratios(uniform.vp, uniform.vs).lambda_over_mu,
        "lambda_over_mu_patchy": y,
        "rho_over_lambda_patchy": x / y,
        "mu_over_lambda_patchy": 1 / y,
        "Sw_from_rho_over_mu": estimates["vs"].value,
        "Sw_from_hill_inverse": estimates["patchy"].value,
    }


def slope(vp, vs):
    x, y = physics.lambda_ratios(vp, vs)
    return diagnostics.slope_through_origin(x / y, 1 / y)


@cases("lambda-slope-porosity")
def slopes(g):
    rocks = [
        Rock(g | {"porosity": phi, "K_dry": (9.3 - 16.5 * phi) * 1e9, "mu": (11.1 - 22.5 * phi) * 1e9})
        for phi in g["porosity"]
    ]
    return {"slope_through_origin": [slope(*rock.layer(g["Sw"], "patchy")[:2]) for rock in rocks]}


@cases("lambda-spirit")
def spirit_lambda(g):
    x, y = physics.lambda_ratios(g["Vp"], g["Vs"])
    found = {"rho_over_mu": x, "lambda_over_mu": y, "rho_over_lambda": x / y, "mu_over_lambda": 1 / y}
    return found | {
        "slope_through_origin": slope(g["Vp"], g["Vs"]),
        "negative_lambda_count": (y < 0).sum(),
        "highest_Sw_with_negative_lambda": g["Sw"][y < 0].max(),
    }


def spirit_states(g, rows=slice(None)):
    rho = physics.bulk_density(g["porosity"], g["rho_mineral"], g["Sw"] * g["rho_liquid"])
    return diagnostics.States(*(column[rows] for column in (g["Sw"], g["Vp"], g["Vs"], rho)))


@cases("avo-spirit-river-proxy")
def spirit_proxy(g):
    states = spirit_states(g)
    proxy = 0.9 * elastic.saturation_from_vs(states.vs, vs_dry=states.vs[0], vs_wet=states.vs[-1])
    return {"Sw_proxy": proxy, "mu": states.moduli.shear, "mu_change": diagnostics.shear_change(states).change}


@cases("avo-spirit-river-fluid-line")
def fluid_line(g):
    wet = spirit_states(g, slice(1, None))
    layers = np.array([wet.vp, wet.vs, wet.rho])
    neighbours = physics.intercept_and_gradient(physics.Layer(*layers[:, :-1]), physics.Layer(*layers[:, 1:]))
    from_dry = physics.intercept_and_gradient(spirit_states(g).end(0), physics.Layer(*layers))
    slopes = [
        diagnostics.slope_through_origin(*pair) for pair in (neighbours, from_dry, diagnostics.avo_against_wettest(wet))
    ]
    return {"eqs_4_5": [*slopes, *physics.intercept_and_gradient(wet.end(0), wet.end(-1))]}


@cases("avo-fluid")
def avo(g):
    found = {}
    for pattern in ("uniform", "patchy"):
        upper, lower = (Rock(g).layer(g[f"Sw_{side}"], pattern) for side in ("upper", "lower"))
        a, b = physics.intercept_and_gradient(upper, lower)
        found |= {f"A_{pattern}": a, f"B_{pattern}": b, f"B_over_A_{pattern}": b / a}
    return found | {
        "A": a,
        "B": b,
        "A_plus_B": a + b,
        "A_minus_B": a - b,
        "R_exact_normal_incidence": physics.zoeppritz(upper, lower, 0).real,
    }


@cases("packwood-shuey-sign")
def shuey(g):
    upper, lower = (physics.Layer(*own) for own in zip(g["Vp"], g["Vs"], g["rho"], strict=True))
    angle = np.radians(g["angle"])
    return {"R_shuey": physics.shuey(upper, lower, angle), "R_zoeppritz": physics.zoeppritz(upper, lower, angle).real}


@cases("packwood-backus")
def backus(g):
    return {
        "M_across_layers": physics.reuss(g["volume"], g["M"]),
        "M_along_layers": physics.along_layers(g["volume"], g["M"], g["mu"]),
    }


def three_phase(g, **keys):
    rock = {
        "porosity": g["porosity"],
        "dry_density": g["rho_dry"],
        "k_dry": g["K_dry"],
        "mu_dry": g["mu"],
        "mineral": {"bulk_modulus": g["K_mineral"]},
    }
    named = {
        "water": "water",
        "oil": {"material": "oil", "api": 15},
        "gas": {"material": "hydrocarbon-gas", "gravity": 1},
    }
    study = labfit.run_study({"study": "three-phase"} | rock | named | keys).to_dict()
    return (
        {key: np.array(column) for key, column in table.items()}
        for table in (study["table"], study["details"]["points"])
    )


@cases("packwood-three-phase")
def three_phases(g):
    given = {
        phase: {"bulk_modulus": k, "density": rho}
        for phase, k, rho in zip(g["phases"], g["K_fluid"], g["rho_fluid"], strict=True)
    }
    _, point = three_phase(g, **given, saturations=[dict(zip(g["phases"], g["saturation"], strict=True))])
    moduli = {f"M_{key[3:]}": point["density"] * vp**2 for key, vp in point.items() if key.startswith("vp_")}
    return moduli | {
        "rho": point["density"],
        "Vp_uniform": point["vp_uniform"],
        "Vp_patchy": point["vp_patchy"],
        "Vs": point["vs"],
    }


@cases("packwood-heating", "packwood-steam-flood")
def heating(g):
    apis = g["oil_API"] + 0 * g["temperature_C"]
    states = {
        f"s{i}": {"temperature": f"{t} C", "oil": {"material": "oil", "api": api}}
        for i, (t, api) in enumerate(zip(g["temperature_C"], apis, strict=True))
    }
    _, points = three_phase(
        g,
        states=states,
        pore_pressure=g["pressure"],
        saturations=[{"oil": g["oil_saturation"], "gas": g.get("gas_saturation", 0)}],
    )
    vp, change = points["vp_patchy"], points["vp_patchy_change"]
    return {"Vp": vp, "Vp_change": change[1], "Ip_change": points["ip_patchy_change"][1]}


@cases("packwood-pressure")
def pressure(g):
    table, _ = three_phase(
        g, states={f"{p}": {"pore_pressure": p} for p in g["pressure"]}, temperature="20 C", step=0.01
    )
    rows = table["sw"] <= ("water" in g["phases"])
    return {f"{pattern}_max_Vp_rise": table[f"vp_{pattern}_change"][rows].max() for pattern in ("uniform", "patchy")}


@cases("packwood-fluids", "packwood-gas-depletion", "packwood-troll-gas")
def fluid_states(g):
    state = (g["pressure"], g["temperature_C"] + 273.15)
    gas, brine = (
        physics.hydrocarbon_gas(*state, gravity=g["gas_gravity"]),
        physics.brine(*state, salinity=g.get("salinity", 0)),
    )
    oil = physics.dead_oil(*state, rho_surface=fluids.api_density(g.get("oil_API", 30)))
    named = {"": gas, "_gas": gas, "_water": brine, "_brine": brine, "_oil": oil, "_dead_oil": oil}
    return {
        f"{symbol}{name}": value
        for name, fluid in named.items()
        for symbol, value in zip(("rho", "K"), fluid, strict=True)
    }


@cases("packwood-troll-porosity")
def troll(g):
    count = len(g["gas_saturation"])
    cells = {"thickness (m)": [5] * count, "sw_base": [g["Sw"]] * count, "sg_monitor": g["gas_saturation"]}
    study = {
        "study": "time-lapse",
        "cells": cells,
        "porosity": g["porosity"],
        "above": {"vp": 2600, "vs": 1200, "density": 2300},
        "mineral": {"bulk_modulus": g["K_mineral"], "density": g["rho_mineral"]},
        "frame": "porosity, k_dry (GPa), mu_dry (GPa)\n0.23, 5.505, 5.925\n0.35, 3.525, 3.225",
    } | {
        phase: {"bulk_modulus": k, "density": rho}
        for phase, k, rho in zip(g["phases"], g["K_fluid"], g["rho_fluid"], strict=True)
    }
    table = labfit.run_study(study).to_frame()
    found = {"rho": table.density_monitor, "Vs": table.vs_monitor}
    return found | {
        key: table[column]
        for p in ("uniform", "patchy")
        for key, column in ((f"Vp_{p}", f"vp_{p}_monitor"), (f"Ip_change_{p}", f"ip_{p}_change"))
    }


@cases("packwood-time-lapse-impedance")
def impedance(g):
    """A relative change c in impedance reflects c/(2 + c)."""
    r = physics.zoeppritz(
        physics.Layer(2500, 1200, 2200),
        physics.Layer(2500 * (1 + g["Vp_change"]), 1200, 2200 * (1 + g["rho_change"])),
        0,
    ).real
    return {"Ip_change": 2 * r / (1 - r)}


@cases("packwood-ottawa-forward")
def ottawa_forward(g):
    uniform, patchy = (Rock(g).layer(g["Sw"], pattern) for pattern in ("uniform", "patchy"))
    found = {
        "rho": patchy.rho,
        "Vp_patchy": patchy.vp,
        "Vp_uniform": uniform.vp,
        "Vs": patchy.vs,
        "M_patchy": patchy.rho * patchy.vp**2,
    }
    return found | {"poisson_patchy": physics.poisson_ratio(*physics.moduli(*patchy))}


def one_depth(g, **curves):
    rock = Rock({"K_dry": 1e9, "mu": 1e9} | g)
    log = {"depth (m)": 1, "density": rock.density(g["Sw"]), "porosity": g["porosity"], "sw": g["Sw"]} | curves
    study = {
        "study": "well-log",
        "log": {key: [value] for key, value in log.items()},
        "mineral": {"bulk_modulus": g["K_mineral"], "shear_modulus": 44e9, "density": g["rho_mineral"]},
    } | {name: {"bulk_modulus": g[f"K_{name}"], "density": g[f"rho_{name}"]} for name in ("liquid", "gas")}
    return labfit.run_study(study).to_frame().iloc[0]


@cases("packwood-ottawa-inversion")
def ottawa_inversion(g):
    rho = Rock({"K_dry": 1e9, "mu": 1e9} | g).density(g["Sw"])
    row = one_depth(g, vp=g.get("Vp") or np.sqrt(g["M"] / rho), vs=g.get("Vs") or np.sqrt(g["mu"] / rho))
    assert row.pattern == "patchy"
    dry_density = (1 - g["porosity"]) * g["rho_mineral"]
    return {
        key: value
        for p in ("uniform", "patchy")
        for key, value in (
            (f"K_dry_{p}", row[f"k_dry_{p}"]),
            (f"poisson_dry_{p}", row[f"poisson_{p}"]),
            (f"Vp_dry_{p}", np.sqrt(row[f"m_dry_{p}"] / dry_density)),
        )
    }


@cases("packwood-ottawa-wrong-pattern")
def wrong_pattern(g):
    layer = Rock(g).layer(g["Sw"], "uniform")
    row = one_depth(g, vp=layer.vp, vs=layer.vs)
    assert row.pattern == "uniform" and np.isnan(row.k_dry_patchy)
    rest = {"k_liquid": g["K_liquid"], "k_gas": g["K_gas"], "k_mineral": g["K_mineral"], "porosity": g["porosity"]}
    k_dry = physics.dry_modulus_patchy(layer.rho * layer.vp**2, sw=g["Sw"], mu_dry=g["mu"], **rest)
    return {"K_dry_patchy": k_dry, "poisson_dry_patchy": elastic.poisson_ratio(k_dry, g["mu"])}


@cases("packwood-p-only")
def p_only(g):
    rock = Rock(
        g | {"K_dry": g["K_dry"] + 4 / 3 * g["mu"], "K_mineral": g["K_mineral"] + 4 / 3 * g["mu_mineral"], "mu": 0}
    )
    found = {f"M_{pattern}": rock.modulus(g["Sw"], pattern) for pattern in ("uniform", "patchy")}
    for key, source in (("M_dry_round_trip", rock), ("M_dry_from_exact_patchy_M", Rock(g))):
        found[key] = one_depth(g, vp=source.layer(g["Sw"], "patchy").vp).m_dry_patchy
    return found


@cases("packwood-mineral-average")
def mineral_average(g):
    shares = [1 - g["clay"], g["clay"]]
    return {
        "K_mineral": physics.hill(shares, [g["K_quartz"], g["K_clay"]]),
        "rho_mineral": physics.voigt(shares, [g["rho_quartz"], g["rho_clay"]]),
    }


@cases("packwood-density-archie")
def archie(g):
    densities = {key: g[key] for key in ("rho_mineral", "rho_liquid", "rho_gas")}
    return dict(
        zip(
            ("porosity", "Sw"),
            physics.porosity_and_saturation(g["rho"], g["Rt_ohm_m"], water_resistivity=g["Rw_ohm_m"], **densities),
            strict=True,
        )
    )


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    expected, found = in_si(EXAMPLES[name]["recomputed"]), CHECKS[name](in_si(EXAMPLES[name]["inputs"]))
    compared = expected.keys() & found.keys()
    assert compared
    for key in compared:
        wanted = list(expected[key].values()) if isinstance(expected[key], dict) else expected[key]
        np.testing.assert_allclose(np.squeeze(found[key]), wanted, rtol=6e-5, atol=1e-12, err_msg=key)
