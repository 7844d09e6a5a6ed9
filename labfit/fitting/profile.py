"""Profile likelihood: hold one parameter, refit the others, and find where the cost crosses a limit.

That gives intervals which hold at bounds, across kinks and in flat stretches, where standard errors do not. The
profiles of all parameters advance together, so that each round is one batch of descents:

1. Try values of each parameter around the linear estimate, and across its whole range.
2. Try those that came out above the limit again from other starts, in case they had stopped in a poorer basin.
3. Close in on the two crossings.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from .descent import Minima, descend, joined
from .equal_optima import are_copies
from .kinks import cost_over_kink_grid, neighbours, with_kinks
from .parts import View, in_best_cells, views_of_parts
from .problem import Array, Problem
from .slopes import covariance, is_isolated

BELOW, ABOVE = -1, 1  # the two sides of an interval

# First values, as multiples of the linear estimate of the half-width. Many data make that estimate nearly exact.
_MULTIPLES = np.array([0.35, 0.7, 1.05, 1.6, 3.0])
_MULTIPLES_IF_LARGE = np.array([0.97, 1.03])
_MULTIPLES_IF_TIED = np.array([0.9, 1.1])  # such a profile is little but its own parabola
_MULTIPLES_IF_UNBOUNDED = np.array([10, 100, 1e4])
_ACROSS_BOUNDS = 9  # further values, evenly from bound to bound
_UNLIMITED = 1e12  # a coordinate that is still within the limit out here has no end

_MOST_DONORS = 24  # points of the other profiles that are tried as starts
_MOST_RELAYS = 3  # rounds in which one profile hands a point on to another
_PRECISION_OF_COST = 1e-4  # as a share of its rise to the limit

_MOST_NARROWINGS = 16
_PRECISION = 1e-3  # of a crossing, as a share of the interval's width
_NARROW_GAP = 0.1  # around a crossing, as such a share
_NARROW_GAP_IF_LARGE = 0.07

_VIEW_TRUE_TO = 5e-3  # of the interval's width: how far the true crossing may lie from the one that a view saw

_DRAWN_RISE = 4  # times the limit's: how far up a profile is made smooth for drawing
_DRAWN_STEPS = 12  # the fewest over that stretch
_LEAST_DRAWN_GAP = 0.01  # as a share of that stretch. Closer points, as at a crossing, look like one
_PRECISION_OF_DRAWN_COST = 3e-3
_SPIKE = 0.2  # of the limit's rise
_ROUNDS_ON_SPIKES = 3


@dataclass
class Profile:
    """The best point found at each held value of one parameter, in the order of those values."""

    position: int  # of its parameter
    points: Array
    cost: Array

    @property
    def held(self) -> Array:
        """The coordinates at which the parameter was held."""
        return self.points[:, self.position]

    def add(self, new: Minima) -> None:
        """Take in more points. Of two at the same held value, the better stays."""
        both = joined(Minima(self.points, self.cost), new)
        order = np.lexsort((both.cost, both.points[:, self.position]))
        is_first_of_value = np.diff(both.points[order, self.position], prepend=-np.inf) > 0
        self.points, self.cost = both.take(order[is_first_of_value])

    def edge(self, limit: float, side: int) -> tuple[int, int | None]:
        """The positions of the outermost point within the limit on one side, and of the next one out, if any."""
        within = np.flatnonzero(self.cost <= limit)
        inner = int(within[0] if side == BELOW else within[-1])
        if 0 <= inner + side < len(self.cost):
            return inner, inner + side
        return inner, None

    def crossing(self, best: float, limit: float, side: int) -> float:
        """Where the cost reaches the limit, interpolated in √Δχ², which is straight if the model is linear."""
        inner, outer = self.edge(limit, side)
        if outer is None or not np.isfinite(self.cost[outer]):
            return float(self.held[inner])
        near, far = np.sqrt(np.maximum(self.cost[[inner, outer]] - best, 0.0))
        share = (np.sqrt(limit - best) - near) / (far - near)
        return float(self.held[inner] + share * (self.held[outer] - self.held[inner]))

    def interval(self, best: float, limit: float) -> tuple[float, float]:
        """The two crossings, as coordinates."""
        low, high = self.crossing(best, limit, BELOW), self.crossing(best, limit, ABOVE)
        if low < -_UNLIMITED:
            low = -np.inf
        if high > _UNLIMITED:
            high = np.inf
        return low, high


# Adds points to profiles of a problem. It is told where that problem's parameters lie in the whole.
_Work = Callable[[Problem, list[Profile], list[int] | slice], None]


def points_within(profiles: list[Profile], limit: float) -> Array:
    """All the profiles' points whose cost is within the limit."""
    return np.vstack([profile.points[profile.cost <= limit] for profile in profiles])


