"""The last digits of any model's optimum, by MINPACK's Levenberg-Marquardt.

Its slopes survive data with a large offset, whose rounding swallows the steps of a descent. A rock's data have none.
"""

import functools

import numpy as np
from scipy import optimize

from .problem import Array, Problem
from .slopes import jacobian

_MOST_EVALUATIONS = 30
_LEAST_SIZE = 1e-6  # by which a coordinate near zero is scaled
_HUGE = 1e50  # stands for NaN, from which MINPACK would not turn back


def polish(problem: Problem, point: Array) -> Array:
    """The point, improved if that is possible in the coordinates that lie off every wall.

    `leastsq` knows no bounds, so a step beyond a wall is cut short.
    """
    is_free = problem.off_walls(point)
    if not 0 < is_free.sum() <= problem.size:
        return point
    low, high = problem.cell(point)
    size = np.maximum(np.abs(point), _LEAST_SIZE)[is_free]

    def whole_point(scaled: Array | tuple[float, ...]) -> Array:
        moved = point.copy()
        moved[is_free] = size * scaled
        return problem.confine_within(moved, low, high)

    @functools.cache  # scipy asks for the start several times
    def residuals_at(scaled: tuple[float, ...]) -> Array:
        return np.fmax(np.fmin(problem.residuals_at(whole_point(scaled)), _HUGE), -_HUGE)

    @functools.cache
    def slopes_at(scaled: tuple[float, ...]) -> Array:
        return jacobian(problem, whole_point(scaled))[:, is_free] * size

    with np.errstate(all="ignore"):
        scaled, *_ = optimize.leastsq(
            lambda scaled: residuals_at(tuple(scaled)).copy(),  # MINPACK overwrites what it is given
            point[is_free] / size,
            Dfun=lambda scaled: slopes_at(tuple(scaled)).copy(),
            ftol=1e-7,
            maxfev=_MOST_EVALUATIONS,
            full_output=True,  # or it warns on stopping early
        )
    candidates = np.array([point, whole_point(scaled)])
    return candidates[problem.cost(candidates).argmin()]
