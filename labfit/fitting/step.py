"""One Levenberg-Marquardt step for many points, within their walls.

The step s solves (JᵀJ + λ diag JᵀJ) s = −Jᵀr, where r are the residuals, J their slopes and λ the damping. Bounds and
kinks are treated alike: a coordinate on a wall stays there unless the cost falls beyond it.

Arrays run over points, then trials, then parameters, then data, and leave out those that they do not depend on.
"""

from typing import NamedTuple

import numpy as np

from .problem import Array, Problem, as_column
from .slopes import difference_steps

# Three dampings are tried at once, which is quicker than trying one after another. The boldest trial may jump over
# kinks; the others stop at them, where the optimum often lies.
_DAMPINGS = np.array([0.03, 1.0, 30.0])
_MAY_JUMP = np.array([True, False, False])[:, None]
TRIALS = len(_DAMPINGS)
BOLDEST = 0

_NEVER_SINGULAR = 1e-290  # on the diagonal, for a parameter that changes nothing
_MOST_PINNED = 2  # coordinates that meet a wall in one step, and have the others make up for it
_MARGIN_STEP = 1e-7  # for the margin's slope
_TOWARDS_MARGIN = 0.8  # of the way, in one step
_MARGIN_STIFFNESS = 1e5  # times the cost's own curvature


class OwnData(NamedTuple):
    """What turns the problem's residuals into each point's own: a factor of 0 leaves a value out, and a shift moves it.

    Both have the shape (points, residuals).
    """

    factor: Array | None = None
    shift: Array | None = None

    def take(self, points: Array | slice) -> "OwnData":
        return OwnData(*(None if by_point is None else by_point[points] for by_point in self))

    def apply(self, residuals: Array) -> Array:
        if self.factor is not None:
            residuals = residuals * self.factor
        if self.shift is not None:
            residuals = residuals + self.shift
        return residuals


class DataSets(NamedTuple):
    """Several sets of data for one problem, each with a row here as in `OwnData`. They are searched together."""

    factor: Array
    shift: Array | None = None

    def take(self, sets: Array | slice | list[int]) -> "DataSets":
        return DataSets(self.factor[sets], None if self.shift is None else self.shift[sets])

    def of_points(self, sets: Array | slice) -> OwnData:
        """For points that belong to these sets."""
        factor, shift = self.take(sets)
        return OwnData(None if (self.factor == 1).all() else factor, shift)

    def costs(self, residuals: Array) -> Array:
        """The cost in every set, along the first axis, of candidates that have these residuals in the problem."""
        with np.errstate(all="ignore"):
            costs = np.tensordot(self.factor**2, residuals**2, 1)
            if self.shift is not None:
                costs += 2 * np.tensordot(self.factor * self.shift, residuals, 1)
                costs += as_column((self.shift**2).sum(axis=1), costs.ndim)
        return costs


def only_its_own(problem: Problem) -> DataSets:
    """One set: the problem's data as they are."""
    return DataSets(np.ones((1, problem.size)))


class Position(NamedTuple):
    """Where some descents stand."""

    points: Array
    residuals: Array  # (points, data): the problem's, before `own_data`
    own_data: OwnData
    low: Array  # the bounds of each point
    high: Array


class _Equations(NamedTuple):
    """matrix @ step = pull, for each point and trial. The matrix is in the blocks of the problem's layout."""

    matrix: Array
    pull: Array


class _Limits(NamedTuple):
    """How far each trial may go. Where the two are equal, the coordinate is pinned."""

    floor: Array
    ceiling: Array

    def clip(self, trials: Array) -> Array:
        return np.fmin(np.fmax(trials, self.floor), self.ceiling)  # unlike np.clip, this turns NaN into a limit


