"""Information criteria, and tests on residuals."""

from typing import NamedTuple

import numpy as np
from scipy import special

from .estimate import Estimate
from .problem import Array


class Criteria(NamedTuple):
    aic: float | None
    aicc: float | None
    bic: float | None


def criteria(fit: Estimate, errors: Array) -> Criteria:
    """From the normal likelihood, with each estimated noise level counted as a parameter.

    `errors` are those that the misfit was divided by, so that the result does not depend on their scale.
    """
    problem, noise = fit.problem, fit.noise
    if noise.freedom == 0:
        return Criteria(None, None, None)
    residuals = problem.residuals(fit.point[None])[:, 0] * noise.levels[problem.groups]
    squares = np.bincount(problem.groups, residuals**2, len(problem.stated))
    deviance = float(np.log(2 * np.pi * errors**2).sum() + squares[list(problem.stated)].sum())
    for scale in map(list, noise.scales):
        count = problem.group_sizes[scale].sum()
        deviance += float(count * (np.log(max(squares[scale].sum() / count, problem.noise_floor**2, 1e-300)) + 1))
    n, k = int(problem.group_sizes.sum()), len(problem.axes) + len(noise.scales)
    aic = deviance + 2 * k
    return Criteria(aic, aic + 2 * k * (k + 1) / (n - k - 1) if n - k > 1 else None, deviance + k * float(np.log(n)))


def chi2_probability(chi2: float, freedom: int) -> float | None:
    """The chance of a misfit at least this large, if the model and the stated errors are right."""
    return float(special.chdtrc(freedom, chi2)) if freedom > 0 else None


def trend_probability(x: Array, residuals: Array) -> float:
    """The two-sided chance that pure noise slopes this much against x."""
    if len(x) < 5 or np.ptp(x) == 0 or np.ptp(residuals) == 0:
        return 1.0
    r2 = min(np.corrcoef(x, residuals)[0, 1] ** 2, 1 - 1e-12)
    return float(2 * special.stdtr(len(x) - 2, -np.sqrt(r2 * (len(x) - 2) / (1 - r2))))


def outliers(residuals: Array, leverage: Array, *, stated: bool, chance: float) -> Array:
    """Which residuals are too large for the rest: clean data show one with probability `chance` (Bonferroni).

    Each is studentized by the scatter of the others, or by its stated error if that is larger.
    """
    freedom = len(residuals) - leverage.sum() - 1
    if freedom < 3:
        return np.zeros(len(residuals), bool)
    squared = residuals**2 / np.maximum(1 - leverage, 0.05)
    others = np.maximum(((residuals**2).sum() - squared) / freedom, 1.0 if stated else 1e-12)
    return 2 * special.stdtr(freedom, -np.sqrt(squared / others)) < chance / len(residuals)
