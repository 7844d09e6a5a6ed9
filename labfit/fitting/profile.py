"""Profile likelihood: hold one parameter, refit the others, and find where the misfit crosses a threshold.

All parameters' profiles advance together, so that each round is one batch of descents.
"""

from dataclasses import dataclass, replace

import numpy as np

from .descent import Minima, descend
from .equal_optima import are_copies
from .problem import Array, Problem
from .search import best_kinks, neighbours, with_kinks

_REFINEMENT = 3
_FAR = 1e12  # beyond this an axis without a bound counts as unlimited


@dataclass
class Profile:
    """The best point found at each held value of one axis, in order."""

    axis: int
    points: Array
    cost: Array

    @property
    def held(self) -> Array:
        return self.points[:, self.axis]

    def add(self, found: Minima) -> None:
        points, cost = np.vstack([self.points, found.points]), np.concatenate([self.cost, found.cost])
        order = np.lexsort((cost, points[:, self.axis]))
        keep = order[np.diff(points[order, self.axis], prepend=-np.inf) > 0]
        self.points, self.cost = points[keep], cost[keep]

    def edge(self, limit: float, side: int) -> tuple[int, int | None]:
        """The outermost value within the limit on one side, and the next one out."""
        inner = int(np.flatnonzero(self.cost <= limit)[0 if side < 0 else -1])
        return inner, inner + side if 0 <= inner + side < len(self.cost) else None

    def crossing(self, best: float, limit: float, side: int) -> float:
        """Interpolated in √Δχ², which is linear in a parameter that the model is linear in."""
        inner, outer = self.edge(limit, side)
        if outer is None or not np.isfinite(self.cost[outer]):
            return float(self.held[inner])
        near, far = np.sqrt(np.maximum(self.cost[[inner, outer]] - best, 0.0))
        share = (np.sqrt(limit - best) - near) / (far - near)
        return float(self.held[inner] + share * (self.held[outer] - self.held[inner]))

    def interval(self, best: float, limit: float) -> tuple[float, float]:
        low, high = self.crossing(best, limit, -1), self.crossing(best, limit, 1)
        return -np.inf if low < -_FAR else low, np.inf if high > _FAR else high


def covariance(problem: Problem, point: Array, *, bounded: bool = True) -> Array:
    """The linear estimate, kept finite in flat directions by the width of the bounds if `bounded`."""
    jacobian = problem.jacobian(point)
    prior = np.where(np.isfinite(problem.high - problem.low), 1, 1e-12) / problem.span**2
    if not bounded:
        prior = np.where(jacobian.any(axis=0), 0.0, prior)  # any would cap the error of a value far from its start
    curvature = jacobian.T @ jacobian + np.diag(prior)
    size = np.sqrt(np.diag(curvature))
    return np.linalg.pinv(curvature / np.outer(size, size), hermitian=True) / np.outer(size, size)


def profiles(problem: Problem, minima: Minima, rise: float) -> list[Profile]:
    """Every axis's profile, resolved where it stands `rise` above the best of `minima`."""
    point, best = minima.points[0], float(minima.cost[0])
    limit = best + rise
    rivals = minima.points[1:][minima.cost[1:] <= limit]
    if problem.is_users_own and problem.is_isolated(point):
        problem = replace(problem, original=point)
    traces = [Profile(j, point[None], np.array([best])) for j in range(len(point))]
    spread = covariance(problem, point)
    starts = []
    for trace in traces:
        j = trace.axis
        values = _first_values(problem, point, j, np.sqrt(rise * spread[j, j]))
        starts.append(point + np.outer(values - point[j], spread[j] / spread[j, j]))
        starts[-1][:, j] = values
        wild = problem.cost(_confined(problem, starts[-1], j)) > problem.cost(
            _confined(problem, _moved(point, j, values), j)
        )
        starts[-1][wild] = _moved(point, j, values[wild])
        starts[-1] = np.vstack([starts[-1], rivals])
    _advance(problem, traces, starts, limit)
    if not problem.is_large:
        _advance(problem, traces, [_second_starts(problem, trace, traces, limit) for trace in traces], limit)
    resolve(problem, traces, best, limit)
    return traces