def trace_profiles(problem: Problem, minima: Minima, rise: float) -> list[Profile]:
    """Every parameter's profile, precise where it stands `rise` above the first of `minima`."""
    best = float(minima.cost[0])
    limit = best + rise
    plausible = minima.points[minima.cost <= limit]
    profiles = [Profile(j, plausible[:1], np.array([best])) for j in range(len(problem.free))]

    def trace(problem: Problem, profiles: list[Profile], positions: list[int] | slice) -> None:
        _trace(problem, profiles, plausible[:, positions], best, limit)

    if not problem.parts:
        trace(problem, profiles, slice(None))
        return profiles

    trace(problem, [profiles[j] for j in problem.shared], slice(None))
    doubtful = []
    for profile, in_view in _in_views(views_around(problem, plausible[0], profiles), profiles, trace):
        low, high = in_view.interval(best, limit)
        if not np.allclose(profile.interval(best, limit), (low, high), rtol=0, atol=_VIEW_TRUE_TO * (high - low)):
            doubtful.append(profile)
    trace(problem, doubtful, slice(None))

    found = points_within(profiles, limit)
    overtaken = [profile for profile in profiles if len(_beyond_ends(profile, found, limit))]
    _extend(problem, overtaken, [_beyond_ends(profile, found, limit) for profile in overtaken], limit, None)
    narrow_crossings(problem, overtaken if problem.has_many_parts else profiles, best, limit)
    return profiles


def _trace(problem: Problem, profiles: list[Profile], minima: Array, best: float, limit: float) -> None:
    """The three steps. `minima` are the optimum, and then any others within the limit."""
    if not profiles:
        return
    optimum, runners_up = minima[0], minima[1:]
    original = None
    if problem.is_black_box and is_isolated(problem, optimum):  # then an equal optimum elsewhere can only be a copy
        original = optimum

    spread = covariance(problem, optimum)
    starts = [_first_starts(problem, optimum, profile.position, spread, limit - best) for profile in profiles]
    _extend(problem, profiles, [np.vstack([batch, runners_up]) for batch in starts], limit, original)
    if not problem.is_large:
        donors = points_within(profiles, limit)
        starts = [_second_starts(problem, profile, donors, limit) for profile in profiles]
        _extend(problem, profiles, starts, limit, original)
    narrow_crossings(problem, profiles, best, limit, original)


def views_around(problem: Problem, optimum: Array, profiles: list[Profile]) -> list[View]:
    """A view of each part, once the shared parameters have their profiles."""
    refitted = [profile.points[np.isfinite(profile.cost)] for profile in profiles if profile.position in problem.shared]
    return views_of_parts(problem, np.vstack([optimum, *refitted]))


def _in_views(views: list[View], profiles: list[Profile], work: _Work) -> Iterator[tuple[Profile, Profile]]:
    """Add points to the profiles of each part's own parameters, by doing some work in its view.

    They are added with their true costs. Each such profile is given with the one that the view saw, to be compared.
    """
    by_position = {profile.position: profile for profile in profiles}
    for view in views:
        own = {i: by_position[view.positions[i]] for i in view.own if view.positions[i] in by_position}
        seen = [Profile(i, profile.points[:, view.positions], profile.cost) for i, profile in own.items()]
        work(view.problem, seen, view.positions)
        for profile, in_view in zip(own.values(), seen, strict=True):
            profile.add(view.in_whole(in_view.points))
            yield profile, in_view


