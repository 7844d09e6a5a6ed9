"""The confidence band: the range of all curves whose cost is within a limit."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .descent import descend
from .problem import Array, Problem, Values, shape_of
from .slopes import WIDER_STEP, covariance, difference_steps

Curves = Callable[[Array], Array]  # from points to their curves, of shape (places along the curve, points)

# Each pair is for an ordinary problem, and for a large one, which is nearly linear and dear to evaluate.
_ROUNDS, _ROUNDS_IF_LARGE = 30, 2
_OFFSPRING, _OFFSPRING_IF_LARGE = 160, 20
_PLACES, _PLACES_IF_LARGE = 60, 12  # along the curve, for which the linear extremes are tried
_REACH, _REACH_IF_LARGE = (0.998, 0.93, 0.8, 0.55), (0.998, 0.9)  # shares of the way to each
_SHORTEST_LEAP = -1.3  # the logarithm of its share of the distance between two points
_BYSTANDERS = 30  # points that hold no record, and are kept for variety
_AS_GOOD_AS_EDGE = 0.001  # of the band's width. The search for its edge is no more exact than this
_MOST_IDLE_ROUNDS = 3  # in a row, that widen it nowhere by so much
_ROUNDS_AFTER_RAYS = 6
_MOST_RAYS = 100
_SAME_DIRECTION = 0.995  # a cosine
_LONGEST_RAY, _HALVINGS = 2.0, 8  # in units of the linear reach; and how often the edge is bracketed along it

_ROUNDS_AT_CORNER = 3
_STEPS = 2  # of the descents in each round, which go on from where they were
_FIRST_REACH = 0.3  # of the band's width, as far as it is known
_STIFFNESS = 4  # the further residual for a miss by that reach, in units of the square root of the rise
_AIM = 0.99  # of the rise in cost: just short of the limit, beyond which a point is of no use
_MOST_GROWTH = 3.0  # of the reach, in one round
_SHARES_OF_THE_WAY = (1.0, 0.97, 0.9, 0.7)  # for a point that has gone a little too far


def envelope(problem: Problem, points: Array, limit: float, curves_of: Curves, rng: np.random.Generator) -> Array:
    """The lowest and the highest curve that is within the limit, at each place along it."""
    _, curves = _extreme_points(problem, points, limit, curves_of, rng)
    return np.array([curves.min(axis=1), curves.max(axis=1)])


def spanning_points(
    problem: Problem, points: Array, limit: float, curves_of: Curves, rng: np.random.Generator
) -> Array:
    """A few points whose curves have that same envelope, so that it can be drawn again at other places."""
    return _spanning(*_extreme_points(problem, points, limit, curves_of, rng))


def spanning_points_of_many(
    problem: Problem, points: Array, limit: float, curves_of: Curves, rng: np.random.Generator
) -> Array:
    """The same for thousands of places, which breeding alone would be slow to serve."""
    points = np.vstack([points, _along_rays(problem, points, limit, curves_of)])
    rounds = _ROUNDS_IF_LARGE if problem.is_large else _ROUNDS_AFTER_RAYS
    return _spanning(*_bred(problem, points, limit, curves_of, rounds, rng))


def _spanning(points: Array, curves: Array) -> Array:
    """As few of the points as reach both edges at every place."""
    low, high = curves.min(axis=1, keepdims=True), curves.max(axis=1, keepdims=True)
    slack = _AS_GOOD_AS_EDGE * (high - low)
    reaches_edge = np.vstack([curves <= low + slack, curves >= high - slack])  # a row for each place on each edge
    chosen = []
    while reaches_edge.any():
        best = reaches_edge.sum(axis=0).argmax()
        chosen.append(best)
        reaches_edge = reaches_edge[~reaches_edge[:, best]]
    return points[chosen]


def _extreme_points(
    problem: Problem, points: Array, limit: float, curves_of: Curves, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Points within the limit and their curves, among which are the lowest and the highest at each place.

    It starts from `points`, which are within the limit, and from where a linear model would have the extremes. Then
    the points that hold a record are bred, and their offspring kept if they are within the limit. So it errs, a
    little, on the narrow side.
    """
    points = np.vstack([points, _linear_extremes(problem, points, limit, curves_of)])
    return _bred(problem, points, limit, curves_of, _ROUNDS_IF_LARGE if problem.is_large else _ROUNDS, rng)


