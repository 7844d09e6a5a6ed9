"""The reference values of Knight et al. (1998), Packwood (1997) and Berryman, to their five figures.

Each example in data/worked-examples.yaml has inputs and recomputed values. The function that `cases` registers for it
gets the inputs in SI, and returns labfit's values under the same keys. The keys that both have are compared.
"""

import numpy as np
import pytest
from support import EXAMPLES

import labfit
from labfit import physics
from labfit.analysis import diagnostics
from labfit.physics import elastic, fluids

# The factor to SI of each unit that may end a key.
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
    """Convert each number to SI by the unit that ends its key, and take that unit off the key."""
    converted = {}
    for key, value in values.items():
        unit = next((unit for unit in SI if key.endswith(unit)), "")
        first = value[0] if isinstance(value, list) else value
        if not isinstance(first, str | dict):
            value = np.array(value, float)[()] * SI.get(unit, 1)
        converted[key.removesuffix(unit)] = value
    return converted


def cases(*prefixes):
    """Make a function the check of every example whose name begins with one of the prefixes."""

    def register(check):
        CHECKS.update({name: check for name in EXAMPLES if name.startswith(prefixes)})
        return check

    return register


class Rock:
    """An example's inputs, put through the public physics."""

    def __init__(self, given):
        self.given = given
        self.frame = {"k_dry": given["K_dry"], "k_mineral": given["K_mineral"], "porosity": given["porosity"]}
        self.mu = given["mu"]
        self.fluids = [given["K_liquid"], given["K_gas"]]

    def density(self, sw):
        rho_fluid = physics.voigt([sw, 1 - sw], [self.given["rho_liquid"], self.given["rho_gas"]])
        return physics.bulk_density(self.given["porosity"], self.given["rho_mineral"], rho_fluid)

    def modulus(self, sw, pattern):
        if pattern == "uniform":
            return physics.gassmann(physics.reuss([sw, 1 - sw], self.fluids), **self.frame) + 4 / 3 * self.mu
        return physics.reuss([sw, 1 - sw], [self.modulus(end, "uniform") for end in (1, 0)])

    def layer(self, sw, pattern):
        rho = self.density(sw)
        return physics.Layer(np.sqrt(self.modulus(sw, pattern) / rho), np.sqrt(self.mu / rho), rho)


@cases("knight-uniform", "knight-end-members", "knight-patchy", "knight-lithology")
def knight(given):
    rock, sw = Rock(given), given["Sw"]
    computed = {
        "K_fluid": physics.reuss([sw, 1 - sw], rock.fluids),
        "K_sat": rock.modulus(sw, "uniform") - 4 / 3 * rock.mu,
        "K_wet": rock.modulus(1, "uniform") - 4 / 3 * rock.mu,
        "rho": rock.density(sw),
        "Vp": rock.layer(sw, "uniform").vp,
        "Vp_dry": np.sqrt((given["K_dry"] + 4 / 3 * rock.mu) / rock.density(0)),
        "Vp_wet": rock.layer(1, "uniform").vp,
        "Vp_gas_patches": rock.layer(sw, "patchy").vp,
        "Vp_jump_95_to_100": rock.layer(1, "uniform").vp - rock.layer(0.95, "uniform").vp,
    }
    if "permeability" in given:
        computed["Sw_irreducible"] = physics.irreducible_saturation(
            porosity=given["porosity"], permeability=given["permeability"]
        )
        computed["threshold_pressure"] = physics.threshold_pressure(given["permeability"])
    return computed