def narrow_crossings(
    problem: Problem, profiles: list[Profile], best: float, limit: float, original: Array | None = None
) -> None:
    """Add points to the profiles until each crossing of the limit is known to `_PRECISION`."""
    retried: set[tuple[int, float]] = set()
    for _ in range(_MOST_NARROWINGS):
        starts = []
        for profile in profiles:
            sides = [_starts_at_crossing(problem, profile, best, limit, side, retried) for side in (BELOW, ABOVE)]
            starts.append(np.vstack(sides))
        if not any(len(batch) for batch in starts):
            return
        _extend(problem, profiles, starts, limit, original)


def smoothed(problem: Problem, profiles: list[Profile], limit: float, views: list[View]) -> list[Profile]:
    """Copies for drawing: with the gaps near the interval filled, and every point tried again from its neighbours."""
    profiles = [replace(profile) for profile in profiles]
    rise = limit - profiles[0].cost.min()
    top_of_plot = limit + 2 * rise

    def smooth(problem: Problem, profiles: list[Profile], _: object = None) -> None:
        for fill_gaps in (True, False):
            starts = [_starts_for_drawing(profile, limit, fill_gaps) for profile in profiles]
            _extend(problem, profiles, starts, top_of_plot, None, _PRECISION_OF_DRAWN_COST)
        for _ in range(_ROUNDS_ON_SPIKES):
            starts = [_starts_at_spikes(profile, limit, top_of_plot) for profile in profiles]
            _extend(problem, profiles, starts, top_of_plot, None, _PRECISION_OF_DRAWN_COST)

    in_whole = profiles
    if views:
        in_whole = [profile for profile in profiles if profile.position in problem.shared]
        for profile, in_view in _in_views(views, profiles, smooth):
            is_drawn = in_view.cost < top_of_plot
            true_cost = np.interp(in_view.held[is_drawn], profile.held, profile.cost)
            if not np.allclose(true_cost, in_view.cost[is_drawn], rtol=0, atol=_SPIKE * rise):
                in_whole.append(profile)
    smooth(problem, in_whole)
    return profiles


def _extend(
    problem: Problem,
    profiles: list[Profile],
    starts: list[Array],
    limit: float,
    original: Array | None,
    precision: float = _PRECISION_OF_COST,
) -> None:
    """Descend from each profile's starts with its parameter held, and add what that finds.

    Far copies of an `original` optimum count as outside the limit, so that no interval spans two of them.
    """
    for _ in range(_MOST_RELAYS):
        if not any(len(batch) for batch in starts):
            return
        held_position = np.repeat([profile.position for profile in profiles], [len(batch) for batch in starts])
        held = held_position[:, None] == np.arange(len(problem.free))
        lowest = min(profile.cost.min() for profile in profiles)
        tolerance = precision * min((limit - lowest) / limit, 1)
        reached = descend(problem, np.vstack(starts), held, tolerance=tolerance, goal=limit, iterations=30)
        if original is not None:
            within = np.flatnonzero(reached.cost <= limit)
            reached.cost[within[are_copies(problem, original, reached.points[within])]] = np.inf

        for profile in profiles:
            profile.add(reached.take(held_position == profile.position))
        plausible = reached.points[reached.cost <= limit]
        starts = [_beyond_ends(profile, plausible, limit) for profile in profiles]


def _beyond_ends(profile: Profile, plausible: Array, limit: float) -> Array:
    """Another profile may have got further along this parameter than its own has, and still be within the limit."""
    if not len(plausible):
        return plausible
    known, values = profile.held[profile.cost <= limit], plausible[:, profile.position]
    further = []
    if values.min() < known[0]:
        further.append(values.argmin())
    if values.max() > known[-1]:
        further.append(values.argmax())
    return plausible[further]


