"""The global search: screen many candidates as one array, descend from the best, then hop to nearby basins."""

import itertools
from collections.abc import Collection

import numpy as np

from ..errors import FitError
from .descent import Minima, descend
from .parts import fit_apart, sweep
from .problem import Array, Problem


def search(problem: Problem, rng: np.random.Generator, extra_starts: Array | None = None) -> Minima:
    """The distinct minima found, best first."""
    if problem.coarse is not None:
        starts = search(problem.coarse, rng, extra_starts).points[:3]
        return distinct(descend(problem, starts, race=True))
    if not problem.parts:
        return _search_whole(problem, rng, extra_starts)

    def search_part(part: Problem, starts: Array | None) -> Minima:
        return _search_whole(part, rng, starts)

    start = fit_apart(problem, search_part) if extra_starts is None else extra_starts[0]
    swept = sweep(problem, start, search_part)
    found = _search_whole(problem, rng, swept.points)  # for the rival basins of the shared parameters
    if found.cost[0] < swept.cost[0] * (1 - 1e-4):
        swept = sweep(problem, found.points[0], search_part)
    return merge(swept, found)


def _search_whole(problem: Problem, rng: np.random.Generator, extra_starts: Array | None) -> Minima:
    breadth = 1 if len(problem.axes) <= 4 or not problem.knots else 2  # more axes hide more basins
    starts = np.vstack([_screen(problem, rng) for _ in range(breadth)])
    if extra_starts is not None:
        starts = np.vstack([extra_starts, starts])
    found = distinct(descend(problem, starts, race=True, tolerance=1e-4, iterations=4 * breadth))
    if not len(found.cost):
        raise FitError("the model gives no finite, possible answer anywhere within the parameters' bounds")
    for _ in range(8):
        best, place = found.cost[0], found.points[0]
        found = merge(found, descend(problem, *_hops(problem, found), race=True, iterations=60, tolerance=1e-7))
        moved = np.abs(found.points[0] - place)
        gain = (best - found.cost[0] - problem.noise_floor**2) / max(best, 1e-300)
        if gain < 1e-4 or moved.max() < 5e-3 or (gain < 5e-3 and moved[list(problem.knots)].max(initial=0) < 0.02):
            break
    return found