@cases("knight-capillary")
def capillary(given):
    def lithology(name, fraction):
        rock = in_si(given[name])
        mineral = {"bulk_modulus": rock["K_mineral"], "density": rock["rho_mineral"]}
        return {
            "fraction": fraction,
            "porosity": rock["porosity"],
            "permeability": rock["permeability"],
            "k_dry": rock["K_dry"],
            "mu_dry": rock["mu"],
            "mineral": mineral,
        }

    study = labfit.run_study(
        {
            "study": "capillary",
            "lithologies": {
                "sand": lithology("sand", given["sand_volume"]),
                "shaley": lithology("shaley", 1 - given["sand_volume"]),
            },
            "liquid": {"bulk_modulus": given["K_liquid"], "density": given["rho_liquid"]},
            "gas": {"bulk_modulus": given["K_gas"], "density": given["rho_gas"]},
            "sw": given["Sw_global"],
        }
    ).to_dict()
    details = study["details"]
    (kink,) = details["kinks"]
    at_kink = np.interp(kink, details["curve"]["sw"], details["curve"]["vp_lower"])
    # The examples write Vp and Sw with capitals.
    computed = {key[0].upper() + key[1:]: column for key, column in study["table"].items()} | study["table"]
    return computed | {"Sw_global_min": details["lowest_sw"], "Sw_global_kink": kink, "Vp_lower_at_kink": at_kink}


@cases("knight-patch-size", "packwood-diffusivity", "packwood-field-patch-size")
def patch_size(given):
    diffusivity = physics.diffusivity(
        permeability=given.get("permeability_m2", given.get("permeability")),
        viscosity=given.get("viscosity_Pa_s", given.get("viscosity")),
        k_fluid=given["K_fluid"],
        k_dry=given["K_dry"],
        k_mineral=given["K_mineral"],
        porosity=given["porosity"],
    )
    length = physics.diffusion_length(diffusivity, given["frequency_Hz"])
    smallest, largest = physics.patch_window(diffusivity, given["frequency_Hz"], given.get("Vp", 2000))
    return {
        "diffusivity_m2_s": diffusivity,
        "length": length,
        "size_min": length,
        "size_min_m": smallest,
        "size_max_m": largest,
    }


@cases("packwood-critical-frequency", "packwood-troll-patch-length")
def simple_diffusion(given):
    """Packwood's simpler D = k Kf/η is ours times the porosity, in a mineral that does not yield."""

    def diffusivity(permeability):
        return 0.5 * physics.diffusivity(
            permeability=permeability,
            viscosity=given["viscosity"],
            k_fluid=given["K_fluid"],
            k_dry=1e12,
            k_mineral=2e12,
            porosity=0.5,
        )

    if "patch_size_m" in given:
        return {"frequency_Hz": diffusivity(given["permeability"]) / given["patch_size_m"] ** 2}
    return {
        f"length_{way}": physics.diffusion_length(diffusivity(given[f"permeability_{way}"]), given["frequency_Hz"])
        for way in ("horizontal", "vertical")
    }


@cases("lambda-triangle", "lambda-saturation")
def lambda_diagrams(given):
    uniform, patchy = (Rock(given).layer(given["Sw"], pattern) for pattern in ("uniform", "patchy"))
    x, y = physics.lambda_ratios(patchy.vp, patchy.vs)
    estimates = diagnostics.model_free(diagnostics.States(given["Sw"], *patchy), patchy.vp, patchy.vs)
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
def slopes(given):
    rocks = [
        Rock(given | {"porosity": phi, "K_dry": (9.3 - 16.5 * phi) * 1e9, "mu": (11.1 - 22.5 * phi) * 1e9})
        for phi in given["porosity"]
    ]
    return {"slope_through_origin": [slope(*rock.layer(given["Sw"], "patchy")[:2]) for rock in rocks]}


@cases("lambda-spirit")
def spirit_lambda(given):
    x, y = physics.lambda_ratios(given["Vp"], given["Vs"])
    computed = {"rho_over_mu": x, "lambda_over_mu": y, "rho_over_lambda": x / y, "mu_over_lambda": 1 / y}
    return computed | {
        "slope_through_origin": slope(given["Vp"], given["Vs"]),
        "negative_lambda_count": (y < 0).sum(),
        "highest_Sw_with_negative_lambda": given["Sw"][y < 0].max(),
    }


def spirit_states(given, rows=slice(None)):
    rho = physics.bulk_density(given["porosity"], given["rho_mineral"], given["Sw"] * given["rho_liquid"])
    return diagnostics.States(*(column[rows] for column in (given["Sw"], given["Vp"], given["Vs"], rho)))