def _first_starts(problem: Problem, optimum: Array, j: int, spread: Array, rise: float) -> Array:
    """Starts for parameter `j`, with the others following as the covariance says, unless staying put is better."""
    values = _first_values(problem, optimum[j], j, half_width=np.sqrt(rise * spread[j, j]))
    staying = _moved(optimum, j, values)
    following = _moved(optimum + np.outer(values - optimum[j], spread[j] / spread[j, j]), j, values)
    is_worse = _cost_holding(problem, following, j) > _cost_holding(problem, staying, j)
    return np.where(is_worse[:, None], staying, following)


def _first_values(problem: Problem, centre: float, j: int, half_width: float) -> Array:
    low, high = problem.low[j], problem.high[j]
    if problem.is_large:
        distances = half_width * _MULTIPLES_IF_LARGE
    elif j in problem.with_prior:
        distances = half_width * _MULTIPLES_IF_TIED
    else:
        distances = half_width * _MULTIPLES
    values = [centre - distances, centre + distances]
    if not problem.is_bounded[j]:
        far = np.append(half_width * _MULTIPLES_IF_UNBOUNDED, 10 * _UNLIMITED)
        values += [centre - far, centre + far]
    elif problem.is_large or j in problem.with_prior:
        values.append(np.array([low, high]))
    else:
        values.append(np.linspace(low, high, _ACROSS_BOUNDS))
    return np.unique(np.clip(np.concatenate(values), low, high))


