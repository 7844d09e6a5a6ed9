"""Refits to changed data: the bootstrap, and cross-validation."""

from dataclasses import replace

import numpy as np

from .descent import descend
from .flats import centre_flats
from .kinks import neighbours
from .noise import Noise
from .problem import Array, Problem
from .search import search, search_together
from .step import DataSets

_DATA_SETS = 1000
_DATA_SETS_IF_LARGE, _AT_ONCE_IF_LARGE = 200, 10
_RUNNER_UP_MINIMA = 3  # that may be the best for another data set
_RUNNER_UP_TRIES = 2  # for each data set
_TOLERANCE = 1e-5  # far finer than the scatter among the data sets
_TIE = 1e-6  # a runner-up wins a tie, so that the optima spread over a flat stretch
_EXACT = 1e-3  # residuals that scatter less than this, in units of the noise, are only rounding


def bootstrap(problem: Problem, minima: Array, noise: Noise, rng: np.random.Generator) -> Array:
    """The optima of many data sets, each made of the best curve and new noise. The first of `minima` is the best."""
    optimum = minima[0]
    residuals = problem.residuals_at(optimum)
    if problem.is_large:  # with so many data, no other basin comes near
        batches = [_AT_ONCE_IF_LARGE] * (_DATA_SETS_IF_LARGE // _AT_ONCE_IF_LARGE)
        runners_up = minima[:0]
    else:
        batches = [_DATA_SETS]
        runners_up = np.vstack([minima[1 : 1 + _RUNNER_UP_MINIMA], neighbours(problem, optimum)])

    optima = []
    for count in batches:
        shift = _draw_noise(problem, residuals, noise, count, rng) - residuals
        optima.append(_refit(problem, optimum, runners_up, shift, rng))
    return np.vstack(optima)


def _draw_noise(problem: Problem, residuals: Array, noise: Noise, count: int, rng: np.random.Generator) -> Array:
    """New residuals for `count` data sets.

    Stated errors and pulls are drawn as normal. Otherwise each group's residuals are redrawn, scaled to its noise
    level, and that level is itself drawn from its ν degrees of freedom: without this, short series get too narrow an
    interval.
    """
    drawn = rng.standard_normal((count, len(residuals)))
    for groups in noise.pools:
        rows = np.flatnonzero(np.isin(problem.groups, groups))
        centred = residuals[rows] - residuals[rows].mean()
        if centred.std() > _EXACT:
            drawn[:, rows] = rng.choice(centred / centred.std(), (count, len(rows)))
        drawn[:, rows] *= np.sqrt(noise.freedom / rng.chisquare(noise.freedom, (count, 1)))
    return drawn


def _refit(problem: Problem, optimum: Array, runners_up: Array, shift: Array, rng: np.random.Generator) -> Array:
    """Each data set's optimum: by descent from the original one, and from a few runners-up chosen at random."""
    count = len(shift)
    best = descend(problem, np.tile(optimum, (count, 1)), shift=shift, tolerance=_TOLERANCE)
    if not len(runners_up):
        return best.points
    for _ in range(_RUNNER_UP_TRIES):
        runner_up = descend(
            problem, runners_up[rng.integers(len(runners_up), size=count)], shift=shift, tolerance=_TOLERANCE
        )
        wins = runner_up.cost < best.cost * (1 + _TIE)
        best.points[wins] = runner_up.points[wins]
        best.cost[wins] = runner_up.cost[wins]
    return best.points


def cross_validate(problem: Problem, optimum: Array, folds: Array, rng: np.random.Generator) -> list[dict[str, float]]:
    """The parameters fitted without each fold in turn. `folds` numbers the data's residuals; −1 is never left out.

    Each fold is searched afresh, since starting from the full fit would leak the rows left out into the flat
    stretches. With so many rows that the problem has a coarse form, there are none, and a descent is enough.
    """
    weights = np.ones(len(folds)) if problem.weights is None else problem.weights
    is_kept = folds != np.arange(folds.max() + 1)[:, None]
    subsets = [replace(problem, weights=weights * row, coarse=None) for row in is_kept]
    if problem.coarse is not None:
        return [problem.exact_values(descend(subset, optimum[None]).points[0]) for subset in subsets]

    if problem.parts:
        minima = [search(subset, rng) for subset in subsets]
    else:
        with_pulls = np.pad(is_kept, ((0, 0), (0, len(problem.with_prior))), constant_values=True)
        minima = search_together(problem, rng, DataSets(with_pulls.astype(float)))
    points = [centre_flats(subset, found.points[0])[0] for subset, found in zip(subsets, minima, strict=True)]
    return [problem.exact_values(point) for point in points]
