"""The cost over a grid of two parameters, with the others refitted: a profile in two dimensions."""

import numpy as np

from .descent import descend
from .kinks import cost_over_kink_grid, with_kinks
from .problem import Array, Problem

_REFINEMENT = 3  # steps of the finer grid to one of the given


def cost_surface(
    problem: Problem, known: Array, free: tuple[int, int], grids: tuple[Array, Array]
) -> tuple[Array, Array, Array]:
    """The least cost with two parameters held.

    Parameters
    ----------
    problem : Problem
    known : array
        Good points, to start from.
    parameters : pair of int
    grids : pair of arrays
        The coordinates of those parameters at which the others are refitted.

    Returns
    -------
    first, second : array
        Finer grids of the two parameters.
    cost : array of shape (first, second)
    """
    nodes = np.stack(np.meshgrid(*grids, indexing="ij"), axis=-1).reshape(-1, 2)
    starts = _starts_at(problem, known, free, nodes)
    held = np.zeros(starts.shape, bool)
    held[:, free] = True
    refitted = descend(problem, starts, held, iterations=12, tolerance=3e-3).points  # as precise as a contour shows

    # The refitted parameters change slowly from node to node even where the cost does not, so they are interpolated.
    points = refitted.reshape(len(grids[0]), len(grids[1]), -1)
    points = _refined(_refined(points, 0), 1)
    cost = problem.cost(points.reshape(-1, len(problem.free))).reshape(points.shape[:2])
    return points[:, 0, free[0]], points[0, :, free[1]], cost


def _starts_at(problem: Problem, known: Array, free: tuple[int, int], nodes: Array) -> Array:
    """For each node, the nearest known point moved onto it; and into a better cell, if there is one."""
    distance = (((nodes[:, None] - known[:, free]) / problem.span[list(free)]) ** 2).sum(axis=2)
    starts = known[distance.argmin(axis=1)]
    starts[:, free] = nodes
    if not problem.walls:
        return starts
    grid, cost = cost_over_kink_grid(problem, starts, most=8)
    elsewhere = with_kinks(problem, starts, grid[cost.argmin(axis=1)])
    return np.where((problem.cost(elsewhere) < problem.cost(starts))[:, None], elsewhere, starts)


def _refined(points: Array, direction: int) -> Array:
    """A grid of points, with more put evenly between them along one of its two directions."""
    gaps = points.shape[direction] - 1
    place = np.arange(gaps * _REFINEMENT + 1) / _REFINEMENT
    below = np.minimum(place.astype(int), gaps - 1)
    share = np.expand_dims(place - below, (1 - direction, 2))
    return (1 - share) * points.take(below, direction) + share * points.take(below + 1, direction)
