"""Moduli, densities and velocities of an isotropic rock."""

import math
from typing import NamedTuple

from .types import Real

LEAST_VP_OVER_VS = math.sqrt(4 / 3)  # below it the bulk modulus is negative


class Moduli(NamedTuple):
    bulk: Real
    shear: Real


class LambdaRatios(NamedTuple):
    rho_over_mu: Real
    lambda_over_mu: Real


def moduli(vp: Real, vs: Real, rho: Real) -> Moduli:
    """K = ρ (Vp² − 4Vs²/3) and μ = ρ Vs², in Pa, from m/s and kg/m³."""
    return Moduli(rho * (vp**2 - 4 / 3 * vs**2), rho * vs**2)


def poisson_ratio(k_dry: Real, mu_dry: Real) -> Real:
    """ν = (3K − 2μ)/(6K + 2μ). Packwood (1997) eq 5.11."""
    return (3 * k_dry - 2 * mu_dry) / (6 * k_dry + 2 * mu_dry)


def shear_over_bulk(poisson: Real) -> Real:
    """μ/K at a given Poisson's ratio."""
    return 1.5 * (1 - 2 * poisson) / (1 + poisson)


def bulk_density(porosity: Real, rho_mineral: Real, rho_fluid: Real) -> Real:
    """ρb = (1 − φ) ρs + φ ρf, in kg/m³, with the total porosity."""
    return (1 - porosity) * rho_mineral + porosity * rho_fluid


def lambda_ratios(vp: Real, vs: Real) -> LambdaRatios:
    """ρ/μ = 1/Vs² (s²/m²) and λ/μ = (Vp/Vs)² − 2: the axes of Berryman, Berge and Bonner's first diagram."""
    return LambdaRatios(1 / vs**2, (vp / vs) ** 2 - 2)


def saturation_from_vs(vs: Real, *, vs_dry: Real, vs_wet: Real) -> Real:
    """Position of 1/Vs² between its two end states, which is Sw for any pattern if μ is constant.

    Berryman's AVO tutorial, eq 25. Not clipped: a value outside 0 to 1 shows that the assumption fails.
    """
    return (vs**-2.0 - vs_dry**-2.0) / (vs_wet**-2.0 - vs_dry**-2.0)


def saturation_from_ratio(ratio: Real, *, ratio_dry: Real, ratio_wet: Real) -> Real:
    """Position of (Vs/Vp)² between its end states, which is Sw for patches if μ is constant. `ratio` is Vp/Vs."""
    return saturation_from_vs(ratio, vs_dry=ratio_dry, vs_wet=ratio_wet)
