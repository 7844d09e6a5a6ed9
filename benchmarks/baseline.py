"""The script that a researcher would write: the thesis model as a plain numpy function, under lmfit or iminuit."""

import lmfit
import numpy as np

THESIS_SOLID = {
    "ottawa-sand": "raymer",
    "glass-beads-flow": "raymer",
    "boise-sandstone": "raymer",
    "spirit-river": "mineral",
    "sierra-white-granite": "mineral",
}


def thesis_settings(name):
    return {"theory": "geertsma-smit", "solid": THESIS_SOLID[name], "frame": "dry-point", "waves": ["vp"]}


def thesis_vp(sample, solid, inverse_kappa, fraction, onset, end):
    """Vp at the sample's saturations, or None where no frame can exist. Shares no code with labfit."""
    sw, phi = sample.sw, sample.porosity
    ks, mus, rho_s = sample.mineral.bulk_modulus, sample.mineral.shear_modulus, sample.mineral.density
    kl, rho_l, kg, rho_g = (
        sample.liquid.bulk_modulus,
        sample.liquid.density,
        sample.gas.bulk_modulus,
        sample.gas.density,
    )
    phi_c, phi_d = fraction * phi, (1 - fraction) * phi
    rho_f = sw * rho_l + (1 - sw) * rho_g
    rho_b = (1 - phi) * rho_s + phi * rho_f
    rho_e = rho_b - phi_c * rho_f * inverse_kappa
    k_dry = rho_b[0] * (sample.vp[0] ** 2 - 4 / 3 * sample.vs[0] ** 2)
    mu = rho_e[0] * sample.vs[0] ** 2
    if solid == "raymer":
        speed = (1 - phi_d) ** 2 * np.sqrt((ks + 4 / 3 * mus) / rho_s) + phi_d * np.sqrt(kl / rho_l)
        ks = rho_s * speed**2 - 4 / 3 * mus
    if k_dry > (1 - phi_c) * ks:
        return None
    beta = k_dry / ks

    def modulus(k_fluid):
        n = 1 / ((1 - phi_c - beta) / ks + phi_c / k_fluid)
        inertia = phi_c * rho_b * inverse_kappa / rho_f
        return k_dry + 4 / 3 * mu + n * (inertia + (1 - beta) * (1 - beta - 2 * phi_c * inverse_kappa))

    t = np.clip((sw - onset) / max(end - onset, 1e-12), 0, 1)
    compliance = (1 - t) / modulus(1 / (sw / kl + (1 - sw) / kg)) + t / modulus(sw * kl + (1 - sw) * kg)
    return np.sqrt(1 / (compliance * rho_e))


def baseline_rms(sample, solid, method, seed):
    """The Vp RMS that lmfit reaches by 'differential_evolution', or by 'least_squares' from a random sensible start."""
    rng = np.random.default_rng(seed)
    onset, end = np.sort(rng.uniform(0.05, 0.95, 2))
    params = lmfit.Parameters()
    params.add("inverse_kappa", rng.uniform(0.2, 0.95), min=0, max=1)
    params.add("fraction", rng.uniform(0.75, 0.99), min=0.01, max=1)
    params.add("onset", onset, min=0, max=1)
    params.add("end", end, min=0, max=1)

    def residual(params):
        values = params.valuesdict()
        vp = thesis_vp(
            sample, solid, values["inverse_kappa"], values["fraction"], *sorted([values["onset"], values["end"]])
        )
        return np.full(len(sample.sw), 1e4) if vp is None else vp - sample.vp

    options = {"seed": seed} if method == "differential_evolution" else {}
    with np.errstate(all="ignore"):
        result = lmfit.minimize(residual, params, method=method, **options)
    return float(np.sqrt(np.mean(residual(result.params) ** 2)))


def migrad_and_minos(sample, solid, start):
    """The Vp RMS that iminuit reaches, with 95 % intervals, from a start in 1/κ, the fraction and the zone's ends."""

    from iminuit import Minuit  # only here, since the tests use this file without it

    def squares(inverse_kappa, fraction, onset, end):
        vp = thesis_vp(sample, solid, inverse_kappa, fraction, *sorted([onset, end]))
        return 1e8 * len(sample.sw) if vp is None else np.sum((vp - sample.vp) ** 2)

    with np.errstate(all="ignore"):
        minuit = Minuit(squares, *start)
        minuit.limits = [(0, 1), (0.01, 1), (0, 1), (0, 1)]
        minuit.errordef = squares(*start) / (len(sample.sw) - len(start))  # the noise's variance
        minuit.migrad()
        if minuit.valid:  # or MINOS refuses
            minuit.minos(cl=0.95)
    return float(np.sqrt(minuit.fval / len(sample.sw)))
