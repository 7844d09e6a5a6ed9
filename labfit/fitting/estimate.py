"""A whole fit: the optimum, the noise and the intervals."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import lmfit
import numpy as np

from .descent import Minima, descend
from .flats import centre_flats
from .noise import Noise, estimate_noise
from .problem import Array, Problem, Values
from .profile import Profile, profiles
from .resampling import bootstrap
from .search import merge, search

Status = Literal["fixed", "determined", "one-sided", "undetermined"]
Flats = dict[int, tuple[float, float]]


@dataclass(frozen=True)
class Estimate:
    problem: Problem  # weighted by the final noise levels, so that its cost is χ²
    point: Array
    cost: float
    noise: Noise
    flats: dict[str, tuple[float, float]] = field(default_factory=dict)
    intervals: dict[str, tuple[float, float]] = field(default_factory=dict)
    profiles: list[Profile] = field(default_factory=list)
    plausible: Array | None = None  # points within the 95 % threshold, or the bootstrap's optima
    evaluations: int = 0  # the sets of parameters that were tried

    @property
    def values(self) -> dict[str, float]:
        return self.problem.exact_values(self.point)

    def renamed(self, names: Mapping[str, str]) -> "Estimate":
        problem = self.problem

        def restored(values: Values) -> Values:
            return {axis.name: values[names[axis.name]] for axis in problem.axes}

        renamed = replace(
            problem,
            axes=tuple(replace(axis, name=names[axis.name]) for axis in problem.axes),
            misfit=lambda values: problem.misfit(restored(values)),
            margin=lambda values: problem.margin(restored(values)) if problem.margin else 1.0,
            coarse=None,
        )
        flats, intervals = (
            {names[key]: ends for key, ends in ranges.items()} for ranges in (self.flats, self.intervals)
        )
        return replace(self, problem=renamed, flats=flats, intervals=intervals)

    def status(self, name: str) -> Status | None:
        if name not in self.intervals:
            return None
        axis = next(axis for axis in self.problem.axes if axis.name == name)
        low, high = self.intervals[name]
        statuses: tuple[Status, ...] = ("determined", "one-sided", "undetermined")
        return statuses[int(low <= axis.low) + int(high >= axis.high)]


def estimate(
    problem: Problem,
    *,
    intervals: str,
    seed: int,
    find: Callable[[Problem, np.random.Generator], Minima] = search,
    settle: Callable[[Problem, Array], tuple[Array, Flats]] = centre_flats,
) -> Estimate:
    """`find` searches for the minima. `settle` chooses among points as good as the best, and tells what is flat."""
    tried: list[int] = []
    problem = _counting(problem, tried)
    if not problem.axes:
        point = np.empty(0)
        noise = estimate_noise(problem, point, pooled=False)
        weighted = problem.with_noise(noise.levels)
        return Estimate(weighted, point, float(weighted.cost(point[None])[0]), noise, evaluations=sum(tried))

    rng = np.random.default_rng(seed)
    minima = find(problem, rng)
    traces: list[Profile] = []
    for _ in range(4):
        weighted, minima, noise = _reweight(problem, minima, rng)
        point, flats = settle(weighted, _finish(weighted, minima.points[0]))
        points = np.vstack([point, minima.points[1:8]])
        minima = Minima(points, weighted.cost(points))
        cost = float(minima.cost[0])
        if intervals != "profile" or noise.freedom == 0:
            break
        traces = profiles(weighted, minima, noise.threshold())
        lowest = min(traces, key=lambda trace: trace.cost.min())
        better = lowest.points[lowest.cost.argmin()]
        if lowest.cost.min() > cost - 1e-3 or (problem.is_users_own and weighted.is_rough(better)):
            break
        minima = merge(minima, descend(weighted, better[None]))

    ranges: dict[int, tuple[float, float]] = {}
    plausible = None
    if intervals != "none" and noise.freedom == 0:
        ranges = {j: (problem.low[j], problem.high[j]) for j in range(len(point))}
    elif intervals == "profile":
        limit = cost + noise.threshold()
        ranges = {trace.axis: trace.interval(cost, limit) for trace in traces}
        plausible = np.vstack([trace.points[trace.cost <= limit] for trace in traces])
    elif intervals == "bootstrap":
        plausible = bootstrap(weighted, minima.points, noise, rng)
        ends = np.quantile(plausible, [0.025, 0.975], axis=0).T
        ranges = {j: (min(low, point[j]), max(high, point[j])) for j, (low, high) in enumerate(ends)}
    for j in ranges.keys() & flats.keys():
        ranges[j] = min(ranges[j][0], flats[j][0]), max(ranges[j][1], flats[j][1])
    named = _named(problem, flats), _named(problem, ranges)
    return Estimate(weighted, point, cost, noise, *named, traces, plausible, sum(tried))


def _counting(problem: Problem, tried: list[int]) -> Problem:
    """The problem, adding to `tried` the number of candidates in each evaluation."""

    def misfit(values: Values) -> Array:
        residuals = problem.misfit(values)
        tried.append(residuals[0].size)
        return residuals

    return replace(problem, misfit=misfit, coarse=problem.coarse and _counting(problem.coarse, tried))


def _named(problem: Problem, ranges: dict[int, tuple[float, float]]) -> dict[str, tuple[float, float]]:
    return {
        problem.axes[j].name: (problem.axes[j].exact_value(low), problem.axes[j].exact_value(high))
        for j, (low, high) in ranges.items()
    }


def _reweight(problem: Problem, minima: Minima, rng: np.random.Generator) -> tuple[Problem, Minima, Noise]:
    """Alternate between the noise levels and the optimum, until the groups' ratio settles."""
    noise = estimate_noise(problem, minima.points[0], pooled=False)
    starting, levels, searched_at = minima, np.ones(len(problem.stated)), np.ones(len(problem.stated))
    for _ in range(12):
        if np.ptp(np.log(noise.levels / levels)) < 1e-3:
            break
        levels = noise.levels
        weighted = problem.with_noise(levels)
        if np.ptp(np.log(levels / searched_at)) > 0.15:
            minima, searched_at = search(weighted, rng, minima.points[:4]), levels
        else:
            minima = merge(descend(weighted, minima.points[:4], race=True))
        separate = len(noise.scales)
        noise = estimate_noise(weighted, minima.points[0], pooled=False)
        if len(noise.scales) < separate:
            minima = starting
            noise = estimate_noise(problem, minima.points[0], pooled=True)
            break
    return problem.with_noise(noise.levels), minima, noise