def propose(problem: Problem, position: Position, damping: Array, *, mind_margin: bool, bend: bool) -> Array:
    """The points to try next: `TRIALS` rows for each point of `position`.

    With `mind_margin` they keep clear of impossible points, and with `bend` they follow a curved valley. Each costs
    an evaluation more, so neither is done until it is needed.
    """
    layout = problem.layout
    slopes, gradient, wall_low, wall_high = _slopes_within_walls(problem, position)
    is_free = ((gradient > 0) & (position.points > wall_low)) | ((gradient < 0) & (position.points < wall_high))
    slopes *= layout.along_slopes(is_free)
    curvature, diagonal = layout.curvature(slopes)
    # A coordinate that is not free gets a one on the diagonal and no pull, and so no step.
    added = (damping[:, None] * _DAMPINGS)[:, :, None] * diagonal[:, None] + (~is_free + _NEVER_SINGULAR)[:, None]
    matrix = curvature[:, None] + layout.in_blocks(added)[..., None] * layout.identity
    equations = _Equations(matrix, (-gradient * is_free)[:, None])
    step = layout.solve(*equations)
    if mind_margin:
        equations, step = _slide_along_margin(problem, position.points, equations, step, is_free, diagonal)

    start, low, high = position.points[:, None], position.low[:, None], position.high[:, None]
    limits = _Limits(np.where(_MAY_JUMP, low, wall_low[:, None]), np.where(_MAY_JUMP, high, wall_high[:, None]))
    trials, equations, limits = _stop_at_walls(problem, start, step, equations, limits)
    trials = problem.confine_within(trials, low, high)
    if bend:
        correction = _correction_for_bend(problem, position, trials, slopes, equations, limits)
        trials = problem.confine_within(limits.clip(trials + correction), low, high)
    return trials.reshape(-1, len(problem.free))


def _slopes_within_walls(problem: Problem, position: Position) -> tuple[Array, Array, Array, Array]:
    """The residuals' slopes, the cost's gradient (halved), and the walls below and above within which they hold.

    A coordinate on a kink has a slope on each side. It takes the side on which the cost falls faster, and the kink
    becomes its wall on the other.
    """
    layout, points = problem.layout, position.points
    cell_low, cell_high = problem.cell(points)
    wall_low, wall_high = np.maximum(position.low, cell_low), np.minimum(position.high, cell_high)
    step = difference_steps(points)
    step = np.where(points + step > wall_high, -step, step)
    is_on_kink = _on_walls(problem, points) & (points > wall_low) & (points < wall_high)

    # One evaluation serves for the probes ahead of every coordinate, and for those behind any that are on a kink.
    looking_back = np.flatnonzero(layout.probes @ is_on_kink.any(axis=0))
    moves = step[:, None] * layout.probes
    if len(looking_back):
        moves = np.concatenate([moves, -moves[:, looking_back] * is_on_kink[:, None]], axis=1)
    changes = problem.changes(points, position.residuals, points[:, None] + moves)
    if position.own_data.factor is not None:
        changes *= position.own_data.factor[:, None]
    if not np.isfinite(changes.sum()):
        changes = np.nan_to_num(changes, posinf=0.0, neginf=0.0)

    residuals = position.own_data.apply(position.residuals)[:, None]
    ahead, steps_of_slopes = changes[:, : len(layout.probes)], layout.along_slopes(step)
    slopes = ahead / steps_of_slopes
    gradient = layout.gradient(slopes, residuals)[:, 0]
    if not len(looking_back):
        return slopes, gradient, wall_low, wall_high

    slopes_behind = np.zeros(slopes.shape)
    slopes_behind[:, looking_back] = changes[:, len(layout.probes) :]
    slopes_behind /= -steps_of_slopes
    gradient_behind = layout.gradient(slopes_behind, residuals)[:, 0]
    goes_back = is_on_kink & (gradient_behind > np.maximum(-gradient, 0))
    return (
        np.where(layout.along_slopes(goes_back), slopes_behind, slopes),
        np.where(goes_back, gradient_behind, gradient),
        np.where(is_on_kink & ~goes_back, points, wall_low),
        np.where(goes_back, points, wall_high),
    )