@cases("avo-spirit-river-proxy")
def spirit_proxy(given):
    states = spirit_states(given)
    proxy = 0.9 * elastic.saturation_from_vs(states.vs, vs_dry=states.vs[0], vs_wet=states.vs[-1])
    return {"Sw_proxy": proxy, "mu": states.moduli.shear, "mu_change": diagnostics.shear_change(states).change}


@cases("avo-spirit-river-fluid-line")
def fluid_line(given):
    wet = spirit_states(given, slice(1, None))
    layers = np.array([wet.vp, wet.vs, wet.rho])
    neighbours = physics.intercept_and_gradient(physics.Layer(*layers[:, :-1]), physics.Layer(*layers[:, 1:]))
    from_dry = physics.intercept_and_gradient(spirit_states(given).end(0), physics.Layer(*layers))
    slopes = [
        diagnostics.slope_through_origin(*pair) for pair in (neighbours, from_dry, diagnostics.avo_against_wettest(wet))
    ]
    return {"eqs_4_5": [*slopes, *physics.intercept_and_gradient(wet.end(0), wet.end(-1))]}


@cases("avo-fluid")
def avo(given):
    computed = {}
    for pattern in ("uniform", "patchy"):
        upper, lower = (Rock(given).layer(given[f"Sw_{side}"], pattern) for side in ("upper", "lower"))
        a, b = physics.intercept_and_gradient(upper, lower)
        computed |= {f"A_{pattern}": a, f"B_{pattern}": b, f"B_over_A_{pattern}": b / a}
    return computed | {
        "A": a,
        "B": b,
        "A_plus_B": a + b,
        "A_minus_B": a - b,
        "R_exact_normal_incidence": physics.zoeppritz(upper, lower, 0).real,
    }


@cases("packwood-shuey-sign")
def shuey(given):
    upper, lower = (physics.Layer(*values) for values in zip(given["Vp"], given["Vs"], given["rho"], strict=True))
    angle = np.radians(given["angle"])
    return {"R_shuey": physics.shuey(upper, lower, angle), "R_zoeppritz": physics.zoeppritz(upper, lower, angle).real}


@cases("packwood-backus")
def backus(given):
    return {
        "M_across_layers": physics.reuss(given["volume"], given["M"]),
        "M_along_layers": physics.along_layers(given["volume"], given["M"], given["mu"]),
    }


def three_phase(given, **keys):
    """Run a three-phase study of an example's rock. Returns its table, and that of its chosen points."""
    rock = {
        "porosity": given["porosity"],
        "dry_density": given["rho_dry"],
        "k_dry": given["K_dry"],
        "mu_dry": given["mu"],
        "mineral": {"bulk_modulus": given["K_mineral"]},
    }
    named = {
        "water": "water",
        "oil": {"material": "oil", "api": 15},
        "gas": {"material": "hydrocarbon-gas", "gravity": 1},
    }
    study = labfit.run_study({"study": "three-phase"} | rock | named | keys).to_dict()
    return as_arrays(study["table"]), as_arrays(study["details"]["points"])


def as_arrays(table):
    return {key: np.array(column) for key, column in table.items()}


def fluids_by_phase(given):
    return {
        phase: {"bulk_modulus": k, "density": rho}
        for phase, k, rho in zip(given["phases"], given["K_fluid"], given["rho_fluid"], strict=True)
    }


@cases("packwood-three-phase")
def three_phases(given):
    saturations = dict(zip(given["phases"], given["saturation"], strict=True))
    _, point = three_phase(given, **fluids_by_phase(given), saturations=[saturations])
    moduli = {f"M_{key[3:]}": point["density"] * vp**2 for key, vp in point.items() if key.startswith("vp_")}
    return moduli | {
        "rho": point["density"],
        "Vp_uniform": point["vp_uniform"],
        "Vp_patchy": point["vp_patchy"],
        "Vs": point["vs"],
    }


