"""Gassmann's equation, its inverses, and the porosity and saturation that they need from a well log."""

import numpy as np

from .types import Real

_ARCHIE_FACTOR = 0.81  # for sand, with cementation and saturation exponents of 2


def gassmann(k_fluid: Real, *, k_dry: Real, k_mineral: Real, porosity: Real) -> Real:
    """Compute the bulk modulus of a rock that is saturated with a fluid, by Gassmann's equation.

    The fluid stiffens the frame in compression, and leaves its shear modulus as it is::

        α = 1 − Kdry/Ks
        Ksat = Kdry + α²/[(α − φ)/Ks + φ/Kf]

    Parameters
    ----------
    k_fluid : float or array
        Bulk modulus Kf of the pore fluid, in Pa. That of finely mixed fluids is their `reuss` average.
    k_dry, k_mineral : float or array
        Bulk moduli Kdry of the dry frame and Ks of the mineral, in Pa.
    porosity : float or array
        Porosity φ, as a fraction.

    Returns
    -------
    float or array
        Bulk modulus Ksat of the saturated rock, in Pa.

    Notes
    -----
    The rock must be isotropic, and the frequency so low that all pores are at one pressure.

    Where Vs is unknown, pass the P-wave moduli of the frame and the mineral. The result then approximates the
    saturated P-wave modulus. This is the P-only method of Packwood (1997), equations 5.17 to 5.21.

    Examples
    --------
    The sandstone of Knight, Dvorkin and Nur (1998), full of water:

    >>> from labfit import physics
    >>> k_saturated = physics.gassmann(2.25e9, k_dry=15e9, k_mineral=36.6e9, porosity=0.2)
    >>> print(f"{k_saturated / 1e9:.1f} GPa")
    18.5 GPa
    """
    alpha = 1 - k_dry / k_mineral
    return k_dry + alpha**2 / ((alpha - porosity) / k_mineral + porosity / k_fluid)


def dry_modulus_uniform(k_saturated: Real, *, k_fluid: Real, k_mineral: Real, porosity: Real) -> Real:
    """Compute the dry frame's bulk modulus from that of a rock whose fluids are finely mixed.

    This is the inverse of `gassmann`, and makes the same assumptions::

        Kdry = [Ksat (φ Ks/Kf + 1 − φ) − Ks]/[φ Ks/Kf + Ksat/Ks − 1 − φ]

    Parameters
    ----------
    k_saturated : float or array
        Bulk modulus Ksat of the rock with its fluids, in Pa.
    k_fluid : float or array
        Bulk modulus Kf of the pore fluid, in Pa. That of finely mixed fluids is their `reuss` average.
    k_mineral : float or array
        Bulk modulus Ks of the mineral, in Pa.
    porosity : float or array
        Porosity φ, as a fraction.

    Returns
    -------
    float or array
        Bulk modulus Kdry of the dry frame, in Pa. A result outside 0 to (1 − φ) Ks means that no such frame exists.

    Notes
    -----
    For the P-only method of Packwood (1997), pass the P-wave moduli of the rock and the mineral. The result then
    approximates the dry P-wave modulus.

    Examples
    --------
    The example of `gassmann`, in reverse:

    >>> from labfit import physics
    >>> k_dry = physics.dry_modulus_uniform(18.5e9, k_fluid=2.25e9, k_mineral=36.6e9, porosity=0.2)
    >>> print(f"{k_dry / 1e9:.1f} GPa")
    15.0 GPa
    """
    ratio = porosity * k_mineral / k_fluid
    return (k_saturated * (ratio + 1 - porosity) - k_mineral) / (ratio + k_saturated / k_mineral - 1 - porosity)


