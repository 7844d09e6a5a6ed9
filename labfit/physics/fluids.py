"""Pore fluids at a pressure and temperature, by Batzle and Wang (1992).

Their relations are empirical, in MPa, °C and g/cm³. The functions take and return SI, and convert within.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from .types import Real

ZERO_CELSIUS = 273.15  # K
_AIR_MOLAR_MASS = 0.0288  # kg/mol, as the relations round it
_GAS_CONSTANT = 8.31441  # J/(mol K), likewise

# The speed of sound in pure water, in m/s. Row i and column j hold the coefficient of Tⁱ Pʲ, in °C and MPa.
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
    """A fluid's properties at one pressure and temperature.

    Attributes
    ----------
    density : float or array
        Density, in kg/m³.
    bulk_modulus : float or array
        Adiabatic bulk modulus, in Pa.
    """

    density: Real
    bulk_modulus: Real


class PseudoReduced(NamedTuple):
    """A gas's pressure and temperature, each divided by its value at the pseudo-critical point."""

    pressure: Real
    temperature: Real


def brine(pressure: Real, temperature: Real, *, salinity: Real) -> FluidState:
    """Compute the density and bulk modulus of water, or of a sodium chloride brine.

    The density ρ and the speed of sound V are empirical polynomials in pressure, temperature and salinity, and::

        K = ρ V²

    Parameters
    ----------
    pressure : float or array
        Absolute pore pressure, in Pa.
    temperature : float or array
        Temperature, in K.
    salinity : float or array
        Mass fraction of sodium chloride: 0.035 for 35,000 ppm, and 0 for pure water.

    Returns
    -------
    FluidState
        ρ as `density`, in kg/m³, and K as `bulk_modulus`, in Pa.

    Notes
    -----
    The relations are for a liquid without gas, up to 100 MPa, from 0 to 350 °C and up to a salinity of 0.32. This
    function gives no warning beyond that range.

    References
    ----------
    Batzle and Wang (1992), equations 27 to 29, with −820 as the velocity's coefficient of salinity squared.

    Examples
    --------
    A brine of 50,000 ppm at 30 MPa and 80 °C:

    >>> from labfit import physics
    >>> brine = physics.brine(30e6, 353.15, salinity=0.05)
    >>> print(f"{brine.density:.0f} kg/m3, {brine.bulk_modulus / 1e9:.3f} GPa")
    1020 kg/m3, 2.798 GPa
    """
    t, p, s = np.broadcast_arrays(temperature - ZERO_CELSIUS, pressure / 1e6, salinity)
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
    """Compute a brine's viscosity in Pa s, from its temperature in K and its mass fraction of salt (equation 32)."""
    celsius = np.maximum(temperature - ZERO_CELSIUS, 0.0)  # a negative one has no power of 0.8
    decay = (0.42 * (salinity**0.8 - 0.17) ** 2 + 0.045) * celsius**0.8
    return 1e-3 * (0.1 + 0.333 * salinity + (1.65 + 91.9 * salinity**3) * np.exp(-decay))


def dead_oil(pressure: Real, temperature: Real, *, rho_surface: Real) -> FluidState:
    """Compute the density and bulk modulus of an oil that holds no gas.

    With P in MPa, T in °C, densities in g/cm³ and the speed of sound V in m/s::

        ρP = ρ0 + (0.00277 P − 1.71e-7 P³)(ρ0 − 1.15)² + 3.49e-4 P
        ρ = ρP/[0.972 + 3.81e-4 (T + 17.78)^1.175]
        V = 2096 √(ρ0/(2.6 − ρ0)) − 3.7 T + 4.64 P + 0.0115 [4.12 √(1.08/ρ0 − 1) − 1] T P
        K = ρ V²

    Parameters
    ----------
    pressure : float or array
        Absolute pore pressure P, in Pa.
    temperature : float or array
        Temperature T, in K.
    rho_surface : float or array
        Density ρ0 of the oil at 15.6 °C and one atmosphere, in kg/m³. It is 141,500/(API gravity + 131.5).

    Returns
    -------
    FluidState
        ρ as `density`, in kg/m³, and K as `bulk_modulus`, in Pa.

    Notes
    -----
    The relations are for up to 100 MPa and from 0 to 200 °C. This function gives no warning beyond that range. An oil
    denser than 1080 kg/m³ has no V.

    References
    ----------
    Batzle and Wang (1992), equations 18 to 20.

    Examples
    --------
    An oil of 35° API at 30 MPa and 80 °C:

    >>> from labfit import physics
    >>> oil = physics.dead_oil(30e6, 353.15, rho_surface=850)
    >>> print(f"{oil.density:.0f} kg/m3, {oil.bulk_modulus / 1e9:.3f} GPa")
    822 kg/m3, 1.467 GPa
    """
    t = temperature - ZERO_CELSIUS
    p = pressure / 1e6
    rho_0 = rho_surface / 1000
    rho_p = rho_0 + (0.00277 * p - 1.71e-7 * p**3) * (rho_0 - 1.15) ** 2 + 3.49e-4 * p
    density = 1000 * rho_p / (0.972 + 3.81e-4 * (t + 17.78) ** 1.175)
    cross_term = 0.0115 * (4.12 * np.sqrt(1.08 / rho_0 - 1) - 1) * t * p
    velocity = 2096 * np.sqrt(rho_0 / (2.6 - rho_0)) - 3.7 * t + 4.64 * p + cross_term
    return FluidState(density, density * velocity**2)


