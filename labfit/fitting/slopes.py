"""What the misfit's slopes at one point tell: the covariance, the leverages, and whether the point is on a ridge."""

import numpy as np

from .problem import Array, Problem

# Finite-difference steps are relative to the coordinate, because bounds may be far wider than the answer.
_RELATIVE_STEP = 3e-8  # about the square root of the machine's precision
_STEP_AT_ZERO = 1e-8
_LEAST_STEP = 1e-11
WIDER_STEP = 30  # times a descent's step, for slopes that are reported: their rounding matters more than their bias
_LOST_STEP = 1e6  # a step that changes the cost by less than this many roundings is lost in them

_SHARE_IN_RIDGE = 1e-3  # of a parameter in a flat direction; less is noise
_FLAT_RIDGE = 3e-6  # the slope along a ridge, against those of the parameters alone
_LAST_DIGIT = 4e-16
_NO_PRIOR = 1e-12  # just keeps the matrix invertible, for a parameter without bounds


def difference_steps(points: Array) -> Array:
    """The step for a finite difference in each coordinate."""
    return _RELATIVE_STEP * np.abs(points) + np.where(points == 0, _STEP_AT_ZERO, _LEAST_STEP)


def jacobian(problem: Problem, point: Array, side: float = 1.0) -> Array:
    """The residuals' slopes, of shape (data, parameters), by differences towards `side` where the bounds allow."""
    change, step = _change_over(problem, point, side * WIDER_STEP * difference_steps(point))
    if problem.is_black_box:  # its data may have a large offset, whose rounding swallows a step
        for _ in range(2):
            is_lost = (change**2).sum(axis=0) < _LOST_STEP * problem.rounding_cost
            if not is_lost.any():
                break
            change, step = _change_over(problem, point, np.where(is_lost, 100 * step, step))
    with np.errstate(all="ignore"):
        slopes = change / step
    return np.where(np.isfinite(slopes), slopes, 0.0)


def _change_over(problem: Problem, point: Array, step: Array) -> tuple[Array, Array]:
    """The residuals' change over a step along each parameter, and those steps, turned round where they met a bound."""
    step = np.where((point + step > problem.high) | (point + step < problem.low), -step, step)
    with np.errstate(all="ignore"):
        changes = problem.changes(point[None], problem.residuals_at(point)[None], (point + np.diag(step))[None])
    return changes[0].T, step


def covariance(problem: Problem, point: Array, *, bounded: bool = True) -> Array:
    """The linear estimate of the coordinates' covariance.

    With `bounded`, the width of the bounds keeps it finite in flat directions. Standard errors do without, since that
    would cap the error of a value far from its start.
    """
    slopes = jacobian(problem, point)
    prior = np.where(problem.is_bounded, 1, _NO_PRIOR) / problem.span**2
    if not bounded:
        prior = np.where(slopes.any(axis=0), 0.0, prior)
    curvature = slopes.T @ slopes + np.diag(prior)
    size = np.sqrt(np.diag(curvature))
    scale = np.outer(size, size)  # inverted with a diagonal of ones, so that no parameter drowns another
    return np.linalg.pinv(curvature / scale, hermitian=True) / scale


def leverages(problem: Problem, point: Array, free: Array | slice = slice(None)) -> Array:
    """The share of each residual that refitting these parameters would absorb: the diagonal of the hat matrix.

    Their sum is the number of parameters that the data really pay for, since a flat direction takes no share.
    """
    return (fitted_directions(problem, point, free) ** 2).sum(axis=1)


def fitted_directions(problem: Problem, point: Array, free: Array | slice = slice(None)) -> Array:
    """Orthonormal columns that span what these parameters can do to the residuals."""
    still, dependent = 1e-7, 1e-5  # slopes of a parameter, and of a combination of parameters, that count as none
    size = np.abs(point) + 1e-3  # so that the parameters are compared by relative changes, even at zero
    slopes = (jacobian(problem, point) * size)[:, free]
    lengths = np.linalg.norm(slopes, axis=0)
    is_moving = lengths > still * lengths.max(initial=0.0)
    if not is_moving.any():
        return np.zeros((len(slopes), 0))
    directions, strengths, _ = np.linalg.svd(slopes[:, is_moving] / lengths[is_moving], full_matrices=False)
    return directions[:, strengths > dependent]


def principal_directions(slopes: Array) -> tuple[Array, Array]:
    """The slope along each, steepest first, and a row for each. There is one per parameter, however few the data."""
    count = slopes.shape[1]
    _, strengths, directions = np.linalg.svd(np.vstack([slopes, np.zeros((count, count))]), full_matrices=False)
    return strengths, directions


def on_ridge(problem: Problem, point: Array, flatness: float) -> Array:
    """Which parameters share in a direction whose slope is under `flatness`, against their own slopes."""
    slopes = jacobian(problem, point)
    lengths = np.linalg.norm(slopes, axis=0)
    strengths, directions = principal_directions(slopes / np.where(lengths > 0, lengths, 1))
    return np.any(np.abs(directions[strengths < flatness]) > _SHARE_IN_RIDGE, axis=0)


def is_isolated(problem: Problem, point: Array) -> bool:
    """Whether the misfit changes in every direction from the point."""
    return not on_ridge(problem, point, _FLAT_RIDGE).any()


def is_rough(problem: Problem, point: Array) -> bool:
    """Whether the parameters' last digit changes the curve, as in sin(10¹³ x). A good fit there is an accident."""
    residuals = problem.residuals(np.array([point, point * (1 + _LAST_DIGIT)]))
    with np.errstate(all="ignore"):
        change = np.sum(np.diff(residuals) ** 2)
        variance = np.mean(residuals[:, 0] ** 2)
    noticeable = max(1e-4 * variance, 1e4 * problem.rounding_cost)  # a hundredth of the scatter, and far above rounding
    return bool(np.isfinite(change) and change > noticeable)
