"""Stretches over which the misfit does not change, where any one value would be an accident of the search."""

import numpy as np

from .descent import Minima, descend
from .problem import Array, Problem
from .profile import Profile, resolve


def centre_flats(problem: Problem, point: Array) -> tuple[Array, dict[int, tuple[float, float]]]:
    """The optimum moved to the middle of its flat stretches, and those stretches by axis."""
    if not _may_be_flat(problem, point):
        return point, {}
    best = float(problem.cost(point[None])[0])
    limit = best + 1e-6 * best / len(problem.groups) + 1e-2 * problem.least_cost + 1e-300
    traces = _flat_traces(problem, point, best, limit)
    if not traces:
        return point, {}
    resolve(problem, traces, best, limit)
    stretches = {}
    for trace in traces:
        inside = trace.held[trace.cost <= limit]
        stretches[trace.axis] = (
            _onto_wall(problem, trace.axis, inside[0]),
            _onto_wall(problem, trace.axis, inside[-1]),
        )

    # Along a ridge the middles may not go together; then the earlier axes take theirs and the others follow.
    held = np.zeros(len(point), bool)
    for trace in traces:
        j, middle = trace.axis, np.mean(stretches[trace.axis])
        nearest = trace.points[np.where(trace.cost <= limit, np.abs(trace.held - middle), np.inf).argmin()]
        starts = np.array([point, np.where(held, point, nearest)])
        starts[:, j] = middle
        holding = held | (np.arange(len(point)) == j)
        found = descend(problem, starts, np.tile(holding, (2, 1)), tolerance=1e-12)
        choice = found.cost.argmin()
        centred = problem.confine(found.points[choice], problem.low, problem.high)  # two middles may be out of order
        if found.cost[choice] <= limit and (centred == starts[choice])[holding].all():
            point, held = centred, holding
    return point, stretches


def _may_be_flat(problem: Problem, point: Array) -> bool:
    if len(problem.groups) < len(point):
        return True
    on_knot = any(np.abs(walls[1:-1] - point[j]).min(initial=1) < 1e-6 for j, walls in problem.knots.items())
    for side in (1.0, -1.0) if on_knot else (1.0,):
        singular = np.linalg.svd(problem.jacobian(point, side) * problem.span, compute_uv=False)
        if singular[-1] <= 1e-5 * singular[0]:
            return True
    return False


def _flat_traces(problem: Problem, point: Array, best: float, limit: float) -> list[Profile]:
    """Profiles of the axes that can move a noticeable way at no cost."""
    axes = np.flatnonzero(np.isfinite(problem.high - problem.low))
    below, above = problem.cell(point)
    starts, owner = [], []
    for j in axes:
        reach = problem.span[j] * (0.002 if j in problem.knots else 0.05)
        for value in (point[j] - reach, point[j] + reach, below[j], above[j], problem.low[j], problem.high[j]):
            if problem.low[j] <= value <= problem.high[j] and abs(value - point[j]) >= 0.99 * reach:
                starts.append(np.where(np.arange(len(point)) == j, value, point))
                owner.append(j)
    if not starts:
        return []
    owners = np.array(owner)
    found = descend(problem, np.array(starts), owners[:, None] == np.arange(len(point)), tolerance=1e-11, goal=limit)
    traces = []
    for j in axes:
        mine = owners == j
        if (found.cost[mine] <= limit).any():
            traces.append(Profile(int(j), point[None], np.array([best])))
            traces[-1].add(Minima(found.points[mine], found.cost[mine]))
    return traces


def _onto_wall(problem: Problem, j: int, value: float) -> float:
    walls = problem.knots.get(j, np.array([value]))
    nearest = walls[np.abs(walls - value).argmin()]
    return float(nearest if abs(nearest - value) < 1e-3 * problem.span[j] else value)
