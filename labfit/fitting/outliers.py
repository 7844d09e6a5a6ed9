"""Which values are too far off to belong with the rest.

A wrong value draws the fit towards itself, and so may leave only a modest residual. So the fit is repeated without
each value in turn, and what counts is how much better the others are then fitted.
"""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from .descent import descend
from .estimate import Estimate
from .kinks import placings_without_each
from .noise import LEAST_FREEDOM, freedom_of_groups
from .problem import Array, Problem
from .slopes import leverages

CHANCE = 0.03  # that clean data have a value found, whatever their number (Bonferroni)
_CHANCE_IF_HIDDEN = 0.01  # the same for one that shows only once another, doubtful one is left out
_DOUBTFUL = 0.03  # the chance of a value by itself
_ENOUGH_FREEDOM = LEAST_FREEDOM - 1e-6  # it is a sum of leverages, and so may fall short by rounding
_MOST_TRIED, _MOST_TRIED_IF_LARGE = 60, 4  # values; of more, those with the largest studentized residuals
_RUNNERS_UP_TRIED = 2
_FINALISTS = 3  # that are refitted with care, after a rough refit of all
_LEAST_LEFT_OVER = 0.05  # of a residual, by its leverage. One that the fit passes through would be 0/0


class _Suspect(NamedTuple):
    """The value whose leaving out gains most."""

    position: int  # among the residuals
    chance: float  # that it would gain as much if it were sound
    problem: Problem  # without it
    point: Array  # the optimum of that
    cost: float  # there


class Outliers(NamedTuple):
    """Some values that are far off, and the fit without them."""

    positions: list[int]  # among the residuals
    problem: Problem
    point: Array


def find_outliers(fit: Estimate, rows: Mapping[int, Hashable], most: int) -> Outliers:
    """Up to `most` of them, the worst first.

    `rows` has the position of each residual that may be one, and something that is equal for the values of one row.
    """
    candidates = dict(rows)
    problem, minima = fit.problem, fit.minima[: 1 + _RUNNERS_UP_TRIED]
    freedom = freedom_of_groups(problem, fit.point)
    found = Outliers([], problem, fit.point)
    if freedom.sum() - 1 < _ENOUGH_FREEDOM:  # too few values would be left to judge any by
        return found
    doubtful: list[int] = []
    while len(found.positions) + len(doubtful) < most and candidates:
        suspect = _worst(fit, problem, minima, candidates, freedom)
        if suspect.chance * len(candidates) < (_CHANCE_IF_HIDDEN if doubtful else CHANCE):
            found = Outliers([*found.positions, *doubtful, suspect.position], suspect.problem, suspect.point)
            doubtful = []
        elif suspect.chance < _DOUBTFUL and not doubtful:  # two wrong values each make the other look like scatter
            doubtful = [suspect.position]
        else:
            break
        problem, minima = suspect.problem, np.vstack([suspect.point, minima[:_RUNNERS_UP_TRIED]])
        del candidates[suspect.position]
        freedom[problem.groups[suspect.position]] -= 1
    return found


def plain_outliers(fit: Estimate, candidates: Array) -> Outliers:
    """Those that their studentized residuals give away. It misses some that `find_outliers` finds."""
    problem = fit.problem
    squares = problem.sum_by_group(problem.residuals_at(fit.point) ** 2)
    gains = _linear_gains(problem, fit.point)[candidates]
    groups = problem.groups[candidates]
    left = squares - gains[:, None] * (groups[:, None] == np.arange(len(squares)))
    chances = _chances(fit, groups, gains, left, freedom_of_groups(problem, fit.point))
    positions = candidates[chances * len(candidates) < CHANCE].tolist()
    if not positions:
        return Outliers([], problem, fit.point)
    without = _without(problem, positions)
    return Outliers(positions, without, descend(without, fit.point[None], tolerance=1e-6).points[0])


def _without(problem: Problem, positions: list[int]) -> Problem:
    assert problem.weights is not None
    return problem.with_weights(problem.weights * ~np.isin(np.arange(len(problem.groups)), positions))


