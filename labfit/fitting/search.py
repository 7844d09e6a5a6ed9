"""The global search: screen many candidates, race down from the best, then hop to nearby basins until none is better.

A local optimiser is not enough. The cost has a kink wherever a zone's bound passes a measured saturation, flat
stretches between, and long valleys with a minimum at each end.
"""

import numpy as np

from ..errors import FitError
from .descent import SAME_PLACE, Heat, Minima, distinct, race, race_heats
from .hops import hops
from .kinks import costs_over_kink_grid, with_kinks
from .parts import search_by_parts
from .problem import Array, Problem
from .step import DataSets, only_its_own

# The counts are as small as still finds the optimum in benchmarks/optimum.py. Run it after changing any.
_FROM_COARSE = 3  # minima of the coarse problem that are followed on all rows
_FEW_PARAMETERS = 4  # more, with kinks, hide so many basins that the screen is run twice

_CANDIDATES = 512
_FEWEST_POSSIBLE = 48  # of them; with fewer, the possible region is small, and many more are drawn
_MANY_CANDIDATES = 20_000
_OVERHANG = 0.05  # of the bounds' width at each end, since optima often lie on a bound
_BEST_CANDIDATES = slice(0, 8)
_ASSORTED_CANDIDATES = slice(8, 256, 16)  # from the better half, in case the best all lie in one basin
_CANDIDATES_WITH_KINKS = 64  # each is tried with a whole grid of placings
_BEST_CANDIDATES_WITH_KINKS = slice(0, 10)
_ASSORTED_PLACINGS = slice(1, 21, 2)  # every other one, since neighbours in rank often share a cell
_FIRST_STEPS = 4  # enough to rank the basins; the hops then finish the best

_MOST_HOPS = 8
_NO_GAIN, _SLIGHT_GAIN = 1e-4, 5e-3  # as shares of the cost
_SAME_CELL = 0.02  # a kinked coordinate that moved less than this has most likely not left its cell


def search(problem: Problem, rng: np.random.Generator, known: Array | None = None) -> Minima:
    """The distinct minima that can be found, best first. `known` are points worth starting from too."""
    if problem.coarse is not None:
        starts = search(problem.coarse, rng, known).points[:_FROM_COARSE]
        if known is not None:  # it may well be nearer the answer than any of those, which can then be given up early
            starts = np.vstack([known[:1], starts])
        return distinct(race(problem, starts))

    def search_whole(whole: Problem, starts: Array | None) -> Minima:
        return search_together(whole, rng, only_its_own(whole), starts)[0]

    if problem.parts:
        return search_by_parts(problem, known, search_whole)
    return search_whole(problem, known)


def search_together(
    problem: Problem, rng: np.random.Generator, data_sets: DataSets, known: Array | None = None
) -> list[Minima]:
    """Search once in each of the data sets.

    The searches share their candidates and take each step together, so ten cost about as much as three.
    """
    count = len(data_sets.factor)
    screens = 2 if problem.walls and problem.free_count > _FEW_PARAMETERS else 1
    batches = [_screen(problem, rng, data_sets) for _ in range(screens)]
    if known is not None:
        batches.insert(0, [known] * count)
    heats = [Heat(np.vstack(of_set)) for of_set in zip(*batches, strict=True)]
    reached = race_heats(problem, heats, data_sets, tolerance=1e-4, iterations=screens * _FIRST_STEPS)
    minima = [distinct(of_set) for of_set in reached]
    if not all(len(of_set.cost) for of_set in minima):
        raise FitError(
            "the model gives no finite, possible answer anywhere within the parameters' bounds. "
            "If it or its frame is your own, check that it works in SI: moduli are in Pa"
        )

    hopping = list(range(count))
    for _ in range(_MOST_HOPS):
        heats = hops(problem, [minima[i] for i in hopping], data_sets.take(hopping))
        reached = race_heats(problem, heats, data_sets.take(hopping), tolerance=1e-7, iterations=60)
        before = minima.copy()
        for i, of_set in zip(hopping, reached, strict=True):
            minima[i] = distinct(before[i], of_set)
        hopping = [i for i in hopping if _found_new_basin(problem, before[i], minima[i])]
        if not hopping:
            break
    return minima


def _found_new_basin(problem: Problem, before: Minima, after: Minima) -> bool:
    """Whether the best point has changed enough that hops from it would try anything new."""
    gain = (before.cost[0] - after.cost[0] - problem.noise_floor**2) / max(before.cost[0], 1e-300)
    moved = np.abs(after.points[0] - before.points[0])
    if gain < _NO_GAIN or moved.max() < SAME_PLACE:
        return False
    has_left_cell = moved[list(problem.walls)].max(initial=0) >= _SAME_CELL
    return bool(gain >= _SLIGHT_GAIN or has_left_cell)


def _screen(problem: Problem, rng: np.random.Generator, data_sets: DataSets) -> list[Array]:
    """For each data set some twenty starts, chosen by their cost from candidates all over the bounds."""
    candidates = _possible_candidates(problem, rng)
    if not len(candidates):
        return [candidates] * len(data_sets.factor)
    if problem.walls:
        candidates = candidates[:_CANDIDATES_WITH_KINKS]
        grid, costs = costs_over_kink_grid(problem, candidates, data_sets)
        return [_good_pairings(problem, candidates, grid, cost) for cost in costs]

    costs = data_sets.costs(problem.residuals(candidates))
    rankings = candidates[np.argsort(costs)]  # NaN comes last
    return [np.vstack([ranked[_BEST_CANDIDATES], ranked[_ASSORTED_CANDIDATES]]) for ranked in rankings]


def _good_pairings(problem: Problem, candidates: Array, grid: Array, cost: Array) -> Array:
    """The best candidates each with its best placing, and assorted placings each with its best candidate."""
    good_candidates = np.argsort(cost.min(axis=1))[_BEST_CANDIDATES_WITH_KINKS]
    their_placings = cost[good_candidates].argmin(axis=1)
    good_placings = np.argsort(cost.min(axis=0))[_ASSORTED_PLACINGS]
    their_candidates = cost[:, good_placings].argmin(axis=0)
    return with_kinks(
        problem,
        candidates[np.concatenate([good_candidates, their_candidates])],
        grid[np.concatenate([their_placings, good_placings])],
    )


def _possible_candidates(problem: Problem, rng: np.random.Generator) -> Array:
    candidates = _latin_hypercube(problem, rng, _CANDIDATES)
    candidates = candidates[problem.margins(candidates) >= 0]
    if len(candidates) < _FEWEST_POSSIBLE:
        more = _latin_hypercube(problem, rng, _MANY_CANDIDATES)
        candidates = np.vstack([candidates, more[problem.margins(more) >= 0]])
    return rng.permutation(candidates)[:_CANDIDATES]


def _latin_hypercube(problem: Problem, rng: np.random.Generator, count: int) -> Array:
    """Points spread evenly along every parameter. Three quarters keep to a parameter's start, or all if it has a prior.

    scipy.stats.qmc has one too, but takes longer to import than a fit takes to run.
    """
    ranks = rng.permuted(np.tile(np.arange(count), (len(problem.free), 1)), axis=1).T
    share = (1 + 2 * _OVERHANG) * ((ranks + 0.5) / count) - _OVERHANG
    points = problem.low + np.clip(share, 0, 1) * problem.span
    for j, parameter in enumerate(problem.free):
        if parameter.deviation:
            points[:, j] = parameter.coordinate(parameter.start)
        elif parameter.start is not None and j not in problem.walls:
            points[: 3 * count // 4, j] = parameter.coordinate(parameter.start)
    return problem.confine(points)
