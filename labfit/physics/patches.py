"""How large patches are, and how capillarity makes them. Knight, Dvorkin and Nur (1998)."""

import numpy as np

from .types import Real

MILLIDARCY = 9.869233e-16


def diffusivity(
    *, permeability: Real, viscosity: Real, k_fluid: Real, k_dry: Real, k_mineral: Real, porosity: Real
) -> Real:
    """D = k F/(η φ) with 1/F = 1/Kf + (1 − φ − Kdry/Ks)/(φ Ks), in m²/s."""
    storage = 1 / k_fluid + (1 - porosity - k_dry / k_mineral) / (porosity * k_mineral)
    return permeability / (storage * viscosity * porosity)


def diffusion_length(diffusivity: Real, frequency: Real) -> Real:
    """√(D/f), in m: how far pore pressure evens out in one period."""
    return np.sqrt(diffusivity / frequency)


def patch_window(diffusivity: Real, frequency: Real, vp: Real) -> tuple[Real, Real]:
    """The smallest and largest patch that acts as one, in m: √(10 D/f) and a tenth of a wavelength. Eq 13.

    An order-of-magnitude rule. The window is empty where the first exceeds the second.
    """
    return diffusion_length(10 * diffusivity, frequency), vp / frequency / 10


def irreducible_saturation(*, porosity: Real, permeability: Real) -> Real:
    """Sirr = 11.59 φ^1.26/k^0.35 − 0.01 with k in mD, kept between 0 and 1. Eq 6; `permeability` is in m²."""
    return np.clip(11.59 * porosity**1.26 / (permeability / MILLIDARCY) ** 0.35 - 0.01, 0.0, 1.0)


def threshold_pressure(permeability: Real) -> Real:
    """Pt = 52 k^−0.43 kPa with k in mD, returned in Pa. Eq 7; `permeability` is in m²."""
    return 52e3 * (permeability / MILLIDARCY) ** -0.43


def capillary_saturation(capillary_pressure: Real, *, threshold: Real, irreducible: Real, exponent: Real = 0.9) -> Real:
    """Brooks and Corey's Sw = Sirr + (1 − Sirr)(Pt/Pc)^0.9, and 1 below the threshold. Eq 5; pressures in Pa."""
    return irreducible + (1 - irreducible) * np.minimum(threshold / capillary_pressure, 1.0) ** exponent
