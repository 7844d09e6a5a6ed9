"""Biot's theory at high frequency, as Aljarrah (2009) uses it. `porosity` is the connected porosity throughout."""

import numpy as np

from .elastic import Moduli
from .types import Real


def effective_density(*, rho_bulk: Real, rho_fluid: Real, porosity: Real, kappa: Real) -> Real:
    """ρe = ρb − φc ρf/κ, in kg/m³: the mass that moves with the frame. κ runs from 1 (free) to ∞ (locked)."""
    return rho_bulk - porosity / kappa * rho_fluid


def biot_modulus(
    k_fluid: Real,
    *,
    k_dry: Real,
    mu_dry: Real,
    k_solid: Real,
    porosity: Real,
    rho_bulk: Real,
    rho_fluid: Real,
    kappa: Real,
    geertsma_smit: bool = False,
) -> Real:
    """The P-wave modulus M of Biot's fast wave at high frequency, in Pa, so that Vp = √(M/ρe).

        α = 1 − Kdry/K*,   1/N = (α − φc)/K* + φc/Kf
        Mgs = Kdry + 4μ/3 + N [φc ρb/(κ ρf) + α (α − 2φc/κ)]
        M = Mgs/2 + √(Mgs²/4 − (Kdry + 4μ/3) N φc ρe/(κ ρf))

    With `geertsma_smit` it returns Mgs, which adds the slow wave's modulus to the fast one's.
    At κ = ∞ both are Gassmann's. The frame must satisfy Kdry ≤ (1 − φc) K*.
    """
    alpha = 1 - k_dry / k_solid
    m_dry = k_dry + 4 / 3 * mu_dry
    free = porosity / kappa
    n = 1 / ((alpha - porosity) / k_solid + porosity / k_fluid)
    inertia = free * (rho_bulk / rho_fluid)
    both_waves = m_dry + n * (inertia + alpha * (alpha - 2 * free))
    if geertsma_smit:
        return both_waves
    half = 0.5 * both_waves
    return half + np.sqrt(np.maximum(half * half - m_dry * n * (inertia - free * free), 0.0))


def characteristic_frequency(*, porosity: Real, permeability: Real, viscosity: Real, rho_liquid: Real) -> Real:
    """fc = φ η/(2π ρl k), in Hz. Below it viscosity locks the fluid to the frame."""
    return porosity * viscosity / (2 * np.pi * rho_liquid * permeability)


def solid_raymer(
    disconnected: Real, *, k_mineral: Real, mu_mineral: Real, rho_mineral: Real, k_liquid: Real, rho_liquid: Real
) -> Real:
    """K* = ρs [(1 − φd)² Vm + φd Vl]² − 4μs/3, in Pa: mineral holding liquid-filled pores of porosity φd.

    It turns negative near φd = 0.13 in quartz, where no frame can exist.
    """
    v_mineral = ((k_mineral + 4 / 3 * mu_mineral) / rho_mineral) ** 0.5
    v_liquid = (k_liquid / rho_liquid) ** 0.5
    return rho_mineral * ((1 - disconnected) ** 2 * v_mineral + disconnected * v_liquid) ** 2 - 4 / 3 * mu_mineral


def solid_hashin_shtrikman(disconnected: Real, *, k_mineral: Real, mu_mineral: Real, k_liquid: Real) -> Real:
    """K* = 1/[(1 − φd)/(Ks + z) + φd/(Kl + z)] − z with z = 4μs/3, in Pa: the upper bound for the same solid."""
    z = 4 / 3 * mu_mineral
    return 1 / ((1 - disconnected) / (k_mineral + z) + disconnected / (k_liquid + z)) - z


def wet_frame(crack_fraction: Real, *, k_dry: Real, mu_dry: Real, k_solid: Real, porosity: Real) -> Moduli:
    """The frame with liquid trapped in its cracks (Mavko and Jizba, 1991), in Pa.

    ΔC = c [1/Kdry − 1/((1 − φc) K*)],   1/Kwet = 1/Kdry − ΔC,   1/μwet = 1/μ − 4ΔC/15
    """
    closed = crack_fraction * (1 / k_dry - 1 / ((1 - porosity) * k_solid))
    return Moduli(1 / (1 / k_dry - closed), 1 / (1 / mu_dry - 4 / 15 * closed))