def _bred(
    problem: Problem, points: Array, limit: float, curves_of: Curves, rounds: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    curves = curves_of(points)
    widths, idle_rounds = np.ptp(curves, axis=1), 0
    for _ in range(rounds):
        record_holders = np.concatenate([curves.argmin(axis=1), curves.argmax(axis=1)])
        offspring = _breed(problem, points, record_holders, rng)
        offspring = offspring[problem.cost(offspring) <= limit]
        if len(offspring):
            kept = np.union1d(record_holders, rng.integers(len(points), size=_BYSTANDERS))
            points = np.vstack([points[kept], offspring])
            curves = np.hstack([curves[:, kept], curves_of(offspring)])
            idle_rounds += 1
            if (np.ptp(curves, axis=1) > (1 + _AS_GOOD_AS_EDGE) * widths).any():
                widths, idle_rounds = np.ptp(curves, axis=1), 0
            if idle_rounds == _MOST_IDLE_ROUNDS:
                break
    return points, curves


def _breed(problem: Problem, points: Array, parents: Array, rng: np.random.Generator) -> Array:
    """Each parent leaps by part of the difference between two other points, which follows the region's own shape."""
    count = _OFFSPRING_IF_LARGE if problem.is_large else _OFFSPRING
    chosen = points[rng.choice(parents, count)]
    first, second = points[rng.integers(len(points), size=(2, count))]
    return problem.confine(chosen + (first - second) * 10 ** rng.uniform(_SHORTEST_LEAP, 0, (count, 1)))


def _linear_extremes(problem: Problem, points: Array, limit: float, curves_of: Curves) -> Array:
    """The points that would raise or lower the curve most if the model were linear, and are within the limit."""
    cost = problem.cost(points)
    optimum, rise = points[cost.argmin()], limit - cost.min()
    slopes = _slopes_of_curve(problem, optimum, curves_of)
    slopes = slopes[:: len(slopes) // (_PLACES_IF_LARGE if problem.is_large else _PLACES) + 1]
    spread = covariance(problem, optimum)
    leaps = [_steepest_leaps(slopes, spread, rise, np.ones(len(optimum), bool))]

    # A leap is cut short where a parameter is on a wall, so try with those left there too.
    is_free = problem.off_walls(optimum)
    if is_free.any() and not is_free.all():
        for j in np.flatnonzero(~is_free):
            spread = spread - np.outer(spread[j], spread[j]) / spread[j, j]  # the covariance, given this parameter
        leaps.append(_steepest_leaps(slopes, spread, rise, is_free))

    extremes = [optimum[None]]
    for leap in leaps:
        for share in _REACH_IF_LARGE if problem.is_large else _REACH:
            extremes += [optimum + share * leap, optimum - share * leap]
    confined = problem.confine(np.vstack(extremes))
    return confined[problem.cost(confined) <= limit]


def _along_rays(problem: Problem, points: Array, limit: float, curves_of: Curves) -> Array:
    """The edge of the plausible region, in each distinct direction in which some place's curve rises or falls most."""
    cost = problem.cost(points)
    optimum, rise = points[cost.argmin()], limit - cost.min()
    slopes, spread = _slopes_of_curve(problem, optimum, curves_of), covariance(problem, optimum)
    slopes = slopes[np.abs(slopes).any(axis=1)]
    leaps = _steepest_leaps(slopes, spread, rise, np.ones(len(optimum), bool))
    # Scaled so that a slope times a leap is the share of that place's reach which the leap attains.
    slopes = slopes / np.maximum((slopes * leaps).sum(axis=1, keepdims=True), 1e-300)
    chosen: list[int] = []
    attained = np.zeros(len(leaps))
    while len(chosen) < (_PLACES_IF_LARGE if problem.is_large else _MOST_RAYS) and (attained < _SAME_DIRECTION).any():
        chosen.append(int(attained.argmin()))
        attained = np.maximum(attained, np.abs(slopes @ leaps[chosen[-1]]))
        attained[chosen[-1]] = 1

    rays = np.vstack([leaps[chosen], -leaps[chosen]])
    inside, step = np.zeros((len(rays), 1)), _LONGEST_RAY
    for _ in range(_HALVINGS if chosen else 0):
        step /= 2
        is_within = problem.cost(problem.confine(optimum + (inside + step) * rays)) <= limit
        inside[is_within] += step
    return problem.confine(optimum + inside * rays)


def _slopes_of_curve(problem: Problem, point: Array, curves_of: Curves) -> Array:
    """How the curve changes along each parameter: of shape (places, parameters)."""
    steps = WIDER_STEP * difference_steps(point)
    steps = np.where(point + steps > problem.high, -steps, steps)
    curves = curves_of(np.vstack([point, point + np.diag(steps)]))
    return (curves[:, 1:] - curves[:, :1]) / steps


def _steepest_leaps(slopes: Array, spread: Array, rise: float, is_moving: Array) -> Array:
    """For each place, the leap that lifts the curve there most for a given rise in cost: C g √(rise/gᵀC g)."""
    directions = slopes @ spread * is_moving
    variance = np.maximum((directions * slopes).sum(axis=1), 1e-300)
    return directions * np.sqrt(rise / variance)[:, None]


def corner_points(
    problem: Problem, points: Array, limit: float, position: int, corners: Array, at_corners: Callable[[Values], Array]
) -> Array:
    """Points within the limit whose curves have a corner at one of some places, and lie as high or low as they can.

    Breeding hardly ever hits such a ridge. So the corner is held at the place, and the curve's value there is dragged
    up and down, as a stiff further residual, until the cost is at its limit.

    Parameters
    ----------
    problem : Problem
    points : array
        Some that are within the limit.
    limit : float
    position : int
        The one that sets the corner.
    corners : array
        Its coordinates for those places.
    at_corners : callable
        From the parameters' values to one or more curves at those places, end to end: of shape (values, points).
    """
    is_held = np.arange(len(problem.free)) == position
    nearest = points[np.abs(points[:, position] - corners[:, None]).argmin(axis=1)]
    held_at = descend(
        problem, np.where(is_held, corners[:, None], nearest), np.tile(is_held, (len(corners), 1)), tolerance=1e-4
    )

    # One drag for each value and each direction, but for those that cannot move.
    widths = np.ptp(at_corners(problem.values(points)), axis=1)
    value = np.tile(np.arange(len(widths)), 2)
    reach = _FIRST_REACH * np.concatenate([widths, -widths])
    can_move = (held_at.cost[value % len(corners)] < limit) & (reach != 0)
    value, reach = value[can_move], reach[can_move]
    if not len(value):
        return points[:0]
    bases, base_cost = held_at.take(value % len(corners))
    drags, room = np.arange(len(value)), limit - base_cost
    base_value = at_corners(problem.values(bases))[value, drags]

    dragged = problem.with_further(partial(_for_any_shape, at_corners), len(widths))
    curve_rows = len(problem.groups) + np.arange(len(widths))
    factor, shift = np.ones((len(drags), dragged.size)), np.zeros((len(drags), dragged.size))
    factor[:, curve_rows] = 0
    factor[drags, curve_rows[value]] = stiffness = _STIFFNESS * np.sqrt(room) / np.abs(reach)
    current, held = bases, np.tile(is_held, (len(drags), 1))
    for _ in range(_ROUNDS_AT_CORNER):
        shift[drags, curve_rows[value]] = -stiffness * (base_value + reach)
        current = descend(dragged, current, held, factor=factor, shift=shift, iterations=_STEPS).points
        risen = problem.cost(current) - base_cost
        reach = reach * np.sqrt(_AIM * room / np.maximum(risen, room / _MOST_GROWTH**2))
    found = np.vstack([bases + share * (current - bases) for share in _SHARES_OF_THE_WAY])
    return found[problem.cost(found) <= limit]


def _for_any_shape(curves_of: Callable[[Values], Array], values: Values) -> Array:
    """Call a function that takes only a row of candidates."""
    return curves_of({name: value.ravel() for name, value in values.items()}).reshape(-1, *shape_of(values))
