"""What refitting says: the bootstrap, cross-validation, and the range of curves that the data allow."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .descent import descend
from .flats import centre_flats
from .noise import Noise
from .problem import Array, Problem
from .profile import covariance
from .search import neighbours, search


def bootstrap(problem: Problem, minima: Array, noise: Noise, rng: np.random.Generator) -> Array:
    """The optima of resampled data sets.

    Stated errors are drawn as normal. Otherwise each group's residuals are redrawn, scaled to its noise level, and
    that level is itself drawn from its ν degrees of freedom: without this, short series get too narrow an interval.
    """
    count = 200 if problem.is_large else 1000
    point = minima[0]
    residuals = problem.residuals(point[None])[:, 0]
    others = np.vstack([minima[1:4], neighbours(problem, point)])
    optima = []
    for size in [10] * (count // 10) if problem.is_large else [count]:
        drawn = rng.standard_normal((size, len(residuals)))
        for scale in noise.scales:
            rows = np.flatnonzero(np.isin(problem.groups, scale))
            centred = residuals[rows] - residuals[rows].mean()
            if centred.std() > 1e-3:
                drawn[:, rows] = rng.choice(centred / centred.std(), (size, len(rows)))
            drawn[:, rows] *= np.sqrt(noise.freedom / rng.chisquare(noise.freedom, (size, 1)))
        shift = drawn - residuals
        found = descend(problem, np.tile(point, (size, 1)), shift=shift, tolerance=1e-5)
        for _ in range(2 if len(others) and not problem.is_large else 0):
            rival = descend(problem, others[rng.integers(len(others), size=size)], shift=shift, tolerance=1e-5)
            better = rival.cost < found.cost * (1 + 1e-6)
            found.points[better], found.cost[better] = rival.points[better], rival.cost[better]
        optima.append(found.points)
    return np.vstack(optima)


def cross_validate(problem: Problem, point: Array, folds: Array, rng: np.random.Generator) -> list[dict[str, float]]:
    """The parameters fitted without each fold. `folds` numbers the residuals; −1 is never left out.

    Each fold is searched afresh: starting from the full fit would leak the rows left out into the flat stretches.
    """
    weights = np.ones(len(folds)) if problem.weights is None else problem.weights
    fitted = []
    for fold in range(folds.max() + 1):
        rest = replace(problem, weights=weights * (folds != fold), coarse=None)
        if problem.coarse is None:
            optimum = centre_flats(rest, search(rest, rng).points[0])[0]
        else:
            optimum = descend(rest, point[None]).points[0]
        fitted.append(problem.exact_values(optimum))
    return fitted


def envelope(
    problem: Problem, points: Array, limit: float, curve: Callable[[Array], Array], rng: np.random.Generator
) -> Array:
    """The lowest and highest value of `curve` (values, points) over the region whose cost is within the limit.

    It starts from where a linear model would have them. Then the points that hold a record are recombined, and their
    offspring kept where they break one. So it errs, a little, on the narrow side.
    """
    points = np.vstack([points, _linear_extremes(problem, points, limit, curve)])
    curves = curve(points)
    rounds, brood = (2, 20) if problem.is_large else (30, 160)
    for _ in range(rounds):
        holders = np.r_[curves.argmin(axis=1), curves.argmax(axis=1)]
        kept = np.unique(holders)
        parents = points[rng.choice(holders, brood)]
        first, second = points[rng.integers(len(points), size=(2, brood))]
        offspring = parents + (first - second) * 10 ** rng.uniform(-1.3, 0, (brood, 1))
        offspring = problem.confine(offspring, problem.low, problem.high)
        offspring = offspring[problem.cost(offspring) <= limit]
        if len(offspring):
            kept = np.union1d(kept, rng.integers(len(points), size=30))
            points, curves = np.vstack([points[kept], offspring]), np.hstack([curves[:, kept], curve(offspring)])
    return np.array([curves.min(axis=1), curves.max(axis=1)])


def _linear_extremes(problem: Problem, points: Array, limit: float, curve: Callable[[Array], Array]) -> Array:
    cost = problem.cost(points)
    best, rise = points[cost.argmin()], limit - cost.min()
    steps = 30 * problem.steps(best)
    steps = np.where(best + steps > problem.high, -steps, steps)
    curves = curve(np.vstack([best, best + np.diag(steps)]))
    slopes = ((curves[:, 1:] - curves[:, :1]) / steps)[:: len(curves) // (12 if problem.is_large else 60) + 1]
    found = [best[None]]
    # Once with every parameter free, and once with those on a wall left there.
    spread, free = covariance(problem, best), problem.off_walls(best)
    for moving in [np.ones(len(best), bool), free][: 1 + (free.any() and not free.all())]:
        for j in np.flatnonzero(~moving):
            spread = spread - np.outer(spread[j], spread[j]) / spread[j, j]
        directions = slopes @ spread * moving
        directions *= np.sqrt(rise / np.maximum((directions * slopes).sum(axis=1), 1e-300))[:, None]
        for share in (0.998, 0.9) if problem.is_large else (0.998, 0.93, 0.8, 0.55):
            found += [best + share * directions, best - share * directions]
    extremes = problem.confine(np.vstack(found), problem.low, problem.high)
    return extremes[problem.cost(extremes) <= limit]
