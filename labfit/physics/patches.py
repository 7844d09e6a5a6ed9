"""How large patches are, and how capillarity makes them, after Knight, Dvorkin and Nur (1998)."""

import numpy as np

from .types import Real

MILLIDARCY = 9.869233e-16  # m²


def diffusivity(
    *, permeability: Real, viscosity: Real, k_fluid: Real, k_dry: Real, k_mineral: Real, porosity: Real
) -> Real:
    """Compute the hydraulic diffusivity, which says how fast pore pressure evens out in a rock.

    The modulus F allows for both the fluid and the pores giving way::

        1/F = 1/Kf + (1 − φ − Kdry/Ks)/(φ Ks)
        D = k F/(η φ)

    Parameters
    ----------
    permeability : float or array
        Permeability k, in m². One millidarcy is 9.869e-16 m².
    viscosity : float or array
        Viscosity η of the pore fluid, in Pa s.
    k_fluid : float or array
        Bulk modulus Kf of the pore fluid, in Pa.
    k_dry, k_mineral : float or array
        Bulk moduli Kdry of the dry frame and Ks of the mineral, in Pa.
    porosity : float or array
        Porosity φ, as a fraction.

    Returns
    -------
    float or array
        Diffusivity D, in m²/s.

    Notes
    -----
    This is the D of Knight, Dvorkin and Nur (1998). Packwood (1997) also uses k Kf/η, which is smaller by about the
    factor φ.

    Examples
    --------
    Water in Fontainebleau sandstone:

    >>> from labfit import physics
    >>> rock = dict(permeability=6.7e-13, k_dry=23.7e9, k_mineral=36.6e9, porosity=0.136)
    >>> print(f"{physics.diffusivity(**rock, viscosity=1e-3, k_fluid=2.25e9):.1f} m2/s")
    10.1 m2/s
    """
    storage = 1 / k_fluid + (1 - porosity - k_dry / k_mineral) / (porosity * k_mineral)
    return permeability / (storage * viscosity * porosity)


def diffusion_length(diffusivity: Real, frequency: Real) -> Real:
    """Compute the distance over which pore pressure evens out in one period of a wave.

    Fluids that are mixed on a much smaller scale act as one fluid::

        L = √(D/f)

    Parameters
    ----------
    diffusivity : float or array
        Hydraulic diffusivity D, in m²/s, as from the function `diffusivity`.
    frequency : float or array
        Frequency f of the wave, in Hz.

    Returns
    -------
    float or array
        Diffusion length L, in m. It gives an order of magnitude.

    References
    ----------
    Packwood (1997).

    Examples
    --------
    Water in Fontainebleau sandstone, at the 10 kHz of a sonic log:

    >>> from labfit import physics
    >>> print(f"{100 * physics.diffusion_length(10.1, 10e3):.1f} cm")
    3.2 cm
    """
    return np.sqrt(diffusivity / frequency)


def patch_window(diffusivity: Real, frequency: Real, vp: Real) -> tuple[Real, Real]:
    """Compute the smallest and the largest region of one fluid that acts on a wave as a patch.

    A patch must be too large for its pressure to even out, and yet small beside the wavelength::

        √(10 D/f) < size < Vp/(10 f)

    Parameters
    ----------
    diffusivity : float or array
        Hydraulic diffusivity D, in m²/s, as from the function `diffusivity`.
    frequency : float or array
        Frequency f of the wave, in Hz.
    vp : float or array
        P-wave velocity Vp, in m/s.

    Returns
    -------
    smallest, largest : float or array
        The two sizes, in m. They give orders of magnitude. Where the first exceeds the second, no size acts as a patch.

    References
    ----------
    Knight, Dvorkin and Nur (1998), equation 13.

    Examples
    --------
    Water in Fontainebleau sandstone, at a seismic frequency:

    >>> from labfit import physics
    >>> smallest, largest = physics.patch_window(10.1, frequency=50, vp=4500)
    >>> print(f"{smallest:.1f} to {largest:.1f} m")
    1.4 to 9.0 m
    """
    wavelength = vp / frequency
    return diffusion_length(10 * diffusivity, frequency), wavelength / 10


def irreducible_saturation(*, porosity: Real, permeability: Real) -> Real:
    """Estimate the water saturation that no capillary pressure can drain.

    The rule is empirical, with k in millidarcies::

        Sirr = 11.59 φ^1.26/k^0.35 − 0.01

    Parameters
    ----------
    porosity : float or array
        Porosity φ, as a fraction.
    permeability : float or array
        Permeability k, in m². The function converts it to millidarcies.

    Returns
    -------
    float or array
        Irreducible saturation Sirr. The rule itself has no bounds, so the result is clipped to lie from 0 to 1.

    References
    ----------
    Knight, Dvorkin and Nur (1998), equation 6.

    Examples
    --------
    Their sand, of 2000 mD:

    >>> from labfit import physics
    >>> print(f"{physics.irreducible_saturation(porosity=0.34, permeability=2000 * 9.869e-16):.2f}")
    0.20
    """
    return np.clip(11.59 * porosity**1.26 / (permeability / MILLIDARCY) ** 0.35 - 0.01, 0.0, 1.0)


def threshold_pressure(permeability: Real) -> Real:
    """Estimate the capillary pressure at which gas first enters a rock that is full of water.

    The rule is empirical, with k in millidarcies and Pt in kPa::

        Pt = 52 k^−0.43

    Parameters
    ----------
    permeability : float or array
        Permeability k, in m². The function converts it to millidarcies.

    Returns
    -------
    float or array
        Threshold pressure Pt, in Pa.

    References
    ----------
    Knight, Dvorkin and Nur (1998), equation 7.

    Examples
    --------
    Their sand, of 2000 mD:

    >>> from labfit import physics
    >>> print(f"{physics.threshold_pressure(2000 * 9.869e-16) / 1e3:.2f} kPa")
    1.98 kPa
    """
    return 52e3 * (permeability / MILLIDARCY) ** -0.43


def capillary_saturation(capillary_pressure: Real, *, threshold: Real, irreducible: Real, exponent: Real = 0.9) -> Real:
    """Compute the water saturation of a rock drained to a capillary pressure, by Brooks and Corey's curve.

    The rock stays full up to the threshold pressure, and above it::

        Sw = Sirr + (1 − Sirr)(Pt/Pc)^λ

    Parameters
    ----------
    capillary_pressure : float or array
        Capillary pressure Pc, the gas's pressure less the water's, in Pa. It must be above zero.
    threshold : float or array
        Threshold pressure Pt, in Pa, as from `threshold_pressure`.
    irreducible : float or array
        Irreducible saturation Sirr, as from `irreducible_saturation`.
    exponent : float or array, default 0.9
        Exponent λ. The larger it is, the faster the rock drains above the threshold.

    Returns
    -------
    float or array
        Water saturation Sw, from Sirr to 1.

    References
    ----------
    Knight, Dvorkin and Nur (1998), equation 5.

    Examples
    --------
    At 10 kPa their sand is mostly drained, while their shaley sand is still full.

    >>> from labfit import physics
    >>> sand = physics.capillary_saturation(10e3, threshold=1.98e3, irreducible=0.198)
    >>> shaley = physics.capillary_saturation(10e3, threshold=14.3e3, irreducible=0.770)
    >>> print(f"{sand:.2f} and {shaley:.2f}")
    0.38 and 1.00
    """
    return irreducible + (1 - irreducible) * np.minimum(threshold / capillary_pressure, 1.0) ** exponent
