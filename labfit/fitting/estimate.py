"""A whole fit: the optimum, the noise and the intervals."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from .descent import Minima, descend, distinct, race
from .flats import Stretches, centre_flats
from .noise import Noise, estimate_noise
from .parts import View
from .posterior import Posterior, Progress, sample_posterior
from .problem import Array, Problem
from .profile import Profile, points_within, trace_profiles, views_around
from .resampling import bootstrap
from .search import search
from .slopes import is_rough

Status: TypeAlias = Literal["fixed", "determined", "one-sided", "undetermined"]
Ranges: TypeAlias = dict[str, tuple[float, float]]  # the two ends in a parameter's own units, by its name
Find: TypeAlias = Callable[[Problem, np.random.Generator], Minima]
Settle: TypeAlias = Callable[[Problem, Array], tuple[Array, Stretches]]

_MOST_FRESH_STARTS = 4  # after a profile has come upon a better optimum
_BETTER = 1e-3  # in χ²
_LAST_STEPS, _LAST_GAIN = 30, 1e-10  # of the descent that finds the last digits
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
    plausible: Array | None = None  # points within the 95 % limit, the bootstrap's optima, or the posterior's draws
    posterior: Posterior | None = None
    runners_up: Array | None = None  # the next best minima
    evaluations: int = 0  # the sets of parameters that were tried

    @property
    def values(self) -> dict[str, float]:
        """The varied parameters at the optimum, in their own units."""
        return self.problem.exact_values(self.point)

    @property
    def minima(self) -> Array:
        """The optimum, and then its runners-up."""
        if self.runners_up is None:
            return self.point[None]
        return np.vstack([self.point, self.runners_up])

    @property
    def limit(self) -> float:
        """The cost at the end of a 95 % interval."""
        return self.cost + self.noise.threshold()

    @cached_property
    def views(self) -> list[View]:
        """One for each part of a joint fit with profiles, if it has many."""
        if not self.problem.has_many_parts:
            return []
        return views_around(self.problem, self.point, self.profiles)

    def status(self, name: str) -> Status | None:
        """Whether a parameter's interval reaches neither of its bounds, one or both. None if it has no interval."""
        if name not in self.intervals:
            return None
        parameter = next(parameter for parameter in self.problem.free if parameter.name == name)
        low, high = self.intervals[name]
        if low <= parameter.low and high >= parameter.high:
            return "undetermined"
        if low <= parameter.low or high >= parameter.high:
            return "one-sided"
        return "determined"


def estimate(
    problem: Problem,
    *,
    intervals: str,
    seed: int,
    find: Find = search,
    settle: Settle = centre_flats,
    progress: Progress | None = None,
) -> Estimate:
    """Solve a problem.

    Parameters
    ----------
    problem : Problem
    intervals : {"profile", "bootstrap", "posterior", "none"}
    seed : int
        Of the search, the bootstrap and the posterior.
    find : callable
        Searches for the minima.
    settle : callable
        Chooses among points that are as good as the best, and tells which stretches are flat.
    progress : callable, optional
        Is told the share of the posterior's sampling that is done.
    """
    # A user's function that takes arrays of candidates may be caught, halfway through, mixing them up. From then on
    # it is called for one at a time, but what was found before cannot be trusted.
    while True:
        failures_before = problem.batch_failures()
        rng = np.random.default_rng(seed)
        fit = _with_intervals(_optimum(problem, intervals == "profile", rng, find, settle), intervals, rng, progress)
        if problem.batch_failures() == failures_before:
            return replace(fit, evaluations=problem.tried.total())


def _optimum(problem: Problem, with_profiles: bool, rng: np.random.Generator, find: Find, settle: Settle) -> Estimate:
    """The fit without its intervals. The profiles belong here, since they may improve on the search."""
    if not problem.free:
        point = np.empty(0)
        noise = estimate_noise(problem, point)
        weighted = problem.with_noise(noise.levels)
        return Estimate(weighted, point, weighted.cost_at(point), noise)

    minima = find(problem, rng)
    profiles: list[Profile] = []
    for _ in range(_MOST_FRESH_STARTS):
        minima, noise = _weigh_by_noise(problem, minima, rng)
        weighted = problem.with_noise(noise.levels)
        finished = descend(weighted, minima.points[:1], iterations=_LAST_STEPS, tolerance=_LAST_GAIN)
        point, flats = settle(weighted, finished.points[0])
        points = np.vstack([point, minima.points[1:_KEPT_MINIMA]])
        minima = Minima(points, weighted.cost(points))
        cost = float(minima.cost[0])
        if not with_profiles or noise.freedom == 0:
            break
        profiles = trace_profiles(weighted, minima, noise.threshold())
        better = _better_point(weighted, profiles, cost)
        if better is None:
            break
        minima = distinct(minima, descend(weighted, better[None]))

    return Estimate(
        weighted, point, cost, noise, _by_name(problem, flats), profiles=profiles, runners_up=minima.points[1:]
    )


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

        was_pooled = noise.is_pooled
        noise = estimate_noise(weighted, minima.points[0], too_small=noise.borrowing)
        if noise.is_pooled and not was_pooled:  # one group has drawn the fit to itself, and used up its freedom
            return first_minima, estimate_noise(problem, first_minima.points[0], too_small=noise.pools[0])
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


def _with_intervals(fit: Estimate, method: str, rng: np.random.Generator, progress: Progress | None) -> Estimate:
    """The fit with its 95 % intervals, and with plausible points from which a band can be drawn."""
    problem = fit.problem
    if method == "none" or not problem.free:
        return fit
    if fit.noise.freedom == 0:  # with the noise unknown, nothing is ruled out
        return _with_ends(fit, problem.low, problem.high)
    if method == "profile":
        low, high = np.transpose([profile.interval(fit.cost, fit.limit) for profile in fit.profiles])
        return replace(_with_ends(fit, low, high), plausible=points_within(fit.profiles, fit.limit))
    if method == "bootstrap":
        optima = bootstrap(problem, fit.minima, fit.noise, rng)
        low, high = np.quantile(optima, [0.025, 0.975], axis=0)
        return replace(_with_ends(fit, low, high), plausible=optima)

    posterior = sample_posterior(problem, fit.minima, fit.noise, rng, progress)
    if posterior.has_converged:
        fit = replace(_with_ends(fit, *posterior.intervals(problem)), plausible=posterior.points)
    return replace(fit, posterior=posterior)


def _with_ends(fit: Estimate, low: Array, high: Array) -> Estimate:
    """The ends are coordinates. Each interval is made to take in the optimum, and any flat stretch around that."""
    ends = {j: (min(low[j], best), max(high[j], best)) for j, best in enumerate(fit.point)}
    intervals = _by_name(fit.problem, ends)
    for name, flat in fit.flats.items():
        intervals[name] = min(intervals[name][0], flat[0]), max(intervals[name][1], flat[1])
    return replace(fit, intervals=intervals)


def _by_name(problem: Problem, stretches: Stretches) -> Ranges:
    ranges = {}
    for j, (low, high) in stretches.items():
        parameter = problem.free[j]
        ranges[parameter.name] = parameter.exact_value(low), parameter.exact_value(high)
    return ranges
