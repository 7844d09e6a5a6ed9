"""A whole fit: the optimum, the noise and the intervals."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import numpy as np

from .descent import descend, race
from .flats import Stretches, centre_flats
from .minima import Minima, distinct
from .noise import Noise, estimate_noise
from .polish import polish
from .problem import Array, Problem, Values
from .profile import Profile, points_within, trace_profiles
from .resampling import bootstrap
from .search import search
from .slopes import is_rough

Status: TypeAlias = Literal["fixed", "determined", "one-sided", "undetermined"]
Ranges: TypeAlias = dict[str, tuple[float, float]]  # the two ends in a parameter's own units, by its name
Find: TypeAlias = Callable[[Problem, np.random.Generator], Minima]
Settle: TypeAlias = Callable[[Problem, Array], tuple[Array, Stretches]]

_MOST_FRESH_STARTS = 4  # after a profile has come upon a better optimum
_BETTER = 1e-3  # in χ²
_KEPT_MINIMA = 8  # for the intervals, which must span any that are nearly as good as the best

_MOST_REWEIGHTINGS = 12
_REFITTED_MINIMA = 4
# Changes in the logarithm of the ratio between noise levels: one that is too small to matter, and one that is so
# large that another basin may now be the best.
_SETTLED, _SEARCH_AGAIN = 1e-3, 0.15


@dataclass(frozen=True)
class Estimate:
    """What a fit found."""

    problem: Problem  # weighted by the final noise levels, so that its cost is χ²
    point: Array  # the optimum
    cost: float
    noise: Noise
    flats: Ranges = field(default_factory=dict)  # over which the cost does not change
    intervals: Ranges = field(default_factory=dict)  # 95 %
    profiles: list[Profile] = field(default_factory=list)
    plausible: Array | None = None  # points within the 95 % limit, or the bootstrap's optima
    evaluations: int = 0  # the sets of parameters that were tried

    @property
    def values(self) -> dict[str, float]:
        """The varied parameters at the optimum, in their own units."""
        return self.problem.exact_values(self.point)

    @property
    def limit(self) -> float:
        """The cost at the end of a 95 % interval."""
        return self.cost + self.noise.threshold()

    def status(self, name: str) -> Status | None:
        """Whether a parameter's interval reaches neither of its bounds, one or both. None if it has no interval."""
        if name not in self.intervals:
            return None
        axis = next(axis for axis in self.problem.axes if axis.name == name)
        low, high = self.intervals[name]
        if low <= axis.low and high >= axis.high:
            return "undetermined"
        if low <= axis.low or high >= axis.high:
            return "one-sided"
        return "determined"


def estimate(
    problem: Problem,
    *,
    intervals: str,
    seed: int,
    find: Find = search,
    settle: Settle = centre_flats,
) -> Estimate:
    """Solve a problem.

    Parameters
    ----------
    problem : Problem
    intervals : {"profile", "bootstrap", "none"}
    seed : int
        Of the search and the bootstrap.
    find : callable
        Searches for the minima.
    settle : callable
        Chooses among points that are as good as the best, and tells which stretches are flat.
    """
    # A user's function that takes arrays of candidates may be caught, halfway through, mixing them up. From then on
    # it is called for one at a time, but what was found before cannot be trusted.
    while True:
        misled_before = problem.times_misled()
        fit = _estimate_once(problem, intervals, seed, find, settle)
        if problem.times_misled() == misled_before:
            return fit


def _estimate_once(problem: Problem, intervals: str, seed: int, find: Find, settle: Settle) -> Estimate:
    tried: list[int] = []
    problem = _counting(problem, tried)
    if not problem.axes:
        point = np.empty(0)
        noise = estimate_noise(problem, point)
        weighted = problem.with_noise(noise.levels)
        return Estimate(weighted, point, weighted.cost_at(point), noise, evaluations=sum(tried))

    rng = np.random.default_rng(seed)
    minima = find(problem, rng)
    profiles: list[Profile] = []
    for _ in range(_MOST_FRESH_STARTS):
        minima, noise = _weigh_by_noise(problem, minima, rng)
        weighted = problem.with_noise(noise.levels)
        point, flats = settle(weighted, polish(weighted, minima.points[0]))
        points = np.vstack([point, minima.points[1:_KEPT_MINIMA]])
        minima = Minima(points, weighted.cost(points))
        cost = float(minima.cost[0])
        if intervals != "profile" or noise.freedom == 0:
            break
        profiles = trace_profiles(weighted, minima, noise.threshold())
        better = _better_point(weighted, profiles, cost)
        if better is None:
            break
        minima = distinct(minima, descend(weighted, better[None]))

    fit = Estimate(weighted, point, cost, noise, flats=_by_name(problem, flats), profiles=profiles)
    ends, plausible = _interval_ends(fit, intervals, minima, rng)
    for j in ends.keys() & flats.keys():
        ends[j] = min(ends[j][0], flats[j][0]), max(ends[j][1], flats[j][1])
    return replace(fit, intervals=_by_name(problem, ends), plausible=plausible, evaluations=sum(tried))