def _on_walls(problem: Problem, points: Array) -> Array:
    """Which coordinates of the kinked parameters lie exactly on a wall."""
    is_on_wall = np.zeros(points.shape, bool)
    for j, walls in problem.walls.items():
        is_on_wall[:, j] = walls.take(walls.searchsorted(points[:, j]), mode="clip") == points[:, j]
    return is_on_wall


def _slide_along_margin(
    problem: Problem, points: Array, equations: _Equations, step: Array, is_free: Array, diagonal: Array
) -> tuple[_Equations, Array]:
    """A step that would cross the margin goes most of the way to it instead, held by a stiff spring, and along it."""
    here_and_each_step = np.eye(len(problem.free) + 1, len(problem.free), -1)
    margins = problem.margins(points[:, None] + _MARGIN_STEP * here_and_each_step)
    margin = margins[:, :1]
    normal = (margins[:, 1:] - margin) * (1 / _MARGIN_STEP) * is_free
    is_crossing = (step * normal[:, None]).sum(axis=2) < -_TOWARDS_MARGIN * margin
    if not is_crossing.any():
        return equations, step

    spring = _MARGIN_STIFFNESS * diagonal.max(axis=1) / ((normal**2).sum(axis=1) + 1e-30)
    stiffness = is_crossing * spring[:, None]
    stiff_normal = problem.layout.in_blocks(np.sqrt(stiffness)[..., None] * normal[:, None])
    equations = _Equations(
        equations.matrix + stiff_normal[..., :, None] * stiff_normal[..., None, :],
        equations.pull - (stiffness * _TOWARDS_MARGIN * margin)[..., None] * normal[:, None],
    )
    return equations, problem.layout.solve(*equations)


def _stop_at_walls(
    problem: Problem, start: Array, step: Array, equations: _Equations, limits: _Limits
) -> tuple[Array, _Equations, _Limits]:
    """Pin the coordinate of each block that meets its wall first, and solve again so that the others make up for it."""
    layout, trials = problem.layout, start + step
    inside = limits.clip(trials)
    for _ in range(_MOST_PINNED):
        is_outside = inside != trials
        if not is_outside.any():
            break
        share_of_step = np.where(is_outside, (inside - start) / (trials - start), np.inf)
        is_first = is_outside & (share_of_step == layout.least_in_block(share_of_step))
        equations = _Equations(
            np.where(layout.in_blocks(is_first)[..., None], layout.identity, equations.matrix),
            np.where(is_first, inside - start, equations.pull),
        )
        limits = _Limits(np.where(is_first, inside, limits.floor), np.where(is_first, inside, limits.ceiling))
        trials = np.where(limits.floor == limits.ceiling, limits.floor, start + layout.solve(*equations))
        inside = limits.clip(trials)
    return inside, equations, limits


def _correction_for_bend(
    problem: Problem, position: Position, trials: Array, slopes: Array, equations: _Equations, limits: _Limits
) -> Array:
    """A second, smaller step that takes out what the slopes did not foresee (geodesic acceleration)."""
    step = trials - position.points[:, None]
    reached = problem.residuals(trials.reshape(-1, len(problem.free))).T.reshape(len(trials), TRIALS, -1)
    change = reached - position.residuals[:, None]
    if position.own_data.factor is not None:
        change *= position.own_data.factor[:, None]
    unforeseen = change - problem.layout.foreseen(slopes, step)
    pull = -problem.layout.gradient(slopes, unforeseen) * (limits.floor != limits.ceiling)
    correction = problem.layout.solve(equations.matrix, pull)
    is_smaller = np.abs(correction).max(axis=2, keepdims=True) < np.abs(step).max(axis=2, keepdims=True)
    return np.where(is_smaller, correction, 0.0)
