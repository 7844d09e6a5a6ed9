"""Whether a fit gains more over a simpler one than it would by chance.

The gain is the fall in deviance. Tables of χ² or F do not hold for it where a parameter lies on a bound or a kink, or
means nothing in the simpler fit. So it is set against the gains in data that are simulated from the simpler fit.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from .descent import descend
from .estimate import Estimate
from .noise import freedom_of_groups
from .posterior import Progress
from .problem import Array, Problem
from .search import search, search_together
from .step import DataSets

_MOST_SIMULATIONS = 199  # so that the least p is 0.005
_AT_ONCE = 40
_CLEARLY_LARGE = 0.1  # once p is known to be above this, more simulations would change no conclusion
_SAME_GAIN = 1e-3  # as when both fits end on the same bound, and gain nothing but rounding
_FOLLOWED_MINIMA, _REWEIGHTINGS = 3, 4


class Chance(NamedTuple):
    """A p-value from simulations."""

    as_large: int  # those that gained at least as much as the data
    simulations: int

    @property
    def p_value(self) -> float:
        """The data count as one more simulation, which makes the test exact."""
        return (self.as_large + 1) / (self.simulations + 1)

    @property
    def interval(self) -> tuple[float, float]:
        """The 95 % limits of what endless simulations would give, by Clopper and Pearson."""
        smaller = self.simulations - self.as_large
        low = special.betaincinv(self.as_large, smaller + 1, 0.025) if self.as_large else 0.0
        high = special.betaincinv(self.as_large + 1, smaller, 0.975) if smaller else 1.0
        return float(low), float(high)


def chance_of(gain: float, simulate: Callable[[int], Array], progress: Progress | None = None) -> Chance:
    """`simulate` gives the gains in new data sets: in at least one, and at most so many."""
    chance = Chance(0, 0)
    while chance.simulations < _MOST_SIMULATIONS:
        gains = simulate(min(_AT_ONCE, _MOST_SIMULATIONS - chance.simulations))
        as_large = int((np.maximum(gains, 0) >= gain - _SAME_GAIN).sum())
        chance = Chance(chance.as_large + as_large, chance.simulations + len(gains))
        if progress:
            progress(chance.simulations / _MOST_SIMULATIONS)
        if chance.simulations % _AT_ONCE == 0 and chance.interval[0] > _CLEARLY_LARGE:
            break
    return chance


class Scoring(NamedTuple):
    """The deviance by which both fits are judged: χ² of what has stated errors, and ν ln RSS for each unknown noise.

    With one unknown noise level, the gain rises and falls with the F statistic.
    """

    pools: Array  # of shape (noise levels, residuals): 1 where that level holds
    freedom: Array  # ν of each level
    floor: float  # of a mean square. Anything less is rounding

    def variances(self, residuals: Array) -> Array:
        """Of shape (points, noise levels), from residuals of shape (points, residuals)."""
        return np.maximum(residuals**2 @ self.pools.T / self.freedom, self.floor)

    def factors(self, residuals: Array) -> Array:
        """The weights under which less χ² is less deviance."""
        return 1 + (self.variances(residuals) ** -0.5 - 1) @ self.pools

    def deviances(self, residuals: Array) -> Array:
        is_stated = ~self.pools.any(axis=0)
        return (residuals[:, is_stated] ** 2).sum(axis=1) + np.log(self.variances(residuals)) @ self.freedom


def scoring_of(fit: Estimate, problem: Problem) -> Scoring:
    """With the noise levels that the fuller fit could afford, for `problem`, which is of the same data."""
    pools = [list(pool) for pool in fit.noise.pools]
    for group in fit.noise.borrowing:
        alike = [pool for pool in pools if problem.kinds[pool[0]] == problem.kinds[group]]
        (alike or pools)[0].append(group)
    freedom = freedom_of_groups(fit.problem, fit.point)
    is_in_pool = np.zeros((len(pools), problem.size))
    for i, pool in enumerate(pools):
        is_in_pool[i, problem.of_data] = np.isin(problem.groups, pool)
    return Scoring(is_in_pool, np.array([freedom[pool].sum() for pool in pools]), problem.rounding_cost)


def takes_shifts(problem: Problem) -> bool:
    """Whether other data only shift its residuals, and many sets of them can be searched as one array."""
    return problem.at_weights is None and problem.coarse is None and not problem.parts


def least_deviances(
    problem: Problem, scoring: Scoring, known: Array, rng: np.random.Generator, shifts: Array | None = None
) -> Array:
    """Search afresh in the data set of each row of `shifts`, or else in the problem's own. `known` are starts."""
    while True:  # as in `estimate`, in case a user's function is caught mixing up its candidates
        failures_before = problem.batch_failures()
        deviances = _least_deviances(problem, scoring, known, rng, shifts)
        if problem.batch_failures() == failures_before:
            return deviances


def _least_deviances(
    problem: Problem, scoring: Scoring, known: Array, rng: np.random.Generator, shifts: Array | None
) -> Array:
    own_shifts = np.zeros((1, problem.size)) if shifts is None else shifts
    if not problem.free:
        return scoring.deviances(problem.residuals_at(np.empty(0)) + own_shifts)
    if shifts is None:
        minima = [search(problem, rng, known)]
    else:
        minima = search_together(problem, rng, DataSets(np.ones(shifts.shape), shifts), known)

    # The search took the noise levels as they were simulated. Now each data set gets those that it shows.
    followed = [of_set.points[:_FOLLOWED_MINIMA] for of_set in minima]
    set_of_point = np.repeat(np.arange(len(followed)), [len(points) for points in followed])
    points, shift = np.vstack(followed), own_shifts[set_of_point]
    for _ in range(_REWEIGHTINGS if len(scoring.pools) else 0):
        factor = scoring.factors(problem.residuals(points).T + shift)
        points = descend(problem, points, factor=factor, shift=factor * shift, tolerance=1e-6).points

    least = np.full(len(followed), np.inf)
    np.minimum.at(least, set_of_point, scoring.deviances(problem.residuals(points).T + shift))
    return least