def _weigh_by_noise(problem: Problem, minima: Minima, rng: np.random.Generator) -> tuple[Minima, Noise]:
    """The optimum depends on how the groups are weighed, and their noise on the optimum: alternate until both rest."""
    first_minima = minima
    noise = estimate_noise(problem, minima.points[0])
    fitted_under = searched_under = np.ones(len(problem.stated))
    for _ in range(_MOST_REWEIGHTINGS):
        if _change_of_ratio(fitted_under, noise.levels) < _SETTLED:
            break
        fitted_under = noise.levels
        weighted = problem.with_noise(noise.levels)
        if _change_of_ratio(searched_under, noise.levels) > _SEARCH_AGAIN:
            searched_under = noise.levels
            minima = search(weighted, rng, minima.points[:_REFITTED_MINIMA])
        else:
            minima = distinct(race(weighted, minima.points[:_REFITTED_MINIMA]))

        pools_before = len(noise.pools)
        noise = estimate_noise(weighted, minima.points[0])
        if len(noise.pools) < pools_before:  # one group has drawn the fit to itself, and used up its freedom
            return first_minima, estimate_noise(problem, first_minima.points[0], pooled=True)
    return minima, noise


def _change_of_ratio(old_levels: Array, new_levels: Array) -> float:
    """A factor on all the levels moves no optimum, so only their ratios count."""
    return float(np.ptp(np.log(new_levels / old_levels)))


def _better_point(problem: Problem, profiles: list[Profile], cost: float) -> Array | None:
    """The profiles go where the search did not, and now and then come upon a better optimum."""
    lowest = min(profiles, key=lambda profile: profile.cost.min())
    point = lowest.points[lowest.cost.argmin()]
    if lowest.cost.min() > cost - _BETTER:
        return None
    if problem.is_black_box and is_rough(problem, point):
        return None
    return point


def _interval_ends(
    fit: Estimate, method: str, minima: Minima, rng: np.random.Generator
) -> tuple[Stretches, Array | None]:
    """The 95 % intervals as coordinates, and plausible points from which a band can be drawn."""
    problem = fit.problem
    if method == "none":
        return {}, None
    if fit.noise.freedom == 0:  # with the noise unknown, nothing is ruled out
        return {j: (problem.low[j], problem.high[j]) for j in range(len(problem.axes))}, None
    if method == "profile":
        ends = {profile.axis: profile.interval(fit.cost, fit.limit) for profile in fit.profiles}
        return ends, points_within(fit.profiles, fit.limit)

    optima = bootstrap(problem, minima.points, fit.noise, rng)
    low, high = np.quantile(optima, [0.025, 0.975], axis=0)
    return {j: (min(low[j], best), max(high[j], best)) for j, best in enumerate(fit.point)}, optima


def _by_name(problem: Problem, stretches: Stretches) -> Ranges:
    ranges = {}
    for j, (low, high) in stretches.items():
        axis = problem.axes[j]
        ranges[axis.name] = axis.exact_value(low), axis.exact_value(high)
    return ranges


@dataclass(frozen=True)
class _CountedMisfit:
    """A misfit that adds to `tried` the number of candidates in each evaluation. Unlike a closure, it pickles."""

    misfit: Callable[[Values], Array]
    tried: list[int]

    def __call__(self, values: Values) -> Array:
        residuals = self.misfit(values)
        self.tried.append(residuals[0].size)
        return residuals


def _counting(problem: Problem, tried: list[int]) -> Problem:
    coarse = _counting(problem.coarse, tried) if problem.coarse else None
    return replace(problem, misfit=_CountedMisfit(problem.misfit, tried), coarse=coarse)
