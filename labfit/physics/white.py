"""Gas spheres in liquid shells: White (1975), as corrected by Dutta and Odé (1979)."""

import numpy as np

from .substitution import gassmann
from .types import Real


def white_modulus(
    sw: Real,
    *,
    patch_radius: Real,
    frequency: Real,
    k_dry: Real,
    mu_dry: Real,
    k_mineral: Real,
    porosity: Real,
    permeability: Real,
    k_liquid: Real,
    k_gas: Real,
    viscosity_liquid: Real,
    viscosity_gas: Real,
) -> Real:
    """The complex P-wave modulus M, in Pa. Vp = 1/Re √(ρb/M) and 1/Q = Im M/Re M.

    It runs from Gassmann with uniform fluid at low frequency to Gassmann with patches at high frequency.
    The published exponentials overflow, so the shells' impedances are written with tanh.
    """
    sg = np.maximum(1 - sw, 1e-24)  # a shell of finite size at Sw = 1
    i_omega = 2j * np.pi * frequency
    alpha = 1 - k_dry / k_mineral

    def region(k_fluid: Real, viscosity: Real) -> tuple[Real, Real, Real]:
        k = gassmann(k_fluid, k_dry=k_dry, k_mineral=k_mineral, porosity=porosity)
        storage = 1 / ((alpha - porosity) / k_mineral + porosity / k_fluid)
        diffusion_modulus = storage * k_dry / k
        wavenumber = np.sqrt(i_omega * viscosity / (permeability * diffusion_modulus))
        return k, alpha * storage / k, wavenumber * patch_radius

    k1, q1, gas = region(k_gas, viscosity_gas)
    k2, q2, liquid = region(k_liquid, viscosity_liquid)
    shear = 4 * mu_dry
    d = k2 * (3 * k1 + shear) + shear * (k1 - k2) * sg
    k_unrelaxed = d / (3 * k1 + shear - 3 * (k1 - k2) * sg)
    r1_less_r2 = ((k1 - k_dry) * (3 * k2 + shear) - (k2 - k_dry) * (3 * k1 + shear)) / (alpha * d)

    tanh, excess = _tanh_and_excess(gas)
    z1 = viscosity_gas * tanh / excess
    shell = liquid * (1 / np.cbrt(sg) - 1)
    tanh, excess = _tanh_and_excess(shell)
    z2_above, z2_below = viscosity_liquid * (liquid + excess), liquid * (liquid + shell) * tanh + excess
    admittance = permeability / patch_radius * z2_below / (z1 * z2_below + z2_above)

    w = 3 * sg * r1_less_r2 * (q2 - q1) * admittance / (patch_radius * i_omega)
    return k_unrelaxed / (1 - k_unrelaxed * w) + shear / 3


def _tanh_and_excess(x: Real) -> tuple[Real, Real]:
    """tanh x and x − tanh x, the latter by its series where the difference cancels."""
    tanh, square = np.tanh(x), x * x
    series = x * square * (1 / 3 - square * (2 / 15 - square * (17 / 315 - square * 62 / 2835)))
    return tanh, np.where(np.abs(x) < 0.03, series, x - tanh)