def dry_modulus_patchy(
    p_modulus: Real, *, sw: Real, mu_dry: Real, k_liquid: Real, k_gas: Real, k_mineral: Real, porosity: Real
) -> Real:
    """Compute the dry frame's bulk modulus from the P-wave modulus of a rock with patches of liquid and of gas.

    With Ksat from `gassmann`, the patches average to an equation that is quadratic in Kdry::

        1/M = Sw/(Ksat(Kl) + 4μ/3) + (1 − Sw)/(Ksat(Kg) + 4μ/3)

    Parameters
    ----------
    p_modulus : float or array
        P-wave modulus M = ρ Vp² of the rock with its fluids, in Pa.
    sw : float or array
        Liquid saturation Sw, as a fraction of the pore volume.
    mu_dry : float or array
        Shear modulus μ = ρ Vs², in Pa. The fluids do not change it.
    k_liquid, k_gas : float or array
        Bulk moduli Kl of the liquid and Kg of the gas, in Pa.
    k_mineral : float or array
        Bulk modulus Ks of the mineral, in Pa.
    porosity : float or array
        Porosity φ, as a fraction.

    Returns
    -------
    float or array
        Bulk modulus Kdry of the dry frame, in Pa. A result outside 0 to (1 − φ) Ks, or NaN where the quadratic has no
        real root, means that no such frame exists.

    Notes
    -----
    The patches' size must lie within `patch_window`.

    For the P-only method, pass the mineral's P-wave modulus as `k_mineral`, and 0 as `mu_dry`. The result then
    approximates the dry P-wave modulus.

    References
    ----------
    Packwood (1997), equation 5.10, with 4μ/3 where it prints μ; for the P-only method, equations 5.17 to 5.21.

    Examples
    --------
    Packwood's Ottawa sand, at a Vp of 1917 m/s and a density of 2030.4 kg/m³:

    >>> from labfit import physics
    >>> sand = dict(mu_dry=1.72e9, k_mineral=38e9, porosity=0.33)
    >>> k_dry = physics.dry_modulus_patchy(2030.4 * 1917**2, sw=0.75, k_liquid=2.55e9, k_gas=0.018e9, **sand)
    >>> print(f"{k_dry / 1e9:.2f} GPa")
    1.75 GPa
    """
    # The letters are Packwood's, with every modulus in units of the mineral's. With x = Kdry/Ks, the liquid patches
    # add (a − b x)/(d + c x) to 1/m, and the gas patches add (e − f x)/(p + q x).
    g = 4 / 3 * mu_dry / k_mineral
    m = p_modulus / k_mineral

    def coefficients(share: Real, k_fluid: Real) -> tuple[Real, Real, Real, Real]:
        stiffness = (1 - porosity) * k_fluid + porosity
        return share * stiffness, share * k_fluid, porosity - (1 + porosity + g) * k_fluid, k_fluid + g * stiffness

    a, b, c, d = coefficients(sw, k_liquid / k_mineral)
    e, f, q, p = coefficients(1 - sw, k_gas / k_mineral)
    quadratic = c * q + m * (b * q + c * f)
    linear = p * c + d * q - m * (a * q - b * p - d * f + c * e)
    constant = d * p - m * (a * p + d * e)
    with np.errstate(invalid="ignore", divide="ignore"):
        return k_mineral * (np.sqrt(linear**2 - 4 * quadratic * constant) - linear) / (2 * quadratic)


def porosity_and_saturation(
    rho: Real, resistivity: Real, *, water_resistivity: Real, rho_mineral: Real, rho_liquid: Real, rho_gas: Real
) -> tuple[Real, Real]:
    """Compute the porosity and water saturation of a sand from its density and resistivity.

    Archie's law gives the water's share W of the rock's volume, and the density then gives the porosity::

        W = φ Sw = √(0.81 Rw/Rt)
        φ = [ρs − ρ + W (ρl − ρg)]/(ρs − ρg)

    Parameters
    ----------
    rho : float or array
        Density ρ of the rock with its fluids, in kg/m³.
    resistivity : float or array
        Resistivity Rt of the rock with its fluids, in ohm m.
    water_resistivity : float or array
        Resistivity Rw of the pore water, in ohm m.
    rho_mineral, rho_liquid, rho_gas : float or array
        Densities ρs of the mineral, ρl of the water and ρg of the gas, in kg/m³.

    Returns
    -------
    porosity, sw : float or array
        φ and Sw, both fractions. Neither is clipped to lie from 0 to 1.

    Notes
    -----
    Archie's law has only the water conduct, so clay makes Sw come out too high.

    References
    ----------
    Packwood (1997), equations 5.12 and 5.13.

    Examples
    --------
    >>> from labfit import physics
    >>> densities = dict(rho_mineral=2643, rho_liquid=1053, rho_gas=122)
    >>> porosity, sw = physics.porosity_and_saturation(1926, 4.39, water_resistivity=0.05, **densities)
    >>> print(f"porosity {porosity:.2f}, Sw {sw:.2f}")
    porosity 0.32, Sw 0.30
    """
    water = water_volume(resistivity, water_resistivity=water_resistivity)
    porosity = (rho_mineral - rho + water * (rho_liquid - rho_gas)) / (rho_mineral - rho_gas)
    return porosity, water / porosity


def water_volume(resistivity: Real, *, water_resistivity: Real) -> Real:
    """Compute the water's share of a sand's volume by Archie's law, φ Sw = √(0.81 Rw/Rt)."""
    return np.sqrt(_ARCHIE_FACTOR * water_resistivity / resistivity)
