"""Downhill from many starts at once, by Levenberg and Marquardt's method.

A rock's model is so cheap that numpy's overhead is most of its cost: twenty points take little longer than one. So
every step here moves all the starts as one array, which scipy's optimisers cannot do. `step.py` proposes the moves;
this module keeps the best, and decides when each start has arrived.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .problem import Array, Problem, chunks
from .step import BOLDEST, TRIALS, DataSets, OwnData, Position, only_its_own, propose
from .stopping import check_for_stop

_SAME_COST = 1e-5  # minima whose costs differ by less than this share are taken for one

_FIRST_DAMPING = 1e-3
_NEXT_DAMPING = np.array([0.03, 0.4, 8.0])  # the factor on the damping, by which of the trials was best
_DAMPING_AFTER_FAILURE = 1e3  # the factor if none was an improvement
_LEAST_DAMPING = 1e-11
_STUCK_DAMPING = 1e5  # if even so cautious a step fails, none will succeed
_STANDSTILL = 0.02  # of a worthwhile gain: less means a minimum, whichever trial made it
_LEAST_GAIN = 1e-6  # of the cost of rounding
_BEND_FROM = 5  # most descents are over by this step, and the rest are in curved valleys
_MOST_SLOPES = 4_000_000  # held in memory at once

# A start is given up if, at its present pace, it would need more steps than this to reach its goal.
_PATIENCE = 30
_PATIENCE_LATE_IN_A_RACE = 5
_OPENING_STEPS = 2  # of a race, in which held coordinates stay put
_RACE_TOLERANCE, _RACE_TOLERANCE_IF_LARGE = 1e-9, 1e-6  # there each step is dear, and the last digits can wait
_HOPELESS = 1.3  # times the lowest cost, once a race is well under way
SAME_PLACE = 5e-3  # points this near in every coordinate lead to the same minimum


class Minima(NamedTuple):
    """Points, and the cost of each."""

    points: Array
    cost: Array

    def take(self, which: Array | slice) -> "Minima":
        return Minima(self.points[which], self.cost[which])


def joined(*groups: Minima) -> Minima:
    """All the minima, in the order given."""
    return Minima(np.vstack([group.points for group in groups]), np.concatenate([group.cost for group in groups]))


def distinct(*groups: Minima) -> Minima:
    """The possible minima, best first, without those that repeat the cost of a better one."""
    minima = joined(*groups)
    minima = minima.take(np.argsort(minima.cost, kind="stable")[: np.isfinite(minima.cost).sum()])
    return minima.take(np.diff(minima.cost, prepend=-np.inf) > _SAME_COST * minima.cost)


def descend(
    problem: Problem,
    starts: Array,
    held: Array | None = None,
    *,
    factor: Array | None = None,
    shift: Array | None = None,
    iterations: int = 40,
    tolerance: float = 1e-9,
    goal: float | None = None,
) -> Minima:
    """The local minimum below each start.

    Parameters
    ----------
    problem : Problem
    starts : array of shape (starts, parameters)
    held : array of bool, in the same shape
        The coordinates that stay put.
    factor, shift : array of shape (starts, residuals)
        The residuals are multiplied by the one and get the other added, so that each start fits data of its own.
    iterations : int
        The most steps.
    tolerance : float
        A step that gains less than this share of the cost is the last.
    goal : float
        If all that matters is whether this cost can be reached, a start that is too slow for it is given up.
    """
    is_held = np.zeros(starts.shape, bool) if held is None else held

    def run(chunk: slice) -> Minima:
        own_data = OwnData(factor, shift).take(chunk)
        descents = _Descents(problem, starts[chunk], is_held[chunk], own_data, tolerance)
        for step in range(iterations):
            if not len(descents.active):
                break
            descents.advance(step)
            descents.drop_arrived(goal if step > 0 else None, _PATIENCE)  # one step shows no pace
        return Minima(descents.points, descents.cost)

    return _in_chunks(run, problem, len(starts))


class Heat(NamedTuple):
    """Starts that race against one another."""

    starts: Array
    held: Array | None = None  # coordinates that stay put for the opening steps, while the others catch up with them


def race(problem: Problem, starts: Array) -> Minima:
    """Like `descend`, where only the lowest minimum matters: starts that cannot win are given up on the way."""
    tolerance = _RACE_TOLERANCE_IF_LARGE if problem.is_large else _RACE_TOLERANCE
    return race_heats(problem, [Heat(starts)], only_its_own(problem), tolerance=tolerance)[0]


def race_heats(
    problem: Problem, heats: Sequence[Heat], data_sets: DataSets, *, iterations: int = 40, tolerance: float
) -> list[Minima]:
    """Run several races as one array. Each is on one of the data sets."""
    starts = np.vstack([heat.starts for heat in heats])
    held = np.vstack([np.zeros(heat.starts.shape, bool) if heat.held is None else heat.held for heat in heats])
    heat_of_start = np.repeat(np.arange(len(heats)), [len(heat.starts) for heat in heats])

    def run(chunk: slice) -> Minima:
        own_data = data_sets.of_points(heat_of_start[chunk])
        descents = _Descents(problem, starts[chunk], held[chunk], own_data, tolerance)
        runners_up = _in_same_heat(heat_of_start[chunk])
        for step in range(iterations):
            if step == _OPENING_STEPS:
                descents.release()
            if len(descents.active):
                descents.advance(step)
                _drop_losers(descents, step, runners_up)
            elif step >= _OPENING_STEPS:
                break
        return Minima(descents.points, descents.cost)

    reached = _in_chunks(run, problem, len(starts))
    return [reached.take(heat_of_start == i) for i in range(len(heats))]


def _in_same_heat(heat_of_start: Array) -> Array:
    """For each start, the positions of all in its heat. A short heat repeats its last, to fill the row."""
    first = heat_of_start.searchsorted(heat_of_start, "left")[:, None]
    last = heat_of_start.searchsorted(heat_of_start, "right")[:, None] - 1
    return np.minimum(first + np.arange((last - first).max(initial=0) + 1), last)


def _drop_losers(descents: "_Descents", step: int, runners_up: Array) -> None:
    """The rules grow stricter as a race goes on."""
    if step == 0:
        descents.drop_arrived(None, _PATIENCE)
        return
    lowest = descents.cost[runners_up].min(axis=1)
    if step > _OPENING_STEPS:
        descents.drop_arrived(lowest[descents.active], _PATIENCE_LATE_IN_A_RACE)
    else:
        descents.drop_arrived(lowest[descents.active], _PATIENCE)
    if step > _OPENING_STEPS + 1:
        descents.drop((descents.cost > _HOPELESS * lowest)[descents.active])

    active, others = descents.active[:, None], runners_up[descents.active]
    is_just_behind: Array = descents.cost[others] < descents.cost[active]
    for coordinate in descents.points.T:
        is_just_behind &= np.abs(coordinate[others] - coordinate[active]) < SAME_PLACE
    descents.drop(np.any(is_just_behind, axis=1))


def _in_chunks(run: Callable[[slice], Minima], problem: Problem, count: int) -> Minima:
    at_once = _MOST_SLOPES // (problem.size * (len(problem.layout.probes) + TRIALS))
    if count <= max(1, at_once):
        return run(slice(None))
    return joined(*[run(chunk) for chunk in chunks(count, at_once)])


class _Descents:
    """Descents under way. Each array has a row for each start, and `active` lists those that are still moving."""

    def __init__(self, problem: Problem, starts: Array, held: Array, own_data: OwnData, tolerance: float) -> None:
        self._problem, self._own_data, self._tolerance = problem, own_data, tolerance
        self._held = held
        # A held coordinate is one whose bounds have closed in on it.
        self._low = np.where(self._held, starts, problem.low)
        self._high = np.where(self._held, starts, problem.high)
        self._damping = np.full(len(starts), _FIRST_DAMPING)
        self._has_met_margin = False
        self._least_gain = 0.0
        if problem.weights is None:  # the first search, in which an exact fit would gain a share of its cost for ever
            self._least_gain = _LEAST_GAIN * problem.rounding_cost

        self.points = problem.confine_within(starts, self._low, self._high)
        residuals = problem.residuals(self.points)
        self.cost = problem.cost_of(own_data.apply(residuals.T).T, self.points)
        self._residuals = residuals.T.copy()  # the problem's, before `own_data`
        self.active = np.flatnonzero(np.isfinite(self.cost) & ~self._held.all(axis=1))
        # Of each active start's latest step. `advance` sets them, for `drop_arrived` to judge.
        self._cost_before: Array
        self._gain: Array
        self._best_trial: Array

    def release(self) -> None:
        """Let the held coordinates move, even those of starts that had come to rest."""
        self._low[:], self._high[:] = self._problem.low, self._problem.high
        self.active = np.union1d(self.active, np.flatnonzero(self._held.any(axis=1) & np.isfinite(self.cost)))

    def advance(self, step: int) -> None:
        """Move each active start to the best of its trials, if that is an improvement."""
        check_for_stop()
        problem, active = self._problem, self.active
        own_data = self._own_data.take(active)
        position = Position(
            self.points[active], self._residuals[active], own_data, self._low[active], self._high[active]
        )
        with np.errstate(all="ignore"):
            trials = propose(
                problem, position, self._damping[active], mind_margin=self._has_met_margin, bend=step >= _BEND_FROM
            )
            residuals = problem.residuals(trials)
            own_residuals = self._own_data.take(active.repeat(TRIALS)).apply(residuals.T).T
        trial_cost = problem.cost_of(own_residuals, trials)
        if problem.margin is not None and trial_cost.max() == np.inf:
            self._has_met_margin = True

        self._best_trial = trial_cost.reshape(-1, TRIALS).argmin(axis=1)
        best = self._best_trial + np.arange(0, len(trials), TRIALS)  # as rows of `trials`
        self._cost_before = self.cost[active]
        self._gain = self._cost_before - trial_cost[best]
        is_better = self._gain > 0

        moved, best = active[is_better], best[is_better]
        self.points[moved] = trials[best]
        self.cost[moved] = trial_cost[best]
        self._residuals[moved] = residuals.T[best]
        factor = np.where(is_better, _NEXT_DAMPING[self._best_trial], _DAMPING_AFTER_FAILURE)
        self._damping[active] = np.maximum(self._damping[active] * factor, _LEAST_DAMPING)

    def drop_arrived(self, goal: Array | float | None, patience: int) -> None:
        """After `advance`: stop the starts that gained too little, or too little to reach `goal` in time."""
        worthwhile = self._tolerance * self._cost_before + self._least_gain
        if goal is not None:
            worthwhile = np.maximum(worthwhile, (self.cost[self.active] - goal) / patience)
        stands_still = np.abs(self._gain) <= _STANDSTILL * worthwhile
        # A small gain shows a minimum only if the boldest trial made it. The others are damped, or stop at a kink.
        has_converged = (self._gain <= worthwhile) & (self._best_trial == BOLDEST)
        is_stuck = self._damping[self.active] > _STUCK_DAMPING
        self.drop(stands_still | np.where(self._gain > 0, has_converged, is_stuck))

    def drop(self, which: Array) -> None:
        """Stop some of the active starts, given as a mask of them."""
        self.active = self.active[~which]