class _Scratch(lmfit.Parameters):
    """Parameters that lmfit may work on directly: its defensive copy takes a tenth of a whole fit."""

    def __deepcopy__(self, memo: Any) -> "_Scratch":
        return self


def _finish(problem: Problem, point: Array) -> Array:
    """lmfit on the coordinates that lie off every wall, scaled to one. Its answer stands only if it is better.

    It is given no bounds, on which `leastsq` would stall; a step beyond a wall is cut short instead.
    """
    low, high = problem.cell(point)
    size = np.maximum(np.abs(point), 1e-6)
    free = problem.off_walls(point)
    if not 0 < free.sum() <= len(problem.groups):
        return point
    parameters = _Scratch()
    for j in np.flatnonzero(free):
        parameters.add(f"x{j}", point[j] / size[j])

    def unpack(trial: Any) -> Array:
        moved = point.copy()
        moved[free] = size[free] * [parameter.value for parameter in trial.values()]
        return problem.confine(moved, low, high)

    @functools.cache  # lmfit asks for the same point several times
    def residuals_at(key: bytes) -> Array:
        residuals = problem.residuals(np.frombuffer(key)[None])[:, 0]
        return np.fmax(np.fmin(residuals, 1e50), -1e50)  # lmfit stops on NaN

    @functools.cache
    def jacobian_at(key: bytes) -> Array:
        return problem.jacobian(np.frombuffer(key))[:, free] * size[free]

    minimizer = lmfit.Minimizer(lambda trial: residuals_at(unpack(trial).tobytes()).copy(), parameters)
    with np.errstate(all="ignore"):
        result = minimizer.leastsq(
            Dfun=lambda trial: jacobian_at(unpack(trial).tobytes()).copy(), max_nfev=30, ftol=1e-7
        )
    candidates = np.array([point, unpack(result.params)])
    return candidates[problem.cost(candidates).argmin()]
