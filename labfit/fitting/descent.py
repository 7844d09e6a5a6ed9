"""Levenberg-Marquardt from many starts at once, each step one array.

Bounds and kinks are treated alike: a parameter on a wall stays there unless the slope beyond it falls.
"""

from typing import NamedTuple

import numpy as np

from .problem import Array, Problem

# Each step tries three dampings. The boldest may jump over kinks; the others stop at them.
_DAMPINGS = np.array([0.03, 1.0, 30.0])
_JUMPS = np.array([True, False, False])[:, None]
_MOST_VALUES = 4_000_000


class Minima(NamedTuple):
    points: Array
    cost: Array


def descend(
    problem: Problem,
    starts: Array,
    held: Array | None = None,
    *,
    shift: Array | None = None,
    iterations: int = 40,
    tolerance: float = 1e-9,
    goal: float | None = None,
    race: bool = False,
) -> Minima:
    """The local minimum below each start.

    `held` marks coordinates that stay put, and `shift` (starts, data) is added to the residuals. A start is given up
    once it is too slow to reach the cost `goal` or, in a `race`, the lowest cost so far.
    """
    held = np.zeros(starts.shape, bool) if held is None else held
    size = max(1, _MOST_VALUES // (len(problem.groups) * (len(problem.axes) + 3)))
    if len(starts) > size:
        parts = [
            descend(
                problem,
                starts[i : i + size],
                held[i : i + size],
                shift=None if shift is None else shift[i : i + size],
                iterations=iterations,
                tolerance=tolerance,
                goal=goal,
                race=race,
            )
            for i in range(0, len(starts), size)
        ]
        return Minima(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    low, high = np.where(held, starts, problem.low), np.where(held, starts, problem.high)
    points = problem.confine(starts, low, high)
    unshifted = problem.residuals(points)
    cost = problem.cost_of(unshifted if shift is None else unshifted + shift.T, points)
    unshifted = unshifted.T.copy()
    damping = np.full(len(points), 1e-3)
    active = np.flatnonzero(np.isfinite(cost) & ~held.all(axis=1))
    near_margin = False
    negligible = 1e-6 * problem.noise_floor**2 if problem.weights is None else 0.0
    with np.errstate(all="ignore"):
        for iteration in range(iterations):
            if not len(active):
                break
            x, before = points[active], cost[active]
            offset = None if shift is None else shift[active]
            trials = _trials(
                problem, x, unshifted[active], offset, (low[active], high[active]), damping[active], near_margin
            )
            residuals = problem.residuals(trials)
            shifted = residuals if offset is None else residuals + np.repeat(offset, 3, axis=0).T
            trial_cost = problem.cost_of(shifted, trials)
            near_margin = problem.margin is not None and (near_margin or not np.isfinite(trial_cost).all())
            choice = trial_cost.reshape(-1, 3).argmin(axis=1)
            chosen = choice + np.arange(0, len(trials), 3)
            gain = before - trial_cost[chosen]
            better = gain > 0
            moved, chosen = active[better], chosen[better]
            points[moved], cost[moved], unshifted[moved] = trials[chosen], trial_cost[chosen], residuals.T[chosen]
            damping[active] = np.maximum(damping[active] * np.where(better, 0.3 * _DAMPINGS[choice], 1e3), 1e-11)

            least = tolerance * before + negligible
            target = cost.min() if race else goal
            if target is not None and iteration > 1:
                least = np.maximum(least, (cost[active] - target) / (100 if race else 30))
            stuck = (damping[active] > 1e5) | (np.abs(gain) <= 0.01 * least)
            # A short step under heavy damping, or up to a wall, is no sign of a minimum.
            settled = (gain <= least) & ((choice == 0) | (gain <= 0.01 * least))
            active = active[~np.where(better, settled, stuck)]
    return Minima(points, cost)


def _trials(
    problem: Problem,
    x: Array,
    unshifted: Array,
    offset: Array | None,
    bounds: tuple[Array, Array],
    damping: Array,
    near_margin: bool,
) -> Array:
    """Three next points for each of x, flattened."""
    low, high = bounds
    residuals = unshifted if offset is None else unshifted + offset
    jacobian, wall_low, wall_high = _slopes(problem, x, unshifted, residuals, bounds)
    gradient = (jacobian @ residuals[:, :, None])[:, :, 0]
    free = np.where(gradient > 0, x > wall_low, x < wall_high) & (gradient != 0)
    jacobian *= free[:, :, None]
    gradient *= free
    curvature = jacobian @ jacobian.transpose(0, 2, 1)
    diagonal = np.einsum("mii->mi", curvature) + ~free
    identity = np.eye(x.shape[1])
    added = (damping[:, None] * _DAMPINGS)[:, :, None] * diagonal[:, None] + ~free[:, None] + 1e-290
    system = curvature[:, None] + added[..., None] * identity
    pull = np.repeat(-gradient[:, None], 3, axis=1)
    step = _solve(system, pull)

    if near_margin:
        margin = problem.margins(x)
        normal = (problem.margins(x[:, None] + 1e-7 * identity) - margin[:, None]) * 1e7 * free
        normal = np.nan_to_num(normal, posinf=0.0, neginf=0.0)
        # Steps that would cross the margin go most of the way to it, and slide along it.
        crossing = margin[:, None] + (step * normal[:, None]).sum(axis=2) < 0.2 * margin[:, None]
        stiffness = crossing * (1e5 * diagonal.max(axis=1) / ((normal**2).sum(axis=1) + 1e-30))[:, None]
        system = system + stiffness[..., None, None] * (normal[:, :, None] * normal[:, None])[:, None]
        pull = pull - (stiffness * 0.8 * margin[:, None])[..., None] * normal[:, None]
        step = _solve(system, pull)

    floor, ceiling = np.where(_JUMPS, low[:, None], wall_low[:, None]), np.where(_JUMPS, high[:, None], wall_high[:, None])
    start = x[:, None]
    trials = start + step
    for _ in range(2):
        # Pin the parameter that meets its wall first, and let the others make up for it.
        inside = np.minimum(np.maximum(trials, floor), ceiling)
        outside = inside != trials
        if not outside.any():
            break
        reach = np.where(outside, (inside - start) / (trials - start), 2.0)
        first = outside & (reach == reach.min(axis=2, keepdims=True))
        system, pull = np.where(first[..., None], identity, system), np.where(first, inside - start, pull)
        floor, ceiling = np.where(first, inside, floor), np.where(first, inside, ceiling)
        trials = np.where(floor == ceiling, floor, start + _solve(system, pull))
    trials = np.minimum(np.maximum(np.where(np.isfinite(trials), trials, start), floor), ceiling)
    return problem.confine(trials, low[:, None], high[:, None]).reshape(-1, x.shape[1])


def _slopes(
    problem: Problem, x: Array, unshifted: Array, residuals: Array, bounds: tuple[Array, Array]
) -> tuple[Array, Array, Array]:
    """The Jacobian (starts, axes, data), and the walls within which it holds."""
    count, axes = x.shape
    wall_low, wall_high = bounds
    if problem.knots:
        cell_low, cell_high = problem.cell(x)
        wall_low, wall_high = np.maximum(wall_low, cell_low), np.minimum(wall_high, cell_high)
    step = problem.steps(x)
    step = np.where(x + step > wall_high, -step, step)
    probes = (x[:, None] + step[:, None] * np.eye(axes)).reshape(-1, axes)

    on_knot = np.zeros(x.shape, bool)
    for j, walls in problem.knots.items():
        on_knot[:, j] = walls.take(walls.searchsorted(x[:, j]), mode="clip") == x[:, j]
    row, column = np.nonzero(on_knot & (x > wall_low) & (x < wall_high))
    if len(row):
        behind = x[row]
        behind[np.arange(len(row)), column] -= step[row, column]
        probes = np.vstack([probes, behind])
    probed = problem.residuals(probes).T
    jacobian = (probed[: count * axes].reshape(count, axes, -1) - unshifted[:, None]) / step[:, :, None]
    if len(row):
        backward = (unshifted[row] - probed[count * axes :]) / step[row, column][:, None]
        left = (backward * residuals[row]).sum(axis=1) > np.maximum(
            -(jacobian[row, column] * residuals[row]).sum(axis=1), 0
        )
        jacobian[row[left], column[left]] = backward[left]
        wall_high[row[left], column[left]] = x[row[left], column[left]]
        wall_low[row[~left], column[~left]] = x[row[~left], column[~left]]
    if not np.isfinite(jacobian.sum()):
        jacobian = np.nan_to_num(jacobian, posinf=0.0, neginf=0.0)
    return jacobian, wall_low, wall_high


def _solve(system: Array, pull: Array) -> Array:
    try:
        return np.linalg.solve(system, pull[..., None])[..., 0]
    except np.linalg.LinAlgError:
        return (np.linalg.pinv(np.nan_to_num(system, posinf=0.0, neginf=0.0)) @ pull[..., None])[..., 0]