@cases("packwood-heating", "packwood-steam-flood")
def heating(given):
    apis = np.broadcast_to(given["oil_API"], given["temperature_C"].shape)
    states = {
        f"s{i}": {"temperature": f"{celsius} C", "oil": {"material": "oil", "api": api}}
        for i, (celsius, api) in enumerate(zip(given["temperature_C"], apis, strict=True))
    }
    _, points = three_phase(
        given,
        states=states,
        pore_pressure=given["pressure"],
        saturations=[{"oil": given["oil_saturation"], "gas": given.get("gas_saturation", 0)}],
    )
    vp, change = points["vp_patchy"], points["vp_patchy_change"]
    return {"Vp": vp, "Vp_change": change[1], "Ip_change": points["ip_patchy_change"][1]}


@cases("packwood-pressure")
def pressure(given):
    table, _ = three_phase(
        given, states={f"{p}": {"pore_pressure": p} for p in given["pressure"]}, temperature="20 C", step=0.01
    )
    highest_sw = 1 if "water" in given["phases"] else 0
    rows = table["sw"] <= highest_sw
    return {f"{pattern}_max_Vp_rise": table[f"vp_{pattern}_change"][rows].max() for pattern in ("uniform", "patchy")}


@cases("packwood-fluids", "packwood-gas-depletion", "packwood-troll-gas")
def fluid_states(given):
    state = (given["pressure"], given["temperature_C"] + 273.15)
    gas = physics.hydrocarbon_gas(*state, gravity=given["gas_gravity"])
    brine = physics.brine(*state, salinity=given.get("salinity", 0))
    oil = physics.dead_oil(*state, rho_surface=fluids.api_density(given.get("oil_API", 30)))
    named = {"": gas, "_gas": gas, "_water": brine, "_brine": brine, "_oil": oil, "_dead_oil": oil}
    computed = {}
    for suffix, fluid in named.items():
        computed[f"rho{suffix}"] = fluid.density
        computed[f"K{suffix}"] = fluid.bulk_modulus
    return computed


@cases("packwood-troll-porosity")
def troll(given):
    count = len(given["gas_saturation"])
    cells = {"thickness (m)": [5] * count, "sw_base": [given["Sw"]] * count, "sg_monitor": given["gas_saturation"]}
    study = {
        "study": "time-lapse",
        "cells": cells,
        "porosity": given["porosity"],
        "above": {"vp": 2600, "vs": 1200, "density": 2300},
        "mineral": {"bulk_modulus": given["K_mineral"], "density": given["rho_mineral"]},
        "frame": "porosity, k_dry (GPa), mu_dry (GPa)\n0.23, 5.505, 5.925\n0.35, 3.525, 3.225",
        **fluids_by_phase(given),
    }
    table = labfit.run_study(study).to_frame()
    computed = {"rho": table.density_monitor, "Vs": table.vs_monitor}
    for pattern in ("uniform", "patchy"):
        computed[f"Vp_{pattern}"] = table[f"vp_{pattern}_monitor"]
        computed[f"Ip_change_{pattern}"] = table[f"ip_{pattern}_change"]
    return computed


@cases("packwood-time-lapse-impedance")
def impedance(given):
    """A relative change c in impedance reflects c/(2 + c)."""
    r = physics.zoeppritz(
        physics.Layer(2500, 1200, 2200),
        physics.Layer(2500 * (1 + given["Vp_change"]), 1200, 2200 * (1 + given["rho_change"])),
        0,
    ).real
    return {"Ip_change": 2 * r / (1 - r)}


@cases("packwood-ottawa-forward")
def ottawa_forward(given):
    uniform, patchy = (Rock(given).layer(given["Sw"], pattern) for pattern in ("uniform", "patchy"))
    computed = {
        "rho": patchy.rho,
        "Vp_patchy": patchy.vp,
        "Vp_uniform": uniform.vp,
        "Vs": patchy.vs,
        "M_patchy": patchy.rho * patchy.vp**2,
    }
    return computed | {"poisson_patchy": physics.poisson_ratio(*physics.moduli(*patchy))}


def density_of(given):
    """The density of an example's rock, which need not state its frame."""
    any_frame = {"K_dry": 1e9, "mu": 1e9}
    return Rock(any_frame | given).density(given["Sw"])


