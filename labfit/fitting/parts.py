"""A joint fit, one part at a time. The work then grows with the number of samples, and not with its square or cube.

With the shared parameters held, each part is a small problem of its own, which is enough for the search. A profile or
a band must let them move, and uses a `View`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import FitError
from .descent import Minima, descend, distinct, race
from .kinks import neighbours
from .problem import Array, Part, Problem, Values, shape_of
from .slopes import jacobian

Search = Callable[[Problem, Array | None], Minima]  # of a problem as a whole, from any starts besides its own

_MOST_SWEEPS = 4
_WORTHWHILE = 1e-4  # a gain, as a share of the cost


def search_by_parts(problem: Problem, known: Array | None, search: Search) -> Minima:
    """The distinct minima of a problem that has parts, best first. The first of any `known` points is the start.

    No screen can hit the right basin of a dozen samples at once.
    """
    start = _fit_apart(problem, search) if known is None else known[0]
    swept = _sweep(problem, start, search)
    whole = search(problem, swept.points)  # for the other basins of the shared parameters
    if whole.cost[0] < swept.cost[0] * (1 - _WORTHWHILE):
        swept = _sweep(problem, whole.points[0], search)
    return distinct(swept, whole)


def _fit_apart(problem: Problem, search: Search) -> Array:
    """A start for the whole: each part fitted alone, and each shared parameter at the median of their values."""
    optima = np.full((len(problem.parts), len(problem.free)), np.nan)
    for i, part in enumerate(problem.parts):
        if part.free:
            optima[i, list(part.free)] = search(_reduced(problem, part, part.free, problem.low), None).points[0]
    return np.nanmedian(optima, axis=0)


def _sweep(problem: Problem, point: Array, search: Search) -> Minima:
    """Search each part's unshared parameters afresh and then descend on all, until that gains nothing."""
    best = descend(problem, point[None], iterations=0)
    for _ in range(_MOST_SWEEPS):
        point = best.points[0].copy()
        for part in problem.parts:
            unshared = problem.unshared_in(part)
            if not unshared:
                continue
            try:
                point[unshared] = search(_reduced(problem, part, unshared, point), point[None, unshared]).points[0]
            except FitError:  # these shared values allow this part no answer; the search of the whole may find others
                continue
        cost_before = best.cost[0]
        swept = descend(problem, point[None], iterations=60, tolerance=1e-7)
        if swept.cost[0] < cost_before:
            best = swept
        if swept.cost[0] >= cost_before * (1 - _WORTHWHILE):
            break
    return best


def _reduced(problem: Problem, part: Part, chosen: Sequence[int], point: Array) -> Problem:
    """One part as a problem in the parameters `chosen`, with its others held at `point`."""
    held = {problem.free[j].name: problem.free[j].exact_value(point[j]) for j in part.free if j not in chosen}

    def with_held(function: Callable[..., Array]) -> Callable[..., Array]:
        return lambda values, *more: function({**held, **values}, *more)

    return Problem(
        free=tuple(problem.free[j] for j in chosen),
        misfit=with_held(part.misfit),
        sliding=part.sliding and part.sliding.wrapped(with_held),
        groups=problem.groups[part.rows],
        stated=problem.stated,
        weights=None if problem.weights is None else problem.weights[part.rows],
        ordered=tuple((chosen.index(i), chosen.index(j)) for i, j in problem.ordered if i in chosen and j in chosen),
        margin=with_held(part.margin),
        noise_floor=problem.noise_floor,
        tried=problem.tried,
    )


def in_best_cells(problem: Problem, point: Array) -> Array:
    """The point with each part in the best of the cells around its own, while the shared parameters stay put."""
    point = point.copy()
    for part in problem.parts:
        own = problem.unshared_in(part)
        if any(j in problem.walls for j in own):
            alone = _reduced(problem, part, own, point)
            reached = race(alone, np.vstack([point[own], neighbours(alone, point[own])]))
            point[own] = reached.points[reached.cost.argmin()]
    return point


