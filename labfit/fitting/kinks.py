"""Starts in other cells. A descent seldom leaves the cell that it began in, so the search must try many."""

import itertools
from collections.abc import Collection, Iterator

import numpy as np

from .problem import Array, Problem, chunks
from .step import DataSets, OwnData

_MOST_RESIDUALS = 60_000  # evaluated at once
_USUAL_GRID = 12  # values along each kinked parameter
_FEW_KINKED = 2  # those of one zone. With more, the grid has only a few values along each
_VALUES_WITH_MANY_PARAMETERS = 3
_MOST_GRIDDED = 6  # with more, the grid is sampled at random
_RANDOM_PLACINGS = 300
_AS_THEY_ARE = OwnData()


def cost_over_kink_grid(
    problem: Problem, points: Array, most: int = _USUAL_GRID, own_data: OwnData = _AS_THEY_ARE
) -> tuple[Array, Array]:
    """Try every point with every placing of a grid over the kinked parameters, of up to `most` values along each.

    Returns
    -------
    grid : array of shape (placings, kinked parameters)
    cost : array of shape (points, placings)
    """
    grid = _kink_grid(problem, most)
    cost = np.empty((len(points), len(grid)))
    for chunk, residuals in _residuals_over_grid(problem, points, grid):
        with np.errstate(all="ignore"):
            cost[chunk] = (own_data.take(chunk).apply(residuals.T) ** 2).sum(axis=2).T
    return grid, _infinite_if_impossible(problem, points, cost)


def costs_over_kink_grid(problem: Problem, points: Array, data_sets: DataSets) -> tuple[Array, Array]:
    """The same in each of the data sets, which are the costs' first axis."""
    grid = _kink_grid(problem, _USUAL_GRID)
    costs = [data_sets.costs(residuals) for _, residuals in _residuals_over_grid(problem, points, grid)]
    return grid, _infinite_if_impossible(problem, points, np.concatenate(costs, axis=1))


def _residuals_over_grid(problem: Problem, points: Array, grid: Array) -> Iterator[tuple[slice, Array]]:
    """For some points at a time, of shape (residuals, points, placings).

    Points and placings lie along separate axes, so a model computes its smooth part only once a point: for a rock,
    Biot's moduli once for all zones.
    """
    placings = _values_of_placings(problem, grid)
    for chunk in chunks(len(points), _MOST_RESIDUALS // (len(grid) * problem.size)):
        residuals = problem.rough_misfit(problem.values(points[chunk, None]) | placings)
        yield chunk, np.broadcast_to(residuals, (problem.size, len(points[chunk]), len(grid)))


def _infinite_if_impossible(problem: Problem, points: Array, cost: Array) -> Array:
    is_possible = np.isfinite(cost) & (problem.margins(points) >= 0)[:, None]
    return np.where(is_possible, cost, np.inf)


def placings_without_each(problem: Problem, point: Array, positions: Array) -> Array:
    """For each of these residuals, the point with the placing that is best if that residual is left out."""
    grid = _kink_grid(problem, _USUAL_GRID)
    squares = problem.rough_misfit(problem.values(point[None, None]) | _values_of_placings(problem, grid))[:, 0] ** 2
    cost = np.nan_to_num(squares.sum(axis=0) - squares[positions], nan=np.inf)
    return with_kinks(problem, np.tile(point, (len(positions), 1)), grid[cost.argmin(axis=1)])


def _values_of_placings(problem: Problem, grid: Array) -> dict[str, Array]:
    """The kinked parameters' values by name, each of shape (1, placings)."""
    return {problem.free[j].name: problem.free[j].value(grid[None, :, i]) for i, j in enumerate(problem.walls)}


def with_kinks(problem: Problem, points: Array, placings: Array) -> Array:
    """The points with their kinked parameters replaced by rows of a grid."""
    points = points.copy()
    points[:, list(problem.walls)] = placings
    return points


def neighbours(problem: Problem, point: Array, among: Collection[int] | None = None) -> Array:
    """The point moved to the middles of the cells around its own.

    One kinked parameter moves at a time, or the two of an ordered pair together; and only those that are `among` these.
    """
    middles = {}
    for j, walls in problem.walls.items():
        cell = walls.searchsorted(point[j], "right") - 1
        middles[j] = ((walls[1:] + walls[:-1]) / 2)[max(cell - 1, 0) : cell + 2]
    paired = {j for pair in problem.ordered for j in pair}
    moving_together = [*problem.ordered, *((j,) for j in middles if j not in paired)]

    moved = [np.empty((0, len(point)))]
    for free in moving_together:
        if among is not None and not any(j in among for j in free):
            continue
        placings = list(itertools.product(*(middles.get(j, [point[j]]) for j in free)))
        copies = np.tile(point, (len(placings), 1))
        copies[:, free] = placings
        moved.append(copies)
    return np.vstack(moved)


def _kink_grid(problem: Problem, most: int) -> Array:
    """Two values in each cell, thinned to `most` a parameter, in every combination that keeps the parameters' order."""
    if len(problem.walls) > _FEW_KINKED:
        most = _VALUES_WITH_MANY_PARAMETERS
    columns = []
    for walls in problem.walls.values():
        cells = len(walls) - 1
        place_in_cells = np.linspace(0.25, cells - 0.25, min(most, 2 * cells))
        columns.append(np.interp(place_in_cells, np.arange(len(walls)), walls))

    if len(columns) > _MOST_GRIDDED:
        rng = np.random.default_rng(0)
        return _put_in_order(problem, np.column_stack([rng.choice(column, _RANDOM_PLACINGS) for column in columns]))
    grid = np.stack(np.meshgrid(*columns), axis=-1).reshape(-1, len(columns))
    mended = _put_in_order(problem, grid)
    was_in_order = (mended == grid).all(axis=1)
    if was_in_order.any():
        return grid[was_in_order]
    return mended


def _put_in_order(problem: Problem, grid: Array) -> Array:
    points = with_kinks(problem, np.tile(problem.low, (len(grid), 1)), grid)
    return problem.confine(points)[:, list(problem.walls)]
