"""Starts in the basins around the best minimum so far, from which the search races again."""

from collections.abc import Sequence

import numpy as np

from .descent import Heat, Minima
from .kinks import cost_over_kink_grid, neighbours, with_kinks
from .problem import Array, Problem
from .step import DataSets

_Leap = tuple[list[int], Array | float]  # some parameters, and the coordinates at which they are held at first

# The counts are as small as still finds the optimum in benchmarks/optimum.py. Run it after changing any.
_KEPT_MINIMA = 4  # that go on descending during a hop
_RUNNER_UP_COST = 1.5  # times the best
_RUNNER_UP_DISTANCE = 0.05  # from the best, in some coordinate
_FINE_GRID = 24
_PLACINGS_OF_FINE_GRID = slice(0, 12, 2)
_POINTS_ALONG_PARAMETER = 200  # to find how far it stays possible
_LARGE_MULTIPLE = 50  # of the lower bound, on a parameter that reaches infinity
_OTHER_WIDTHS = (0.15, 0.45, 2.2)  # times the zone's own


def hops(problem: Problem, minima: Sequence[Minima], data_sets: DataSets) -> list[Heat]:
    """The next heat for each of the data sets, which has its entry in `minima`."""
    optima = np.array([of_set.points[0] for of_set in minima])
    elsewhere, along_valleys = _placed_elsewhere(problem, optima, data_sets), _along_valleys(problem, optima)
    return [_heat(problem, *of_set) for of_set in zip(minima, elsewhere, along_valleys, strict=True)]


def _heat(problem: Problem, minima: Minima, elsewhere: Array, along_valleys: list[_Leap]) -> Heat:
    best, runners_up = minima.points[0], _runners_up(minima)
    free_starts = [minima.points[:_KEPT_MINIMA], runners_up, neighbours(problem, best, problem.hopping)]
    if len(runners_up):
        free_starts.append(neighbours(problem, runners_up[0], problem.hopping))

    leaps = [*along_valleys, *_other_widths(problem, best)]
    starts = np.vstack([*free_starts, elsewhere, np.tile(best, (len(leaps), 1))])
    held = np.zeros(starts.shape, bool)
    for row, (free, coordinates) in enumerate(leaps, start=len(starts) - len(leaps)):
        starts[row, free] = coordinates
        held[row, free] = True
    return Heat(problem.confine(starts), held)


def _placed_elsewhere(problem: Problem, optima: Array, data_sets: DataSets) -> list[Array]:
    """Each data set's optimum with some of the best placings of a fine grid."""
    if not problem.walls:
        return [optima[:0]] * len(optima)
    grid, costs = cost_over_kink_grid(problem, optima, _FINE_GRID, data_sets.of_points(slice(None)))
    starts = []
    for optimum, cost in zip(optima, costs, strict=True):
        placings = grid[np.argsort(cost)[_PLACINGS_OF_FINE_GRID]]
        starts.append(with_kinks(problem, np.tile(optimum, (len(placings), 1)), placings))
    return starts


def _runners_up(minima: Minima) -> Array:
    """Up to two minima that are nearly as good as the best, but lie elsewhere."""
    best = minima.points[0]
    runners_up = minima.points[1:][minima.cost[1:] < _RUNNER_UP_COST * minima.cost[0]]
    return runners_up[np.abs(runners_up - best).max(axis=1, initial=0) > _RUNNER_UP_DISTANCE][:2]


def _along_valleys(problem: Problem, optima: Array) -> list[list[_Leap]]:
    """For each optimum: every smooth parameter without a start, at both ends and the middle of its possible stretch.

    A valley, such as that of κ against the connected fraction, may have a minimum at each end and one between.
    """
    leaps: list[list[_Leap]] = [[] for _ in optima]
    for j in problem.hopping:
        parameter = problem.free[j]
        if j in problem.walls or parameter.start is not None:
            continue
        along = np.linspace(problem.low[j], problem.high[j], _POINTS_ALONG_PARAMETER)
        lines = np.repeat(optima[:, None], len(along), axis=1)
        lines[:, :, j] = along
        for its_leaps, margins in zip(leaps, problem.margins(lines), strict=True):
            possible = along[margins >= 0]
            if len(possible):
                its_leaps += [([j], coordinate) for coordinate in possible[[0, len(possible) // 2, -1]]]
            if parameter.scale == "reciprocal":  # large values are all crowded at one end, and may hide a basin there
                its_leaps.append(([j], parameter.coordinate(_LARGE_MULTIPLE * parameter.low)))
    return leaps


def _other_widths(problem: Problem, best: Array) -> list[_Leap]:
    """Each ordered pair, drawn together or apart: a narrow zone and a wide one about the same middle are runners-up."""
    leaps = []
    for lower, upper in problem.ordered:
        if lower not in problem.hopping and upper not in problem.hopping:
            continue
        ends = best[[lower, upper]]
        middle = ends.mean()
        leaps += [([lower, upper], middle + factor * (ends - middle)) for factor in _OTHER_WIDTHS]
    return leaps
