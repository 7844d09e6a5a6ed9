"""Levenberg-Marquardt from many starts at once, each step one array.

Bounds and kinks are treated alike: a parameter on a wall stays there unless the slope beyond it falls.
"""

from typing import Any, NamedTuple

import numpy as np

from .problem import Array, Problem

# Each step tries three dampings. The boldest may jump over kinks; the others stop at them.
_DAMPINGS = np.array([0.03, 1.0, 30.0])
_JUMPS = np.array([True, False, False])[:, None]
_NEXT_DAMPING = np.array([0.03, 0.4, 8.0])
_FIRST_STEPS = 2
_BEND_FROM = 5  # most descents are over by this step, and the rest are in curved valleys
_HOPELESS = 1.3  # times the lowest cost, once a race is well under way
_SAME_PLACE = 5e-3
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
    once it is too slow to reach the cost `goal`. In a `race` the goal is the lowest cost so far, a start that meets a
    better one is given up too, and `held` lasts only for the first steps.
    """
    held = np.zeros(starts.shape, bool) if held is None else held
    size = max(1, _MOST_VALUES // (len(problem.groups) * (len(problem.axes) + 3)))
    if len(starts) > size:
        options: dict[str, Any] = {"iterations": iterations, "tolerance": tolerance, "goal": goal, "race": race}
        parts = [
            descend(problem, starts[part], held[part], shift=None if shift is None else shift[part], **options)
            for part in (slice(i, i + size) for i in range(0, len(starts), size))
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
            if race and iteration == _FIRST_STEPS:
                low[:], high[:] = problem.low, problem.high
                active = np.union1d(active, np.flatnonzero(held.any(axis=1) & np.isfinite(cost)))
            if not len(active):
                if race and iteration < _FIRST_STEPS:
                    continue
                break
            before, offset = cost[active], None if shift is None else shift[active]
            here = _Here(points[active], unshifted[active], offset, low[active], high[active])
            trials = _trials(problem, here, damping[active], near_margin=near_margin, bend=iteration >= _BEND_FROM)
            residuals = problem.residuals(trials)
            trial_cost = problem.cost_of(
                residuals if offset is None else residuals + np.repeat(offset, 3, axis=0).T, trials
            )
            near_margin = problem.margin is not None and (near_margin or trial_cost.max() == np.inf)
            choice = trial_cost.reshape(-1, 3).argmin(axis=1)
            chosen = choice + np.arange(0, len(trials), 3)
            gain = before - trial_cost[chosen]
            better = gain > 0
            moved, chosen = active[better], chosen[better]
            points[moved], cost[moved], unshifted[moved] = trials[chosen], trial_cost[chosen], residuals.T[chosen]
            damping[active] = np.maximum(damping[active] * np.where(better, _NEXT_DAMPING[choice], 1e3), 1e-11)

            least = tolerance * before + negligible
            target = cost.min() if race else goal
            if target is not None and iteration >= _FIRST_STEPS - 1:
                least = np.maximum(least, (cost[active] - target) / (5 if race and iteration > _FIRST_STEPS else 30))
            # A short step under heavy damping, or up to a wall, is no sign of a minimum.
            finished = (np.abs(gain) <= 0.02 * least) | np.where(
                better, (gain <= least) & (choice == 0), damping[active] > 1e5
            )
            if race and iteration > _FIRST_STEPS + 1:
                finished |= cost[active] > _HOPELESS * cost.min()
            active = active[~finished]
            if race and iteration >= _FIRST_STEPS - 1:
                apart = np.abs(points[active][:, None] - points).max(axis=2)
                active = active[~((apart < _SAME_PLACE) & (cost < cost[active][:, None])).any(axis=1)]
    return Minima(points, cost)


class _Here(NamedTuple):
    x: Array
    unshifted: Array
    offset: Array | None
    low: Array
    high: Array


def _trials(problem: Problem, here: _Here, damping: Array, *, near_margin: bool, bend: bool) -> Array:
    """Three next points for each start, flattened."""
    x, low, high = here.x, here.low[:, None], here.high[:, None]
    residuals = here.unshifted if here.offset is None else here.unshifted + here.offset
    jacobian, wall_low, wall_high = _slopes(problem, here, residuals)
    gradient = (jacobian @ residuals[:, :, None])[:, :, 0]
    free = ((gradient > 0) & (x > wall_low)) | ((gradient < 0) & (x < wall_high))
    jacobian *= free[:, :, None]
    curvature = jacobian @ jacobian.transpose(0, 2, 1)
    diagonal = curvature.diagonal(axis1=1, axis2=2)
    identity = problem.identity
    added = (damping[:, None] * _DAMPINGS)[:, :, None] * diagonal[:, None] + (~free + 1e-290)[:, None]
    system = curvature[:, None] + added[..., None] * identity
    pull = (-gradient * free)[:, None]
    step = _solve(system, pull)

    if near_margin:
        margins = problem.margins(x[:, None] + 1e-7 * np.eye(len(identity) + 1, len(identity), -1))
        margin, normal = margins[:, :1], (margins[:, 1:] - margins[:, :1]) * 1e7 * free
        # Steps that would cross the margin go most of the way to it, and slide along it.
        crossing = (step * normal[:, None]).sum(axis=2) < -0.8 * margin
        if crossing.any():
            stiffness = crossing * (1e5 * diagonal.max(axis=1) / ((normal**2).sum(axis=1) + 1e-30))[:, None]
            system = system + stiffness[..., None, None] * (normal[:, :, None] * normal[:, None])[:, None]
            pull = pull - (stiffness * 0.8 * margin)[..., None] * normal[:, None]
            step = _solve(system, pull)

    floor, ceiling = np.where(_JUMPS, low, wall_low[:, None]), np.where(_JUMPS, high, wall_high[:, None])
    start = x[:, None]
    trials = start + step
    inside = np.fmin(np.fmax(trials, floor), ceiling)
    for _ in range(2):
        # Pin the parameter that meets its wall first, and let the others make up for it.
        outside = inside != trials
        if not outside.any():
            break
        reach = np.where(outside, (inside - start) / (trials - start), 2.0)
        first = outside & (reach == reach.min(axis=2, keepdims=True))
        system, pull = np.where(first[..., None], identity, system), np.where(first, inside - start, pull)
        floor, ceiling = np.where(first, inside, floor), np.where(first, inside, ceiling)
        trials = np.where(floor == ceiling, floor, start + _solve(system, pull))
        inside = np.fmin(np.fmax(trials, floor), ceiling)
    trials = problem.confine(inside, low, high)

    if bend:
        # A curved valley is followed by taking out what the linear model got wrong (geodesic acceleration).
        reached = problem.residuals(trials.reshape(-1, len(identity))).T.reshape(len(x), 3, -1)
        unforeseen = reached - here.unshifted[:, None] - (trials - start) @ jacobian
        correction = _solve(system, -(unforeseen @ jacobian.transpose(0, 2, 1)) * (floor != ceiling))
        modest = np.abs(correction).max(axis=2, keepdims=True) < np.abs(trials - start).max(axis=2, keepdims=True)
        trials = problem.confine(
            np.fmin(np.fmax(trials + np.where(modest, correction, 0.0), floor), ceiling), low, high
        )
    return trials.reshape(-1, len(identity))


def _slopes(problem: Problem, here: _Here, residuals: Array) -> tuple[Array, Array, Array]:
    """The Jacobian (starts, axes, data), and the walls within which it holds."""
    x, unshifted, _, wall_low, wall_high = here
    count, axes = x.shape
    if problem.knots:
        cell_low, cell_high = problem.cell(x)
        wall_low, wall_high = np.maximum(wall_low, cell_low), np.minimum(wall_high, cell_high)
    step = problem.steps(x)
    step = np.where(x + step > wall_high, -step, step)
    stepped = problem.probes.steps if problem.parts else problem.identity
    probes = (x[:, None] + step[:, None] * stepped).reshape(-1, axes)
    forward = len(probes)

    on_knot = np.zeros(x.shape, bool)
    for j, walls in problem.knots.items():
        on_knot[:, j] = walls.take(walls.searchsorted(x[:, j]), mode="clip") == x[:, j]
    row, column = np.nonzero(on_knot & (x > wall_low) & (x < wall_high))
    if len(row):
        behind = x[row]
        behind[np.arange(len(row)), column] -= step[row, column]
        probes = np.vstack([probes, behind])
    probed = problem.residuals(probes).T
    change = probed[:forward].reshape(count, len(stepped), -1) - unshifted[:, None]
    if problem.parts:
        change = np.where(problem.probes.touches, change[:, problem.probes.of_axis], 0.0)
    jacobian = change / step[:, :, None]
    if len(row):
        backward = (unshifted[row] - probed[forward:]) / step[row, column][:, None]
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