def _worst(fit: Estimate, problem: Problem, minima: Array, rows: Mapping[int, Hashable], freedom: Array) -> _Suspect:
    """`problem` is the fit's own, less the values that are already left out. The first of `minima` is its optimum."""
    candidates = np.array(list(rows))
    most_tried = _MOST_TRIED_IF_LARGE if problem.is_large else _MOST_TRIED
    tried = candidates[np.argsort(-_linear_gains(problem, minima[0])[candidates])[:most_tried]]
    points, cost = _rough_refits(problem, minima, tried)
    best_with_all = min(problem.cost(points).min(), problem.cost_at(minima[0]))

    def refitted_without(position: int, start: Array) -> _Suspect:
        without = _without(problem, [position])
        refit = descend(without, start[None], tolerance=1e-6)
        left = without.sum_by_group(without.residuals_at(refit.points[0]) ** 2)
        chance = _chances(fit, problem.groups[[position]], best_with_all - refit.cost, left[None], freedom)[0]
        return _Suspect(position, chance, without, refit.points[0], refit.cost[0])

    finalists = [refitted_without(int(tried[i]), points[i]) for i in np.argsort(cost)[:_FINALISTS]]
    worst = min(finalists, key=lambda suspect: suspect.chance)
    if problem.sliding is None:
        return worst
    # A wrong value can drag its row along Sw until it fits, and leave the misfit on the row's sound values.
    beside = [position for position, row in rows.items() if row == rows[worst.position] and position != worst.position]
    of_row = [worst, *(refitted_without(position, worst.point) for position in beside)]
    return min(of_row, key=lambda suspect: suspect.cost)


def _rough_refits(problem: Problem, minima: Array, positions: Array) -> tuple[Array, Array]:
    """The optimum without each of these residuals, and its cost. The zone may well lie elsewhere then."""
    starts = [np.tile(point, (len(positions), 1)) for point in minima]
    if problem.walls and not problem.is_large:
        starts.append(placings_without_each(problem, minima[0], positions))
    is_kept = np.tile(positions[:, None] != np.arange(problem.size), (len(starts), 1))
    reached = descend(problem, np.vstack(starts), factor=is_kept, iterations=8, tolerance=1e-2)
    best_start = reached.cost.reshape(len(starts), -1).argmin(axis=0)
    return reached.take(best_start * len(positions) + np.arange(len(positions)))


def _linear_gains(problem: Problem, point: Array) -> Array:
    """How far the cost would fall without each of the data's residuals, if the model were linear."""
    # A parameter that is on a wall takes up nothing.
    leverage = leverages(problem, point, problem.off_walls(point))[problem.of_data]
    if problem.sliding is not None:
        leverage = leverage + problem.sliding.leverage(problem.exact_values(point))
    return problem.residuals_at(point)[problem.of_data] ** 2 / np.maximum(1 - leverage, _LEAST_LEFT_OVER)


def _chances(fit: Estimate, groups: Array, gains: Array, squares_left: Array, freedom: Array) -> Array:
    """The chance of each gain in cost, by Student's t against the scatter of the values that are left.

    `groups` are those of the values that were left out, and `squares_left` is (values, groups). A value with a stated
    error has to be unlikely by that error too.
    """
    shares_level = np.eye(len(freedom))
    for pool in fit.noise.pools:
        shares_level[np.ix_(pool, pool)] = 1
    freedom_left = shares_level[groups] @ freedom - 1
    can_be_judged = freedom_left >= _ENOUGH_FREEDOM
    freedom_left = np.maximum(freedom_left, LEAST_FREEDOM)
    variance = np.maximum((shares_level[groups] * squares_left).sum(axis=1) / freedom_left, fit.problem.rounding_cost)

    distance = np.sqrt(np.maximum(gains, 0))
    chances = 2 * special.stdtr(freedom_left, -distance / np.sqrt(variance + 1e-300))
    by_stated_error = np.where(np.array(fit.problem.stated)[groups], 2 * special.ndtr(-distance), 0.0)
    return np.where(can_be_judged, np.maximum(chances, by_stated_error), 1.0)
