"""How noisy the data are, where nobody has said."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .problem import Array, Problem

LEAST_FREEDOM = 3  # a group with fewer degrees of freedom cannot carry a noise level of its own


@dataclass(frozen=True)
class Noise:
    levels: Array  # for each group, the factor on its starting errors; 1 where they were stated
    freedom: float  # of the least well known level: infinite if all were stated, 0 if the data leave none
    scales: tuple[tuple[int, ...], ...]  # the groups that each estimated level covers
    exact: bool = False  # the model passes through the data, so the levels are a floor and no estimate

    def threshold(self, probability: float = 0.95) -> float:
        """The rise in χ² at the end of an interval: F(1, ν), which is χ²(1) where the errors are known."""
        if self.freedom == 0:
            return np.inf
        tail = (1 + probability) / 2
        return float(special.ndtri(tail) if np.isinf(self.freedom) else special.stdtrit(self.freedom, tail)) ** 2


def leverages(problem: Problem, point: Array, axes: Array | slice = slice(None)) -> Array:
    """The diagonal of the hat matrix. Directions in which the model does not move take no share."""
    jacobian = (problem.jacobian(point) * (np.abs(point) + 1e-3))[:, axes]
    lengths = np.linalg.norm(jacobian, axis=0)
    moving = lengths > 1e-7 * lengths.max(initial=0.0)
    if not moving.any():
        return np.zeros(len(jacobian))
    left, singular, _ = np.linalg.svd(jacobian[:, moving] / lengths[moving], full_matrices=False)
    return (left[:, singular > 1e-5] ** 2).sum(axis=1)


def estimate_noise(problem: Problem, point: Array, *, pooled: bool) -> Noise:
    """σ² = RSS/ν for each group without stated errors, or for all of them together."""
    residuals = problem.residuals(point[None])[:, 0]
    if problem.weights is not None:
        residuals = residuals / problem.weights
    leverage = leverages(problem, point)
    count = len(problem.stated)
    squares = np.bincount(problem.groups, residuals**2, count)
    freedom = problem.group_sizes - np.bincount(problem.groups, leverage, count)
    unknown = tuple(g for g in range(count) if not problem.stated[g])
    levels = np.ones(count)
    if not unknown:
        return Noise(levels, np.inf, ())
    pooled = pooled or min(freedom[list(unknown)]) < LEAST_FREEDOM - 1e-6
    scales = (unknown,) if pooled else tuple((g,) for g in unknown)
    least = min(freedom[list(scale)].sum() for scale in scales)
    if least - (problem.spent if pooled else 0) < 0.5:
        return Noise(levels, 0.0, scales)
    for scale in map(list, scales):
        levels[scale] = max(np.sqrt(squares[scale].sum() / freedom[scale].sum()), problem.noise_floor)
    return Noise(levels, float(least), scales, bool((levels[list(unknown)] <= problem.noise_floor).any()))
