"""P-wave reflection at one interface. Angles are in radians."""

from typing import NamedTuple

import numpy as np

from .types import Real


class Layer(NamedTuple):
    vp: Real
    vs: Real
    rho: Real


def _contrast(upper: Real, lower: Real) -> Real:
    return 2 * (lower - upper) / (lower + upper)


def intercept_and_gradient(upper: Layer, lower: Layer) -> tuple[Real, Real]:
    """A and B of R = A + B sin²θ, for weak contrasts. Berryman's AVO tutorial, eqs 4-5."""
    d_vp, d_vs, d_rho = (_contrast(above, below) for above, below in zip(upper, lower, strict=True))
    ratio = (upper.vs + lower.vs) / (upper.vp + lower.vp)
    return (d_vp + d_rho) / 2, d_vp / 2 - 4 * ratio**2 * (d_vs + d_rho / 2)


def shuey(upper: Layer, lower: Layer, angle: Real) -> Real:
    """Shuey's three-term coefficient. Packwood (1997) eqs 4.8-4.10, with a plus in the denominator of 4.10."""
    above, below = ((v.vp**2 / 2 - v.vs**2) / (v.vp**2 - v.vs**2) for v in (upper, lower))
    poisson = (above + below) / 2
    half_d_vp = _contrast(upper.vp, lower.vp) / 2
    intercept = half_d_vp + _contrast(upper.rho, lower.rho) / 2
    gradient = half_d_vp - 2 * (intercept + half_d_vp) * (1 - 2 * poisson) / (1 - poisson)
    gradient = gradient + (below - above) / (1 - poisson) ** 2
    sine = np.sin(angle) ** 2
    return intercept + gradient * sine + half_d_vp * (np.tan(angle) ** 2 - sine)


def zoeppritz(upper: Layer, lower: Layer, angle: Real) -> Real:
    """The exact plane-wave coefficient between two solids. It is complex, and real short of the critical angle."""
    p2 = (np.sin(angle) / upper.vp) ** 2
    qp1, qs1, qp2, qs2 = (np.sqrt(1 / v**2 - p2 + 0j) for v in (upper.vp, upper.vs, lower.vp, lower.vs))
    d = 2 * (lower.rho * lower.vs**2 - upper.rho * upper.vs**2)
    a, b, c = lower.rho - upper.rho - d * p2, lower.rho - d * p2, upper.rho + d * p2
    f, h = b * qs1 + c * qs2, a - d * qp2 * qs1
    determinant = (b * qp1 + c * qp2) * f + (a - d * qp1 * qs2) * h * p2
    return ((b * qp1 - c * qp2) * f - (a + d * qp1 * qs2) * h * p2) / determinant
