"""Averages of fluids, minerals and layers. Lists of constituents run along the first axis."""

from collections.abc import Sequence
from functools import reduce
from operator import add

import numpy as np

from .elastic import Moduli
from .types import Real


def voigt(fractions: Sequence[Real], values: Sequence[Real]) -> Real:
    """Σ fᵢ xᵢ: densities, and fluids that are segregated."""
    return reduce(add, (fraction * value for fraction, value in zip(fractions, values, strict=True)))


def reuss(fractions: Sequence[Real], values: Sequence[Real]) -> Real:
    """1/Σ (fᵢ/xᵢ): fluids at one pressure (Wood), and the P-wave modulus of patches or across layers."""
    return 1 / reduce(add, (fraction / value for fraction, value in zip(fractions, values, strict=True)))


def hill(fractions: Sequence[Real], values: Sequence[Real]) -> Real:
    """The mean of the Voigt and Reuss averages, for the moduli of mixed minerals."""
    return (voigt(fractions, values) + reuss(fractions, values)) / 2


def brie(sw: Real, *, k_liquid: Real, k_gas: Real, exponent: Real) -> Real:
    """Kf = (Kl − Kg) Swᵉ + Kg, in Pa. Brie's empirical rule; e = 1 is the Voigt average."""
    return (k_liquid - k_gas) * sw**exponent + k_gas


def transition(sw: Real, *, sw_onset: Real, sw_end: Real) -> Real:
    """t = clip((Sw − onset)/(end − onset), 0, 1). Where the bounds coincide, t steps up just above them."""
    return np.minimum(np.maximum((sw - sw_onset) / np.maximum(sw_end - sw_onset, 1e-300), 0.0), 1.0)


def along_layers(fractions: Sequence[Real], p_moduli: Sequence[Real], shear_moduli: Sequence[Real]) -> Real:
    """Backus's P-wave modulus along thin layers: <4μ (1 − μ/M)> + <1 − 2μ/M>²/<1/M>. Across them it is `reuss`."""
    pairs = list(zip(p_moduli, shear_moduli, strict=True))
    shear_part = voigt(fractions, [4 * mu * (1 - mu / m) for m, mu in pairs])
    return shear_part + voigt(fractions, [1 - 2 * mu / m for m, mu in pairs]) ** 2 * reuss(fractions, p_moduli)


def hashin_shtrikman(
    fractions: Sequence[Real], bulk_moduli: Sequence[Real], shear_moduli: Sequence[Real]
) -> tuple[Moduli, Moduli]:
    """The lower and upper bounds on the moduli of a mixture of solids. Knight et al. (1998) eqs 9-11."""

    def bound(k_extreme: Real, mu_extreme: Real) -> Moduli:
        shift = 4 / 3 * mu_extreme
        z = mu_extreme / 6 * (9 * k_extreme + 8 * mu_extreme) / (k_extreme + 2 * mu_extreme)
        return Moduli(
            reuss(fractions, [k + shift for k in bulk_moduli]) - shift,
            reuss(fractions, [mu + z for mu in shear_moduli]) - z,
        )

    bulk, shear = np.broadcast_arrays(*bulk_moduli), np.broadcast_arrays(*shear_moduli)
    return bound(np.min(bulk, axis=0), np.min(shear, axis=0)), bound(np.max(bulk, axis=0), np.max(shear, axis=0))