def resolve(problem: Problem, traces: list[Profile], best: float, limit: float, precision: float = 1e-3) -> None:
    """Narrow each crossing, retrying its outer point in case that had stopped in a poorer basin."""
    retried: set[tuple[int, float]] = set()
    for _ in range(16):
        starts = []
        for trace in traces:
            own = [np.empty((0, len(problem.axes)))]
            edges = [trace.edge(limit, side) for side in (-1, 1)]
            width = trace.crossing(best, limit, 1) - trace.crossing(best, limit, -1)
            for side, (inner, outer) in zip((-1, 1), edges, strict=True):
                if outer is None:
                    continue
                near, far = trace.held[inner], trace.held[outer]
                guess = trace.crossing(best, limit, side)
                values = []
                if abs(far - near) > precision * width + 1e-13:
                    shares = [0.5] if problem.is_large else [0.25, 0.5, 0.75]
                    nudge = max(0.03 * abs(far - near), 0.4 * precision * width)
                    values = [guess - nudge, guess + nudge, *(near + share * (far - near) for share in shares)]
                    values = [value for value in values if min(near, far) < value < max(near, far)]
                    if problem.is_large and abs(far - near) < 0.07 * width and np.isfinite(trace.cost[outer]):
                        continue  # many data make the profile a parabola, so interpolation is enough
                if (trace.axis, far) not in retried:
                    retried.add((trace.axis, far))
                    values.append(far)
                    if not problem.is_large and len(values) <= 3 + 3 * (abs(far - near) < 0.1 * width):
                        nearby = neighbours(problem, trace.points[inner], problem.coupled_to(trace.axis))
                        own.append(_moved(nearby, trace.axis, far))
                own.append(_moved(trace.points[inner], trace.axis, np.array(values)))
            starts.append(np.vstack(own))
        if not sum(map(len, starts)):
            return
        _advance(problem, traces, starts, limit)


def surface(
    problem: Problem, known: Array, axes: tuple[int, int], grids: tuple[Array, Array]
) -> tuple[Array, Array, Array]:
    """Finer grids of two held axes, and the least cost at each pair of values. `known` are good points."""
    pairs = np.stack(np.meshgrid(*grids, indexing="ij"), axis=-1).reshape(-1, 2)
    distance = (((pairs[:, None] - known[:, axes]) / problem.span[list(axes)]) ** 2).sum(axis=2)
    starts = known[distance.argmin(axis=1)]
    starts[:, axes] = pairs
    if problem.knots:
        grid, cost = best_kinks(problem, starts, most=8)
        screened = with_kinks(problem, starts, grid[cost.argmin(axis=1)])
        starts = np.where((cost.min(axis=1) < problem.cost(starts))[:, None], screened, starts)
    held = np.zeros(starts.shape, bool)
    held[:, axes] = True
    solved = descend(problem, starts, held, iterations=12, tolerance=3e-3).points.reshape(*map(len, grids), -1)
    # The free parameters change slowly from node to node even where the cost does not, so they are interpolated.
    for side in (0, 1):
        position = np.arange((len(grids[side]) - 1) * _REFINEMENT + 1) / _REFINEMENT
        below = np.minimum(position.astype(int), len(grids[side]) - 2)
        share = np.expand_dims(position - below, (1 - side, 2))
        solved = (1 - share) * solved.take(below, side) + share * solved.take(below + 1, side)
    cost = problem.cost(solved.reshape(-1, solved.shape[2])).reshape(solved.shape[:2])
    return solved[:, 0, axes[0]], solved[0, :, axes[1]], cost


def _moved(points: Array, j: int, values: Array | float) -> Array:
    moved = np.atleast_2d(points) + np.zeros((np.size(values), 1))
    moved[:, j] = values
    return moved


def _confined(problem: Problem, points: Array, j: int) -> Array:
    held = np.arange(len(problem.axes)) == j
    return problem.confine(points, np.where(held, points, problem.low), np.where(held, points, problem.high))


