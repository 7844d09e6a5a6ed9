"""A joint problem, searched one part at a time.

No screen can hit the right basin of a dozen samples at once. But with the shared parameters held, each sample is a
small problem of its own.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..errors import FitError
from .descent import Minima, descend
from .problem import Array, Part, Problem

_MOST_SWEEPS = 4
_WORTHWHILE = 1e-4  # a sweep's gain, as a share of the cost

Search = Callable[[Problem, Array | None], Minima]  # of a small problem, from any starts besides its own


def fit_apart(problem: Problem, search: Search) -> Array:
    """A start for the whole: each part fitted alone, and each shared parameter at the median of their values."""
    found = np.full((len(problem.parts), len(problem.axes)), np.nan)
    for i, part in enumerate(problem.parts):
        if part.axes:
            found[i, list(part.axes)] = search(_reduced(problem, part, part.axes, problem.low), None).points[0]
    return np.nanmedian(found, axis=0)


def sweep(problem: Problem, point: Array, search: Search) -> Minima:
    """Searches each part's own parameters afresh and descends on all, until that gains nothing."""
    best = descend(problem, point[None], iterations=0)
    for _ in range(_MOST_SWEEPS):
        point = best.points[0].copy()
        for part in problem.parts:
            own = [j for j in part.axes if j not in problem.shared_axes]
            if not own:
                continue
            try:
                point[own] = search(_reduced(problem, part, own, point), point[None, own]).points[0]
            except FitError:  # these shared values allow this part no answer; the search of the whole may find others
                continue
        before, found = best.cost[0], descend(problem, point[None], iterations=60, tolerance=1e-7)
        if found.cost[0] < before:
            best = found
        if not found.cost[0] < before * (1 - _WORTHWHILE):
            break
    return best


def _reduced(problem: Problem, part: Part, free: Sequence[int], point: Array) -> Problem:
    """One part as a problem in the axes `free`, with its others held at `point`."""
    held = {problem.axes[j].name: problem.axes[j].exact_value(point[j]) for j in part.axes if j not in free}
    return Problem(
        axes=tuple(problem.axes[j] for j in free),
        misfit=lambda values: part.misfit({**held, **values}),
        groups=problem.groups[part.rows],
        stated=problem.stated,
        weights=None if problem.weights is None else problem.weights[part.rows],
        ordered=tuple((free.index(i), free.index(j)) for i, j in problem.ordered if i in free and j in free),
        margin=lambda values: part.margin({**held, **values}),
        noise_floor=problem.noise_floor,
    )