def search_widely(problem: Problem, rng: np.random.Generator, known: Minima) -> Minima:
    """For a model that we know nothing about: restart until several rounds in a row beat nothing that is `known`."""
    count = 8 * (len(problem.axes) + 2)
    found = distinct(known)
    idle = 0
    for round_number in range(40):
        candidates = _across_magnitudes(problem, rng, 40 * count)
        if round_number % 2 and len(found.cost):
            parents = found.points[rng.integers(min(5, len(found.cost)), size=len(candidates))]
            redrawn = rng.random(candidates.shape) < 0.4
            redrawn[np.arange(len(redrawn)), rng.integers(len(problem.axes), size=len(redrawn))] = True
            candidates = np.where(redrawn, candidates, parents)
        cost = problem.cost(candidates)
        possible = np.flatnonzero(np.isfinite(cost))
        picked = [*np.argsort(cost)[: count // 2], *possible[: count // 2]]
        best = found.cost[0] if len(found.cost) else np.inf
        found = merge(found, descend(problem, candidates[picked], iterations=80, tolerance=1e-6))
        if len(found.cost):
            found = merge(found, descend(problem, found.points[:3], iterations=300, tolerance=1e-12))
            while len(found.cost) > 1 and problem.is_rough(found.points[0]):
                found = Minima(found.points[1:], found.cost[1:])
            idle = 0 if found.cost[0] < best * (1 - 1e-6) - problem.noise_floor**2 else idle + 1
        if idle >= len(problem.axes) + 1:
            break
    if not len(found.cost):
        raise FitError("the model gives no finite answer anywhere within the parameters' bounds")
    return found


def merge(*found: Minima) -> Minima:
    return distinct(Minima(np.vstack([f.points for f in found]), np.concatenate([f.cost for f in found])))


def distinct(found: Minima) -> Minima:
    """The finite minima, best first, without those that repeat the cost of a better one."""
    order = np.argsort(found.cost, kind="stable")[: np.isfinite(found.cost).sum()]
    cost = found.cost[order]
    keep = np.diff(cost, prepend=-np.inf) > 1e-5 * cost
    return Minima(found.points[order[keep]], cost[keep])


def best_kinks(problem: Problem, points: Array, most: int = 12) -> tuple[Array, Array]:
    """Every point with every setting of a grid over the kinked axes: the grid, and the cost (points, grid).

    The two sets stay on separate array axes, so a model computes its smooth part once a point.
    """
    grid = _kink_grid(problem, most)
    size = max(1, 60_000 // (len(grid) * len(problem.groups)))
    kinked = {problem.axes[j].name: problem.axes[j].value(grid[None, :, i]) for i, j in enumerate(problem.knots)}
    costs = []
    for first in range(0, len(points), size):
        chunk = points[first : first + size]
        residuals = problem.weighted(problem.values(chunk[:, None]) | kinked)
        with np.errstate(all="ignore"):
            squares = np.einsum("ijk,ijk->jk", residuals, residuals)
        costs.append(np.broadcast_to(squares, (len(chunk), len(grid))))  # one row serves, if every axis is kinked
    cost = np.concatenate(costs)
    return grid, np.where(np.isfinite(cost) & (problem.margins(points) >= 0)[:, None], cost, np.inf)


def with_kinks(problem: Problem, points: Array, settings: Array) -> Array:
    points = points.copy()
    points[:, list(problem.knots)] = settings
    return points


def _kink_grid(problem: Problem, most: int) -> Array:
    """Two points between each pair of walls, thinned to `most` an axis, in every allowed pairing."""
    most = most if len(problem.knots) <= 2 else 3
    columns = []
    for walls in problem.knots.values():
        position = np.linspace(0.25, len(walls) - 1.25, min(most, 2 * (len(walls) - 1)))
        columns.append(np.interp(position, np.arange(len(walls)), walls))
    if len(columns) > 6:
        rng = np.random.default_rng(0)
        grid = np.column_stack([rng.choice(column, 300) for column in columns])
    else:
        grid = np.stack(np.meshgrid(*columns), axis=-1).reshape(-1, len(columns))
    full = with_kinks(problem, np.tile(problem.low, (len(grid), 1)), grid)
    full = problem.confine(full, problem.low, problem.high)[:, list(problem.knots)]
    in_order = (full == grid).all(axis=1)
    return full[in_order] if in_order.any() and len(columns) <= 6 else full


def _latin(problem: Problem, rng: np.random.Generator, count: int) -> Array:
    """A Latin hypercube that overhangs the bounds a little, since optima often lie on them."""
    share = (rng.permuted(np.tile(np.arange(count), (len(problem.axes), 1)), axis=1).T + 0.5) / count
    points = problem.low + np.clip(1.1 * share - 0.05, 0, 1) * problem.span
    for j, axis in enumerate(problem.axes):
        if axis.start is not None and j not in problem.knots:
            points[: 3 * count // 4, j] = axis.coordinate(axis.start)
    return problem.confine(points, problem.low, problem.high)


def _screen(problem: Problem, rng: np.random.Generator) -> Array:
    candidates = _latin(problem, rng, 512)
    possible = problem.margins(candidates) >= 0
    if possible.sum() < 48:
        candidates = np.vstack([candidates[possible], _latin(problem, rng, 20_000)])
        possible = problem.margins(candidates) >= 0
    candidates = rng.permutation(candidates[possible])[:512]
    if not len(candidates):
        return candidates
    if not problem.knots:
        order = np.argsort(problem.cost(candidates))
        return candidates[[*order[:8], *order[8:256:16]]]
    candidates = candidates[:64]
    grid, cost = best_kinks(problem, candidates)
    # The best kinks for each of the better candidates, then the best candidate for each of the better kinks.
    rows, columns = np.argsort(cost.min(axis=1))[:10], np.argsort(cost.min(axis=0))[1:21:2]
    rows, columns = np.r_[rows, cost[:, columns].argmin(axis=0)], np.r_[cost[rows].argmin(axis=1), columns]
    return with_kinks(problem, candidates[rows], grid[columns])


def neighbours(problem: Problem, point: Array, among: Collection[int] | None = None) -> Array:
    """The point moved into the cells around its own, along one kinked axis or an ordered pair, `among` some axes."""
    options = {}
    for j, walls in problem.knots.items():
        middles = (walls[1:] + walls[:-1]) / 2
        own = walls.searchsorted(point[j], "right") - 1
        options[j] = middles[max(own - 1, 0) : own + 2]
    sets = [*problem.ordered, *((j,) for j in options if not any(j in pair for pair in problem.ordered))]
    moved = [np.empty((0, len(point)))]
    for axes in sets:
        if among is not None and not any(j in among for j in axes):
            continue
        settings = list(itertools.product(*(options.get(j, point[j : j + 1]) for j in axes)))
        moved.append(np.tile(point, (len(settings), 1)))
        moved[-1][:, axes] = settings
    return np.vstack(moved)


def _hops(problem: Problem, found: Minima) -> tuple[Array, Array]:
    """Starts around the best minima, and the coordinates to hold while the others catch up."""
    best = found.points[0]
    rivals = found.points[1:][found.cost[1:] < 1.5 * found.cost[0]]
    rivals = rivals[np.abs(rivals - best).max(axis=1, initial=0) > 0.05][:2]
    hops = [found.points[:4], rivals, neighbours(problem, best), *(neighbours(problem, rival) for rival in rivals[:1])]
    if problem.knots:
        grid, cost = best_kinks(problem, best[None], most=24)
        columns = np.argsort(cost[0])[:12:2]
        hops.append(with_kinks(problem, np.tile(best, (len(columns), 1)), grid[columns]))
    # Valleys run from limit to limit, and may have a minimum at each end and one between.
    ends: list[tuple[int | list[int], Array]] = []
    for j, axis in enumerate(problem.axes):
        if j not in problem.knots and axis.start is None:
            line = np.tile(best, (200, 1))
            line[:, j] = np.linspace(problem.low[j], problem.high[j], len(line))
            possible = line[problem.margins(line) >= 0, j]
            ends += [(j, end) for end in possible[[0, len(possible) // 2, -1]]] if len(possible) else []
    # A narrow zone and a wide one about the same middle are rivals too.
    for pair in map(list, problem.ordered):
        middle = best[pair].mean()
        ends += [(pair, middle + factor * (best[pair] - middle)) for factor in (0.15, 0.45, 2.2)]
    starts = np.vstack([*hops, np.tile(best, (len(ends), 1))])
    held = np.zeros(starts.shape, bool)
    for row, (axes, end) in enumerate(ends, len(starts) - len(ends)):
        starts[row, axes], held[row, axes] = end, True
    starts = problem.confine(starts, problem.low, problem.high)
    return starts, held


def _across_magnitudes(problem: Problem, rng: np.random.Generator, count: int) -> Array:
    """Candidates spread evenly within the bounds, and over the orders of magnitude that wide bounds hide."""
    columns = []
    evenly = rng.random(count) < rng.choice([0.0, 0.5, 1.0], count)
    for axis, low, high in zip(problem.axes, problem.low, problem.high, strict=True):
        start = None if axis.start is None else axis.coordinate(axis.start)
        if np.isfinite(high - low):
            largest = max(abs(low), abs(high))
            smallest = min(abs(low), abs(high)) if low * high > 0 else 1e-7 * largest
            size = np.exp(rng.uniform(np.log(smallest), np.log(largest), count))
            signed = size * (rng.choice([-1, 1], count) if low < 0 < high else np.sign(low + high))
            uniform = rng.uniform(low, high, count)
            column = np.where((evenly ^ (rng.random(count) < 0.2)) | (signed < low) | (signed > high), uniform, signed)
        else:
            column = (start or 0.0) + rng.choice([-1, 1], count) * 10 ** rng.uniform(-3, 3, count)
        if start is not None:
            column[0] = start
        columns.append(column)
    return problem.confine(np.column_stack(columns), problem.low, problem.high)