def api_density(api: Real) -> Real:
    """Convert an oil's API gravity to its surface density, in kg/m³."""
    return 141_500 / (api + 131.5)


def pseudo_reduced(pressure: Real, temperature: Real, gravity: Real) -> PseudoReduced:
    """Divide a pressure in Pa and a temperature in K by the pseudo-critical ones of a gas of this gravity."""
    return PseudoReduced(pressure / 1e6 / (4.892 - 0.4048 * gravity), temperature / (94.72 + 170.75 * gravity))


def hydrocarbon_gas(pressure: Real, temperature: Real, *, gravity: Real) -> FluidState:
    """Compute the density and adiabatic bulk modulus of a natural gas.

    The compressibility factor Z and the ratio of heat capacities γ are empirical functions of the pseudo-reduced
    pressure Pr and temperature Tr. With the gas constant R::

        Pr = P/(4.892 − 0.4048 G) with P in MPa
        Tr = T/(94.72 + 170.75 G)
        ρ = 0.0288 G P/(Z R T)
        K = γ P/(1 − (Pr/Z) ∂Z/∂Pr)

    Parameters
    ----------
    pressure : float or array
        Absolute pore pressure P, in Pa.
    temperature : float or array
        Temperature T, in K.
    gravity : float or array
        Gravity G: the gas's density over that of air, both at the surface. Methane's is 0.55.

    Returns
    -------
    FluidState
        ρ as `density`, in kg/m³, and K as `bulk_modulus`, in Pa.

    Notes
    -----
    The relations are for up to 100 MPa and gravities of 0.55 to 1.8. They fail below Tr = 1, and near the critical
    point, where Pr and Tr are both 1. This function gives no warning of either.

    References
    ----------
    Batzle and Wang (1992), equations 9 to 11; Packwood (1997), equations 3.6 to 3.11.

    Examples
    --------
    A light gas at 30 MPa and 80 °C:

    >>> from labfit import physics
    >>> gas = physics.hydrocarbon_gas(30e6, 353.15, gravity=0.6)
    >>> print(f"{gas.density:.0f} kg/m3, {gas.bulk_modulus / 1e6:.1f} MPa")
    183 kg/m3, 68.5 MPa
    """
    pr, tr = pseudo_reduced(pressure, temperature, gravity)
    # Z = a Pr + (terms in Tr alone) + E, where E decays as exp(−b Pr^1.2).
    a = 0.03 + 0.00527 * (3.5 - tr) ** 3
    b = (0.45 + 8 * (0.56 - 1 / tr) ** 2) / tr
    e = 0.109 * (3.85 - tr) ** 2 * np.exp(-b * pr**1.2)
    z = a * pr + 0.642 * tr - 0.007 * tr**4 - 0.52 + e
    z_slope = a - 1.2 * b * pr**0.2 * e
    gamma = 0.85 + 5.6 / (pr + 2) + 27.1 / (pr + 3.5) ** 2 - 8.7 * np.exp(-0.65 * (pr + 1))
    density = _AIR_MOLAR_MASS * gravity * pressure / (z * _GAS_CONSTANT * temperature)
    return FluidState(density, gamma * pressure / (1 - pr * z_slope / z))