def one_depth(given, **curves):
    """Run a well-log study on a log of one row, and return that row's results."""
    log = {"depth (m)": 1, "density": density_of(given), "porosity": given["porosity"], "sw": given["Sw"]} | curves
    study = {
        "study": "well-log",
        "log": {key: [value] for key, value in log.items()},
        "mineral": {"bulk_modulus": given["K_mineral"], "shear_modulus": 44e9, "density": given["rho_mineral"]},
    } | {name: {"bulk_modulus": given[f"K_{name}"], "density": given[f"rho_{name}"]} for name in ("liquid", "gas")}
    return labfit.run_study(study).to_frame().iloc[0]


@cases("packwood-ottawa-inversion")
def ottawa_inversion(given):
    if "Vp" in given:
        row = one_depth(given, vp=given["Vp"], vs=given["Vs"])
    else:
        rho = density_of(given)
        row = one_depth(given, vp=np.sqrt(given["M"] / rho), vs=np.sqrt(given["mu"] / rho))
    assert row.pattern == "patchy"
    dry_density = (1 - given["porosity"]) * given["rho_mineral"]
    computed = {}
    for pattern in ("uniform", "patchy"):
        computed[f"K_dry_{pattern}"] = row[f"k_dry_{pattern}"]
        computed[f"poisson_dry_{pattern}"] = row[f"poisson_{pattern}"]
        computed[f"Vp_dry_{pattern}"] = np.sqrt(row[f"m_dry_{pattern}"] / dry_density)
    return computed


@cases("packwood-ottawa-wrong-pattern")
def wrong_pattern(given):
    layer = Rock(given).layer(given["Sw"], "uniform")
    row = one_depth(given, vp=layer.vp, vs=layer.vs)
    assert row.pattern == "uniform" and np.isnan(row.k_dry_patchy)
    rest = {
        "k_liquid": given["K_liquid"],
        "k_gas": given["K_gas"],
        "k_mineral": given["K_mineral"],
        "porosity": given["porosity"],
    }
    k_dry = physics.dry_modulus_patchy(layer.rho * layer.vp**2, sw=given["Sw"], mu_dry=given["mu"], **rest)
    return {"K_dry_patchy": k_dry, "poisson_dry_patchy": elastic.poisson_ratio(k_dry, given["mu"])}


@cases("packwood-p-only")
def p_only(given):
    rock = Rock(
        given
        | {
            "K_dry": given["K_dry"] + 4 / 3 * given["mu"],
            "K_mineral": given["K_mineral"] + 4 / 3 * given["mu_mineral"],
            "mu": 0,
        }
    )
    computed = {f"M_{pattern}": rock.modulus(given["Sw"], pattern) for pattern in ("uniform", "patchy")}
    for key, source in (("M_dry_round_trip", rock), ("M_dry_from_exact_patchy_M", Rock(given))):
        computed[key] = one_depth(given, vp=source.layer(given["Sw"], "patchy").vp).m_dry_patchy
    return computed


@cases("packwood-mineral-average")
def mineral_average(given):
    shares = [1 - given["clay"], given["clay"]]
    return {
        "K_mineral": physics.hill(shares, [given["K_quartz"], given["K_clay"]]),
        "rho_mineral": physics.voigt(shares, [given["rho_quartz"], given["rho_clay"]]),
    }


@cases("packwood-density-archie")
def archie(given):
    densities = {key: given[key] for key in ("rho_mineral", "rho_liquid", "rho_gas")}
    porosity, sw = physics.porosity_and_saturation(
        given["rho"], given["Rt_ohm_m"], water_resistivity=given["Rw_ohm_m"], **densities
    )
    return {"porosity": porosity, "Sw": sw}


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    expected = in_si(EXAMPLES[name]["recomputed"])
    computed = CHECKS[name](in_si(EXAMPLES[name]["inputs"]))
    compared = expected.keys() & computed.keys()
    assert compared
    for key in compared:
        wanted = expected[key]
        if isinstance(wanted, dict):
            wanted = list(wanted.values())
        np.testing.assert_allclose(np.squeeze(computed[key]), wanted, rtol=6e-5, atol=1e-12, err_msg=key)
