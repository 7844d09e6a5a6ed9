"""Stretches over which the cost does not change, where any one value would be an accident of the search.

A zone's bound that lies between two measured saturations, with none inside the zone, is the usual case.
"""

from typing import TypeAlias

import numpy as np

from .descent import descend
from .problem import Array, Problem
from .profile import Profile, narrow_crossings
from .slopes import jacobian, principal_directions

Stretches: TypeAlias = dict[int, tuple[float, float]]  # the two end coordinates, by the position of their parameter

_SAME_COST = 1e-6  # of one residual's mean square
_FLAT_DIRECTION = 1e-5  # its slope, against the steepest
_SHARE_IN_FLAT = 1e-4  # of a parameter in such a direction; less is noise
_ON_KINK = 1e-6
# The shortest stretch worth telling of, as a share of the parameter's width. A cell may be narrow.
_SHORTEST, _SHORTEST_WITH_KINKS = 0.05, 0.002
_ENDS_AT_WALL = 1e-3  # a stretch that ends this near a wall, as such a share, is taken to end on it


def centre_flats(problem: Problem, optimum: Array) -> tuple[Array, Stretches]:
    """The optimum moved to the middle of its flat stretches, and those stretches."""
    suspects = _may_be_flat(problem, optimum)
    if not suspects:
        return optimum, {}
    best = problem.cost_at(optimum)
    limit = best + _SAME_COST * best / problem.size + 1e-2 * problem.rounding_cost + 1e-300  # above even an exact fit
    profiles = _flat_profiles(problem, optimum, suspects, best, limit)
    if not profiles:
        return optimum, {}
    narrow_crossings(problem, profiles, best, limit)

    stretches = {}
    for profile in profiles:
        j, flat = profile.position, profile.held[profile.cost <= limit]
        stretches[j] = _onto_wall(problem, j, flat[0]), _onto_wall(problem, j, flat[-1])
    return _centred(problem, optimum, profiles, stretches, limit), stretches


def _may_be_flat(problem: Problem, point: Array) -> list[int]:
    """The parameters that share in a direction with no slope, on either side of a kink. Most fits have none."""
    sides = [1.0]
    if any(np.abs(walls[1:-1] - point[j]).min(initial=1) < _ON_KINK for j, walls in problem.walls.items()):
        sides.append(-1.0)
    in_flat = np.zeros(len(point), bool)
    for side in sides:
        strengths, directions = principal_directions(jacobian(problem, point, side) * problem.span)
        in_flat |= (np.abs(directions[strengths <= _FLAT_DIRECTION * strengths[0]]) > _SHARE_IN_FLAT).any(axis=0)
    for pair in problem.ordered:  # once one end of a zone has moved, the other may be free to
        in_flat[list(pair)] = in_flat[list(pair)].any()
    return np.flatnonzero(in_flat & problem.is_bounded).tolist()


def _flat_profiles(problem: Problem, point: Array, free: list[int], best: float, limit: float) -> list[Profile]:
    """The first points of a profile, for each of these parameters that can move a noticeable way at no cost."""
    trials = [(j, value) for j in free for value in _values_to_try(problem, point, j)]
    if not trials:
        return []
    held_position, values = (np.array(column) for column in zip(*trials, strict=True))
    held = held_position[:, None] == np.arange(len(point))
    reached = descend(problem, np.where(held, values[:, None], point), held, tolerance=1e-11, goal=limit)

    profiles = []
    for j in free:
        along_parameter = reached.take(held_position == j)
        if (along_parameter.cost <= limit).any():
            profile = Profile(j, point[None], np.array([best]))
            profile.add(along_parameter)
            profiles.append(profile)
    return profiles


def _values_to_try(problem: Problem, point: Array, j: int) -> list[float]:
    """The shortest stretch each way, the nearest walls, and the bounds."""
    low, high = problem.low[j], problem.high[j]
    below, above = problem.cell(point)
    shortest = problem.span[j] * (_SHORTEST_WITH_KINKS if j in problem.walls else _SHORTEST)
    values = [point[j] - shortest, point[j] + shortest, below[j], above[j], low, high]
    return [value for value in values if low <= value <= high and abs(value - point[j]) >= 0.99 * shortest]


def _onto_wall(problem: Problem, j: int, value: float) -> float:
    if j in problem.walls:
        nearest = problem.walls[j][np.abs(problem.walls[j] - value).argmin()]
        if abs(nearest - value) < _ENDS_AT_WALL * problem.span[j]:
            return float(nearest)
    return float(value)


def _centred(problem: Problem, point: Array, profiles: list[Profile], stretches: Stretches, limit: float) -> Array:
    """Along a ridge the middles may not go together. Then the earlier parameters take theirs, and the others follow."""
    is_centred = np.zeros(len(point), bool)
    for profile in profiles:
        j = profile.position
        middle = np.mean(stretches[j])
        nearest = profile.points[np.where(profile.cost <= limit, np.abs(profile.held - middle), np.inf).argmin()]
        starts = np.array([point, np.where(is_centred, point, nearest)])
        starts[:, j] = middle
        held = is_centred | (np.arange(len(point)) == j)
        reached = descend(problem, starts, np.tile(held, (len(starts), 1)), tolerance=1e-12)

        better = reached.cost.argmin()
        candidate = problem.confine(reached.points[better])
        keeps_its_middles = (candidate == starts[better])[held].all()  # two middles may be out of order
        if reached.cost[better] <= limit and keeps_its_middles:
            point, is_centred = candidate, held
    return point