class _Following(NamedTuple):
    """How the parts' own parameters keep up with the shared ones."""

    anchors: Array  # points at which they have been refitted, and the optimum first
    slopes: Array  # from those on, of shape (shared, parameters)
    metric: Array  # turns a move of the shared parameters into standard deviations


@dataclass(frozen=True)
class View:
    """One part as a small problem, in the shared parameters and then its own.

    All that the other parts do is to hold the shared parameters back, and a parabola in those stands in for their
    cost. Whatever is found here must be checked, by `in_whole`.
    """

    problem: Problem
    positions: list[int]  # of its parameters in the whole
    whole: Problem
    following: _Following

    @property
    def own(self) -> range:
        """The positions here of the part's own parameters."""
        return range(len(self.whole.shared), len(self.positions))

    def in_whole(self, points: Array) -> Minima:
        """The points with the other parts' parameters filled in, and their true costs.

        Those follow from the optimum or from the nearest anchor, whichever fits better.
        """
        anchors, slopes, metric = self.following
        moves = points[:, None, : self.own.start] - anchors[:, self.whole.shared]
        nearest = np.linalg.norm(moves @ metric.T, axis=2).argmin(axis=1)
        each, chosen = np.arange(len(points)), np.array([np.zeros_like(nearest), nearest])
        filled = anchors[chosen] + moves[each, chosen] @ slopes
        filled[..., self.positions] = points
        filled = self.whole.confine(filled)
        costs = self.whole.cost(filled.reshape(-1, filled.shape[-1])).reshape(chosen.shape)
        return Minima(filled[costs.argmin(axis=0), each], costs.min(axis=0))


def views_of_parts(problem: Problem, anchors: Array) -> list[View]:
    """A view of each part. `anchors` are the optimum, and then the best points at other values of the shared ones."""
    optimum = anchors[0]
    shared, slopes, is_off_walls = problem.shared, jacobian(problem, optimum), problem.off_walls(optimum)
    follows = np.zeros((len(shared), len(optimum)))
    for part, rows in zip(problem.parts, problem.rows_of_parts, strict=True):
        moving = [j for j in problem.unshared_in(part) if is_off_walls[j]]
        of_own = slopes[rows][:, moving]
        curvature = of_own.T @ of_own + np.diag(problem.span[moving] ** -2)  # the bounds limit a flat direction
        follows[:, moving] = -np.linalg.lstsq(curvature, of_own.T @ slopes[rows][:, shared])[0].T
    along_shared = slopes[:, shared] + slopes @ follows.T
    following = _Following(anchors, follows, _fewest_rows(along_shared))
    linear_misfit = np.column_stack([along_shared, problem.residuals_at(optimum)])

    views = []
    pulls_of_shared = [problem.row_of_pull(j) for j in shared if j in problem.with_prior]
    for part, rows in zip(problem.parts, problem.rows_of_parts, strict=True):
        positions = shared + problem.unshared_in(part)
        of_others = np.delete(linear_misfit, rows + pulls_of_shared, axis=0)
        small = _with_parabola(_reduced(problem, part, positions, optimum), optimum[shared], of_others)
        views.append(View(small, positions, problem, following))
    return views


def _with_parabola(problem: Problem, centre: Array, linear_misfit: Array) -> Problem:
    """The problem with further residuals that are linear in its first few coordinates.

    `linear_misfit` has a row for each, with its slopes and then its value at `centre`.
    """
    few_rows = _fewest_rows(linear_misfit)

    def residuals(values: Values) -> Array:
        moves = np.ones((len(centre) + 1, *shape_of(values)))
        for j, parameter in enumerate(problem.free[: len(centre)]):
            moves[j] = parameter.coordinate(values[parameter.name]) - centre[j]
        return (few_rows @ moves.reshape(len(moves), -1)).reshape(-1, *moves.shape[1:])

    return problem.with_further(residuals, len(few_rows))


def _fewest_rows(matrix: Array) -> Array:
    """A matrix with no more rows than columns, whose product with any vector is as long as this one's."""
    return np.linalg.qr(matrix).R