def _first_values(problem: Problem, point: Array, j: int, half_width: float) -> Array:
    low, high = problem.low[j], problem.high[j]
    multiples = np.array([0.97, 1.03] if problem.is_large else [0.35, 0.7, 1.05, 1.6, 3.0])
    values = [point[j] - half_width * multiples, point[j] + half_width * multiples]
    if np.isfinite(high - low):
        values.append(np.linspace(low, high, 2 if problem.is_large else 9))
    else:
        far = np.r_[half_width * np.array([10, 100, 1e4]), 10 * _FAR]
        values += [point[j] - far, point[j] + far]
    return np.unique(np.clip(np.concatenate(values), low, high))


def _second_starts(problem: Problem, trace: Profile, traces: list[Profile], limit: float) -> Array:
    """For the values not yet within the limit: the neighbours' solutions, and the best that the other profiles met."""
    j = trace.axis
    outside = np.flatnonzero(trace.cost > limit)
    if not len(outside):
        return trace.points[:0]
    values = trace.held[outside]
    inward = np.where(outside < trace.cost.argmin(), outside + 1, outside - 1)
    starts = [_moved(trace.points[inward], j, values)]
    pool = np.vstack([other.points[other.cost <= limit] for other in traces])
    pool = pool[:: len(pool) // 24 + 1]
    crossed = _confined(problem, _moved(np.tile(pool, (len(values), 1)), j, np.repeat(values, len(pool))), j)
    choice = problem.cost(crossed).reshape(len(values), -1).argmin(axis=1)
    starts.append(_moved(pool[choice], j, values))
    if problem.knots and j not in problem.knots and not problem.parts:
        grid, cost = best_kinks(problem, trace.points[outside])
        starts.append(with_kinks(problem, trace.points[outside], grid[cost.argmin(axis=1)]))
    return np.vstack(starts)


def _advance(problem: Problem, traces: list[Profile], starts: list[Array], limit: float) -> None:
    """Descends from each profile's starts, with its axis held."""
    for _ in range(3):
        owner = np.repeat([trace.axis for trace in traces], [len(own) for own in starts])
        if not len(owner):
            return
        held = owner[:, None] == np.arange(len(problem.axes))
        lowest = min(trace.cost.min() for trace in traces)
        tolerance = min(1e-4 * (limit - lowest) / limit, 1e-4)
        found = descend(problem, np.vstack(starts), held, tolerance=tolerance, goal=limit, iterations=30)
        if problem.original is not None:
            within = np.flatnonzero(found.cost <= limit)
            found.cost[within[are_copies(problem, problem.original, found.points[within])]] = np.inf
        inside = found.points[found.cost <= limit]
        starts = []
        for trace in traces:
            trace.add(Minima(found.points[owner == trace.axis], found.cost[owner == trace.axis]))
            # Another profile may have got further along this axis, and still be within the limit.
            reached, values = trace.held[trace.cost <= limit], inside[:, trace.axis]
            further = (
                [values.argmin()] * bool(values.min() < reached[0])
                + [values.argmax()] * bool(values.max() > reached[-1])
                if len(values)
                else []
            )
            starts.append(inside[further])


def smoothed(problem: Problem, traces: list[Profile], limit: float) -> list[Profile]:
    """For drawing: with the gaps near the interval filled, and every point tried again from its neighbours."""
    traces = [replace(trace) for trace in traces]
    for fill in (True, False):
        starts = []
        for trace in traces:
            near = np.flatnonzero(trace.cost < trace.cost.min() + 4 * (limit - trace.cost.min()))
            lower = np.arange(max(near[0] - 1, 0), min(near[-1] + 1, len(trace.cost) - 1))
            below, above = trace.held[lower], trace.held[lower + 1]
            own = [_moved(trace.points[lower], trace.axis, above), _moved(trace.points[lower + 1], trace.axis, below)]
            wide = lower[above - below > np.ptp(trace.held[near]) / 12]
            starts.append(np.vstack([*own, (trace.points[wide] + trace.points[wide + 1]) / 2] if fill else own))
        _advance(problem, traces, starts, limit + 2 * (limit - traces[0].cost.min()))
    return traces