def _second_starts(problem: Problem, profile: Profile, donors: Array, limit: float) -> Array:
    """For each value that is not yet within the limit: its inner neighbour's solution, and the best of the donors."""
    j = profile.position
    outside = np.flatnonzero(profile.cost > limit)
    if j in problem.with_prior:  # far out, its own pull is beyond the limit whatever the others do
        parameter = problem.free[j]
        outside = outside[parameter.pull(parameter.value(profile.held[outside])) ** 2 < limit]
    if not len(outside):
        return profile.points[:0]
    values = profile.held[outside]
    inward = np.where(outside < profile.cost.argmin(), outside + 1, outside - 1)
    starts = [_moved(profile.points[inward], j, values)]

    donors = donors[:: len(donors) // _MOST_DONORS + 1]
    every_pairing = _moved(np.tile(donors, (len(values), 1)), j, np.repeat(values, len(donors)))
    best_donor = _cost_holding(problem, every_pairing, j).reshape(len(values), -1).argmin(axis=1)
    starts.append(_moved(donors[best_donor], j, values))

    if problem.walls and j not in problem.walls and not problem.parts:  # the zone may have to jump to make up for it
        grid, cost = cost_over_kink_grid(problem, profile.points[outside])
        starts.append(with_kinks(problem, profile.points[outside], grid[cost.argmin(axis=1)]))
    return np.vstack(starts)


def _starts_at_crossing(
    problem: Problem, profile: Profile, best: float, limit: float, side: int, retried: set[tuple[int, float]]
) -> Array:
    """Starts in the gap that holds a crossing, and once more at its outer end, which may be in a poorer basin."""
    j, nothing = profile.position, profile.points[:0]
    inner, outer = profile.edge(limit, side)
    if outer is None:
        return nothing
    near, far = profile.held[inner], profile.held[outer]
    gap = abs(far - near)
    width = profile.crossing(best, limit, ABOVE) - profile.crossing(best, limit, BELOW)

    values = []
    if gap > _PRECISION * width + 1e-13:
        if problem.is_large and gap < _NARROW_GAP_IF_LARGE * width and np.isfinite(profile.cost[outer]):
            return nothing  # many data make the profile a parabola, so interpolation is enough
        if problem.is_large:
            values = _values_if_large(profile, best, limit, inner, outer)
        else:
            values = _values_in_gap(near, far, profile.crossing(best, limit, side), width)
        values = [value for value in values if min(near, far) < value < max(near, far)]
    if (j, far) in retried:
        return _moved(profile.points[inner], j, np.array(values))

    retried.add((j, far))
    starts = _moved(profile.points[inner], j, np.array([*values, far]))
    # The cells around are dear to try, so that waits until this end is likely to be the last.
    is_nearly_final = len(values) <= 2 or gap < _NARROW_GAP * width
    if problem.is_large or not is_nearly_final:
        return starts
    around = neighbours(problem, profile.points[inner], problem.moved_with(j))
    if j in problem.shared:
        around = np.vstack([around, in_best_cells(problem, problem.confine(starts[-1]))])
    return np.vstack([_moved(around, j, far), starts])


def _values_in_gap(near: float, far: float, guess: float, width: float) -> list[float]:
    """A value close on each side of the guess, which closes the gap if it is good; and even steps in case it is not."""
    closest = 0.4 * _PRECISION * width
    nudges = {max(0.03 * abs(far - near), closest), closest}
    values = [guess + side * distance for distance in nudges for side in (BELOW, ABOVE)]
    return values + [near + share * (far - near) for share in (0.25, 0.5, 0.75)]


def _values_if_large(profile: Profile, best: float, limit: float, inner: int, outer: int) -> list[float]:
    """Fewer values, from a better guess: that the cost rises as some power of the distance from the optimum.

    The power is 2 around a minimum, and 1 from a bound that the fit presses against.
    """
    centre = profile.held[profile.cost.argmin()]
    near, far = profile.held[[inner, outer]] - centre
    low, high = (profile.cost[[inner, outer]] - best) / (limit - best)
    distances = [(near + far) / 2]
    if np.isfinite(high) and near * far > 0 and low > 0:
        distances += list(near * (far / near) ** (np.log(low) / np.log(low / high)) * _MULTIPLES_IF_LARGE)
    elif np.isfinite(high):
        distances = [far / high, *(far / np.sqrt(high) * _MULTIPLES_IF_LARGE), (near + far) / 2]
    return [centre + distance for distance in distances]


def _starts_for_drawing(profile: Profile, limit: float, fill_gaps: bool) -> Array:
    best = profile.cost.min()
    drawn = np.flatnonzero(profile.cost < best + _DRAWN_RISE * (limit - best))
    left = np.arange(max(drawn[0] - 1, 0), min(drawn[-1] + 1, len(profile.cost) - 1))  # of each gap
    gaps, drawn_width = np.diff(profile.held)[left], np.ptp(profile.held[drawn])
    left = left[gaps > _LEAST_DRAWN_GAP * drawn_width]
    right = left + 1
    starts = [
        _moved(profile.points[left], profile.position, profile.held[right]),
        _moved(profile.points[right], profile.position, profile.held[left]),
    ]
    if fill_gaps:
        is_wide = profile.held[right] - profile.held[left] > drawn_width / _DRAWN_STEPS
        starts.append((profile.points[left[is_wide]] + profile.points[right[is_wide]]) / 2)
    return np.vstack(starts)


def _starts_at_spikes(profile: Profile, limit: float, top_of_plot: float) -> Array:
    """A point that stands well above both of its neighbours is most likely in a poorer basin than they are."""
    before, middle, after = profile.cost[:-2], profile.cost[1:-1], profile.cost[2:]
    stands_out = middle > np.maximum(before, after) + _SPIKE * (limit - profile.cost.min())
    spikes = 1 + np.flatnonzero(stands_out & (np.minimum(before, after) < top_of_plot))
    return _moved(
        profile.points[np.concatenate([spikes - 1, spikes + 1])], profile.position, np.tile(profile.held[spikes], 2)
    )


def _moved(points: Array, j: int, values: Array | float) -> Array:
    """Copies of the points with parameter `j` set to the values. One point, or one value, serves for all."""
    moved = np.atleast_2d(points) + np.zeros((np.size(values), 1))
    moved[:, j] = values
    return moved


def _cost_holding(problem: Problem, points: Array, j: int) -> Array:
    """The cost of the points, once every parameter but `j` has been moved into its bounds and order."""
    is_held = np.arange(len(problem.free)) == j
    low, high = np.where(is_held, points, problem.low), np.where(is_held, points, problem.high)
    return problem.cost(problem.confine_within(points, low, high))
