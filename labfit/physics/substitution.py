"""Gassmann's equation and its inverses.

For the P-only method (Packwood 1997, eqs 5.17-5.21) pass P-wave moduli for the rock and mineral, and mu_dry = 0.
"""

import numpy as np

from .types import Real


def gassmann(k_fluid: Real, *, k_dry: Real, k_mineral: Real, porosity: Real) -> Real:
    """Ksat = Kdry + α²/((α − φ)/Ks + φ/Kf) with α = 1 − Kdry/Ks, in Pa. Low frequency, one pore pressure."""
    alpha = 1 - k_dry / k_mineral
    return k_dry + alpha**2 / ((alpha - porosity) / k_mineral + porosity / k_fluid)


def dry_modulus_uniform(k_saturated: Real, *, k_fluid: Real, k_mineral: Real, porosity: Real) -> Real:
    """Gassmann solved for Kdry, in Pa. A result outside 0 to (1 − φ) Ks means that no such frame exists."""
    ratio = porosity * k_mineral / k_fluid
    return (k_saturated * (ratio + 1 - porosity) - k_mineral) / (ratio + k_saturated / k_mineral - 1 - porosity)


def dry_modulus_patchy(
    p_modulus: Real, *, sw: Real, mu_dry: Real, k_liquid: Real, k_gas: Real, k_mineral: Real, porosity: Real
) -> Real:
    """Kdry, in Pa, of a rock in liquid and gas patches. Packwood (1997) eq 5.10, with 4μ/3 where it prints μ.

    A result outside 0 to (1 − φ) Ks, or NaN where the quadratic has no real root, means that no such frame exists.
    """
    g, m = 4 / 3 * mu_dry / k_mineral, p_modulus / k_mineral

    def patch(share: Real, k_fluid: Real) -> tuple[Real, Real, Real, Real]:
        stiffness = (1 - porosity) * k_fluid + porosity
        return share * stiffness, share * k_fluid, porosity - (1 + porosity + g) * k_fluid, k_fluid + g * stiffness

    a, b, c, d = patch(sw, k_liquid / k_mineral)
    e, f, q, p = patch(1 - sw, k_gas / k_mineral)
    square = c * q + m * (b * q + c * f)
    linear = p * c + d * q - m * (a * q - b * p - d * f + c * e)
    constant = d * p - m * (a * p + d * e)
    with np.errstate(invalid="ignore", divide="ignore"):
        return k_mineral * (np.sqrt(linear**2 - 4 * square * constant) - linear) / (2 * square)


def porosity_and_saturation(
    rho: Real, resistivity: Real, *, water_resistivity: Real, rho_mineral: Real, rho_liquid: Real, rho_gas: Real
) -> tuple[Real, Real]:
    """φ and Sw from density and Archie's law for sand, φ Sw = √(0.81 Rw/Rt). Packwood (1997) eqs 5.12-5.13."""
    water = water_volume(resistivity, water_resistivity=water_resistivity)
    porosity = (rho_mineral - rho + water * (rho_liquid - rho_gas)) / (rho_mineral - rho_gas)
    return porosity, water / porosity


def water_volume(resistivity: Real, *, water_resistivity: Real) -> Real:
    """φ Sw = √(0.81 Rw/Rt)."""
    return np.sqrt(0.81 * water_resistivity / resistivity)
