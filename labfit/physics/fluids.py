"""Pore fluids at pressure (Pa) and temperature (K), by Batzle and Wang (1992)."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from .types import Real

_WATER_VELOCITY = np.array(
    [
        [1402.85, 1.524, 3.437e-3, -1.197e-5],
        [4.871, -0.0111, 1.739e-4, -1.628e-6],
        [-0.04783, 2.747e-4, -2.135e-6, 1.237e-8],
        [1.487e-4, -6.503e-7, -1.455e-8, 1.327e-10],
        [-2.197e-7, 7.987e-10, 5.230e-11, -4.614e-13],
    ]
)


class FluidState(NamedTuple):
    density: Real
    bulk_modulus: Real


def brine(pressure: Real, temperature: Real, *, salinity: Real) -> FluidState:
    """NaCl brine; `salinity` is a mass fraction. Eqs 27-29, with −820 for the coefficient of salinity squared."""
    t, p, s = np.broadcast_arrays(temperature - 273.15, pressure / 1e6, salinity)
    heating = -80 * t - 3.3 * t**2 + 0.00175 * t**3
    squeezing = 489 * p - 2 * t * p + 0.016 * t**2 * p - 1.3e-5 * t**3 * p - 0.333 * p**2 - 0.002 * t * p**2
    salt = 0.668 + 0.44 * s + 1e-6 * (300 * p - 2400 * p * s + t * (80 + 3 * t - 3300 * s - 13 * p + 47 * p * s))
    density = 1000 * (1 + 1e-6 * (heating + squeezing) + s * salt)
    velocity = (
        polyval2d(t, p, _WATER_VELOCITY)
        + s * (1170 - 9.6 * t + 0.055 * t**2 - 8.5e-5 * t**3 + 2.6 * p - 0.0029 * t * p - 0.0476 * p**2)
        + s**1.5 * (780 - 10 * p + 0.16 * p**2)
        - 820 * s**2
    )
    return FluidState(density, density * velocity**2)


def brine_viscosity(temperature: Real, *, salinity: Real) -> Real:
    """Eq 32, in Pa s."""
    decay = (0.42 * (salinity**0.8 - 0.17) ** 2 + 0.045) * np.maximum(temperature - 273.15, 0.0) ** 0.8
    return 1e-3 * (0.1 + 0.333 * salinity + (1.65 + 91.9 * salinity**3) * np.exp(-decay))


def dead_oil(pressure: Real, temperature: Real, *, rho_surface: Real) -> FluidState:
    """Oil without gas, of density `rho_surface` (kg/m³) at 15.6 °C and one atmosphere. Eqs 18-20."""
    t, p, rho = temperature - 273.15, pressure / 1e6, rho_surface / 1000
    squeezed = rho + (0.00277 * p - 1.71e-7 * p**3) * (rho - 1.15) ** 2 + 3.49e-4 * p
    density = 1000 * squeezed / (0.972 + 3.81e-4 * (t + 17.78) ** 1.175)
    cross_term = 0.0115 * (4.12 * np.sqrt(1.08 / rho - 1) - 1) * t * p
    velocity = 2096 * np.sqrt(rho / (2.6 - rho)) - 3.7 * t + 4.64 * p + cross_term
    return FluidState(density, density * velocity**2)


def api_density(api: Real) -> Real:
    """An oil's surface density, in kg/m³, from its API gravity."""
    return 141_500 / (api + 131.5)


def pseudo_reduced(pressure: Real, temperature: Real, gravity: Real) -> tuple[Real, Real]:
    return pressure / 1e6 / (4.892 - 0.4048 * gravity), temperature / (94.72 + 170.75 * gravity)


def hydrocarbon_gas(pressure: Real, temperature: Real, *, gravity: Real) -> FluidState:
    """Gas whose density relative to air is `gravity`, with its adiabatic modulus. Eqs 9-11."""
    pr, tr = pseudo_reduced(pressure, temperature, gravity)
    a = 0.03 + 0.00527 * (3.5 - tr) ** 3
    b = (0.45 + 8 * (0.56 - 1 / tr) ** 2) / tr
    e = 0.109 * (3.85 - tr) ** 2 * np.exp(-b * pr**1.2)
    z = a * pr + 0.642 * tr - 0.007 * tr**4 - 0.52 + e
    z_slope = a - 1.2 * b * pr**0.2 * e
    gamma = 0.85 + 5.6 / (pr + 2) + 27.1 / (pr + 3.5) ** 2 - 8.7 * np.exp(-0.65 * (pr + 1))
    density = 0.0288 * gravity * pressure / (z * 8.31441 * temperature)
    return FluidState(density, gamma * pressure / (1 - pr * z_slope / z))
