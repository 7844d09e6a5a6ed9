"""How noisy the data are, where nobody has said."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from scipy import special

from .problem import Array, Problem
from .slopes import leverages

LEAST_FREEDOM = 3  # a group with fewer degrees of freedom cannot carry a noise level of its own
_AMPLE_FREEDOM = 10  # a lone level with fewer gains more from the other groups' data than their ratio can harm it
_NO_FREEDOM = 0.5  # degrees of freedom come from leverages, so none is not exactly zero


@dataclass(frozen=True)
class Noise:
    """The noise of a problem's groups of residuals."""

    levels: Array  # for each group, the factor on its starting errors; 1 where they were stated
    freedom: float  # of the least well known level: infinite if all were stated, 0 if the data leave none
    pools: tuple[tuple[int, ...], ...]  # the groups that each estimated level covers
    exact: bool = False  # the model passes through the data, so the levels are a floor and no estimate
    borrowing: tuple[int, ...] = ()  # the groups that are too small for a level of their own, and are in no pool

    @property
    def is_pooled(self) -> bool:
        """Whether several groups share one level."""
        return any(len(pool) > 1 for pool in self.pools)

    def threshold(self, probability: float = 0.95) -> float:
        """The rise in χ² at the end of an interval: F(1, ν), which is χ²(1) where the errors are known."""
        if self.freedom == 0:
            return np.inf
        quantile = (1 + probability) / 2
        if np.isinf(self.freedom):
            return float(special.ndtri(quantile)) ** 2
        return float(special.stdtrit(self.freedom, quantile)) ** 2


def counts_of_groups(problem: Problem, point: Array) -> Array:
    """The data in each group, less what errors in x take up of them."""
    if problem.sliding is None:
        return problem.group_sizes
    return problem.group_sizes - problem.sum_by_group(problem.sliding.leverage(problem.exact_values(point)))


def freedom_of_groups(problem: Problem, point: Array) -> Array:
    """ν of each group: its count less its leverages. A known constant counts only as far as the data move it."""
    return counts_of_groups(problem, point) - problem.sum_by_group(leverages(problem, point))


def estimate_noise(problem: Problem, point: Array, too_small: Collection[int] = ()) -> Noise:
    """σ² = RSS/ν for each group without stated errors.

    A group with too few data for that, or among `too_small`, borrows a level. In a short table all share one.
    """
    count = len(problem.stated)
    levels = np.ones(count)
    unknown = [group for group in range(count) if not problem.stated[group]]
    if not unknown:
        return Noise(levels, np.inf, ())

    residuals = problem.residuals_at(point)[problem.of_data]
    if problem.weights is not None:
        residuals = residuals / problem.weights
    squares = problem.sum_by_group(residuals**2)
    freedom = freedom_of_groups(problem, point)

    small = [group for group in unknown if group in too_small or freedom[group] < LEAST_FREEDOM - 1e-6]
    large = [group for group in unknown if group not in small]
    pools, dof_used = [[group] for group in large], 0
    if small and len(large) < 2 and freedom[large].sum() < _AMPLE_FREEDOM:
        pools, small, dof_used = [unknown], [], problem.dof_used
    as_tuples = tuple(tuple(pool) for pool in pools)
    least_freedom = float(min(freedom[pool].sum() for pool in pools))
    if least_freedom - dof_used < _NO_FREEDOM:
        return Noise(levels, 0.0, as_tuples)
    for pool in pools:
        levels[pool] = max(np.sqrt(squares[pool].sum() / freedom[pool].sum()), problem.noise_floor)
    for group in small:
        # It is taken to be as noisy as the groups of its kind, unless its own few values scatter more.
        alike = [other for other in large if problem.kinds[other] == problem.kinds[group]]
        own = np.sqrt(squares[group] / max(freedom[group], 1))
        levels[group] = max(levels[alike].max() if alike else 1.0, own)
    is_exact = bool((levels[unknown] <= problem.noise_floor).any())
    return Noise(levels, least_freedom, as_tuples, is_exact, borrowing=tuple(small))
