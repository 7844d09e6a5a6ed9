"""P-wave reflection at one interface. Angles are in radians."""

from typing import NamedTuple

import numpy as np

from .types import Complex, Real


class Layer(NamedTuple):
    """An isotropic elastic solid on one side of an interface.

    Its members may be arrays, for many interfaces at once. They are not checked.

    Attributes
    ----------
    vp, vs : float or array
        P- and S-wave velocities, in m/s.
    rho : float or array
        Density, in kg/m³.

    Examples
    --------
    >>> from labfit import physics
    >>> shale = physics.Layer(vp=2400, vs=1100, rho=2250)
    >>> print(f"{physics.moduli(*shale).shear / 1e9:.2f} GPa")
    2.72 GPa
    """

    vp: Real
    vs: Real
    rho: Real


def intercept_and_gradient(upper: Layer, lower: Layer) -> tuple[Real, Real]:
    """Compute the AVO intercept and gradient of an interface.

    With d(x) for the lower layer's x less the upper's, over their mean, and Vs/Vp for the ratio of the means::

        R = A + B sin²θ
        A = d(Vp)/2 + d(ρ)/2
        B = d(Vp)/2 − 4 (Vs/Vp)² [d(Vs) + d(ρ)/2]

    Parameters
    ----------
    upper, lower : Layer
        The layer that the wave comes from, and the one beyond the interface, in m/s and kg/m³.

    Returns
    -------
    intercept, gradient : float or array
        A and B, both pure numbers. They hold for weak contrasts and small angles of incidence θ.

    References
    ----------
    Berryman's AVO tutorial, equations 4 and 5.

    Examples
    --------
    >>> from labfit import physics
    >>> shale = physics.Layer(vp=2400, vs=1100, rho=2250)
    >>> sand = physics.Layer(vp=2300, vs=1100, rho=2170)
    >>> intercept, gradient = physics.intercept_and_gradient(shale, sand)
    >>> print(f"A {intercept:.4f}, B {gradient:.4f}")
    A -0.0394, B -0.0054
    """
    d_vp, d_vs, d_rho = (_contrast(above, below) for above, below in zip(upper, lower, strict=True))
    vs_over_vp = (upper.vs + lower.vs) / (upper.vp + lower.vp)
    intercept = (d_vp + d_rho) / 2
    gradient = d_vp / 2 - 4 * vs_over_vp**2 * (d_vs + d_rho / 2)
    return intercept, gradient


def shuey(upper: Layer, lower: Layer, angle: Real) -> Real:
    """Approximate the P-wave reflection coefficient of an interface by Shuey's three terms.

    With d(x) for the lower layer's x less the upper's, over their mean, and ν for the mean of their Poisson's ratios,
    which differ by Δν::

        A = d(Vp)/2 + d(ρ)/2
        B = d(Vp)/2 − 2 [A + d(Vp)/2] (1 − 2ν)/(1 − ν) + Δν/(1 − ν)²
        R = A + B sin²θ + (d(Vp)/2)(tan²θ − sin²θ)

    Parameters
    ----------
    upper, lower : Layer
        The layer that the wave comes from, and the one beyond the interface, in m/s and kg/m³.
    angle : float or array
        Angle of incidence θ, from the normal, in radians.

    Returns
    -------
    float or array
        Reflection coefficient R, as a ratio of amplitudes. It holds for weak contrasts, well short of the critical
        angle; `zoeppritz` is exact.

    References
    ----------
    Packwood (1997), equations 4.8 to 4.10, with a plus for the misprinted minus in the denominator of 4.10.

    Examples
    --------
    >>> import numpy as np
    >>> from labfit import physics
    >>> shale = physics.Layer(vp=2400, vs=1100, rho=2250)
    >>> sand = physics.Layer(vp=2300, vs=1100, rho=2170)
    >>> coefficients = physics.shuey(shale, sand, np.radians([0, 15, 30]))
    >>> print(", ".join(f"{r:.4f}" for r in coefficients))
    -0.0394, -0.0398, -0.0425
    """
    poisson_upper, poisson_lower = _poisson_ratio(upper), _poisson_ratio(lower)
    poisson = (poisson_upper + poisson_lower) / 2
    half_d_vp = _contrast(upper.vp, lower.vp) / 2
    intercept = half_d_vp + _contrast(upper.rho, lower.rho) / 2
    gradient = (
        half_d_vp
        - 2 * (intercept + half_d_vp) * (1 - 2 * poisson) / (1 - poisson)
        + (poisson_lower - poisson_upper) / (1 - poisson) ** 2
    )
    sine_squared = np.sin(angle) ** 2
    return intercept + gradient * sine_squared + half_d_vp * (np.tan(angle) ** 2 - sine_squared)


def zoeppritz(upper: Layer, lower: Layer, angle: Real) -> Complex:
    """Compute the exact reflection coefficient of a plane P wave at the interface between two solids.

    Layer 1 is the upper. The horizontal slowness is p = sin θ/Vp1, and a wave of velocity V has the vertical slowness
    q = √(1/V² − p²). Zoeppritz's equations then solve to::

        d = 2 (ρ2 Vs2² − ρ1 Vs1²)
        a = ρ2 − ρ1 − d p²,   b = ρ2 − d p²,   c = ρ1 + d p²
        F = b qs1 + c qs2,    H = a − d qp2 qs1
        R = [(b qp1 − c qp2) F − (a + d qp1 qs2) H p²]/[(b qp1 + c qp2) F + (a − d qp1 qs2) H p²]

    Parameters
    ----------
    upper, lower : Layer
        The layer that the wave comes from, and the one beyond the interface, in m/s and kg/m³. Neither may be a fluid:
        each needs a Vs above zero.
    angle : float or array
        Angle of incidence θ, from the normal, in radians.

    Returns
    -------
    complex or array
        Reflection coefficient R, as a ratio of amplitudes. Its imaginary part is zero short of the critical angle.

    Examples
    --------
    At normal incidence R is the difference of the impedances over their sum, here −409/10391.

    >>> import numpy as np
    >>> from labfit import physics
    >>> shale = physics.Layer(vp=2400, vs=1100, rho=2250)
    >>> sand = physics.Layer(vp=2300, vs=1100, rho=2170)
    >>> coefficients = physics.zoeppritz(shale, sand, np.radians([0, 15, 30]))
    >>> print(", ".join(f"{r:.4f}" for r in coefficients.real))
    -0.0394, -0.0398, -0.0423
    """
    p_squared = (np.sin(angle) / upper.vp) ** 2
    qp1, qs1, qp2, qs2 = (np.sqrt(1 / v**2 - p_squared + 0j) for v in (upper.vp, upper.vs, lower.vp, lower.vs))
    d = 2 * (lower.rho * lower.vs**2 - upper.rho * upper.vs**2)
    a = lower.rho - upper.rho - d * p_squared
    b = lower.rho - d * p_squared
    c = upper.rho + d * p_squared
    f = b * qs1 + c * qs2
    h = a - d * qp2 * qs1
    determinant = (b * qp1 + c * qp2) * f + (a - d * qp1 * qs2) * h * p_squared
    return ((b * qp1 - c * qp2) * f - (a + d * qp1 * qs2) * h * p_squared) / determinant


def _contrast(upper: Real, lower: Real) -> Real:
    """The change of a property across the interface, over its mean."""
    return 2 * (lower - upper) / (lower + upper)


def _poisson_ratio(layer: Layer) -> Real:
    return (layer.vp**2 / 2 - layer.vs**2) / (layer.vp**2 - layer.vs**2)
