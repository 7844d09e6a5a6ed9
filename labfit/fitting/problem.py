"""A least-squares problem: all that the search knows of a model and its data.

Points are arrays of shape (points, parameters). Residuals have the data on their first axis, and then the points.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .free_parameter import FreeParameter
from .layout import Dense, InParts

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = Mapping[str, Any]  # parameters by name: floats, or arrays of candidates that broadcast together

_RESIDUALS_IN_CACHE = 40_000  # evaluated at once: few enough to stay in the processor's cache
_RESIDUALS_IN_MEMORY = 800_000  # held at once, where only their sums are wanted
_HUGE_COST = 1e250  # beyond this, arithmetic on a cost overflows
_MANY_DATA = 2000  # so many that profiles are parabolas, and each evaluation is dear
_MANY_PARTS = 8
_ON_WALL = 1e-6  # a coordinate this near a wall, relative to its size, lies on it

# Linux's allocator hands freed memory back to the system, and fetches it again page by page, which can take as long as
# the arithmetic. Once it has seen one large array freed, it keeps that much at hand.
np.empty(3_000_000)


def shape_of(values: Values) -> tuple[int, ...]:
    """The shape to which the candidates' arrays broadcast."""
    shapes = {np.shape(value) for value in values.values()}
    if len(shapes) == 1:  # as usual, and quicker
        return shapes.pop()
    return np.broadcast_shapes(*shapes)


def as_column(by_row: Array, dimensions: int) -> Array:
    """A value for each row of data, shaped to broadcast against an array of so many dimensions."""
    return by_row.reshape((-1,) + (1,) * (dimensions - 1))


def clip(values: Array, low: Array | float, high: Array | float) -> Array:
    """As `np.clip`, which is several times slower on small arrays."""
    return np.minimum(np.maximum(values, low), high)


def chunks(count: int, size: int) -> list[slice]:
    """Slices that take `count` things `size` at a time, and at least one at a time."""
    size = max(1, size)
    return [slice(first, first + size) for first in range(0, count, size)]


def even_chunks(count: int, most: int) -> list[slice]:
    """As few slices as take `count` things with at most so many in each, and of about equal length."""
    return chunks(count, math.ceil(count / max(math.ceil(count / most), 1)))


def _never() -> int:
    return 0


class Sliding(NamedTuple):
    """What goes with a misfit to the nearest point of a curve, which is dear to find.

    Attributes
    ----------
    leverage : callable
        From one candidate's values to the share of each residual that choosing that point takes up.
    vertical : callable
        The misfit if no row could slide. It is quick, and good enough to choose starts by.
    changes : callable
        Takes values of shape (points, 1 + probes), each a point and then probes close to it, and the misfit at those
        points. Returns how it changes from each point to its probes, of shape (data, points, probes).
    """

    leverage: Callable[[Values], Array]
    vertical: Callable[[Values], Array]
    changes: Callable[[Values, Array], Array]

    def wrapped(self, wrap: Callable[[Callable[..., Any]], Callable[..., Any]]) -> "Sliding":
        return Sliding(wrap(self.leverage), wrap(self.vertical), wrap(self.changes))


class Part(NamedTuple):
    """Some of a problem's residuals, which depend on some of its parameters: one sample of a joint fit."""

    free: tuple[int, ...]
    rows: slice
    misfit: Callable[[Values], Array]
    margin: Callable[[Values], Any]
    sliding: Sliding | None = None


@dataclass(frozen=True)
class Problem:
    """Parameters to vary, and a misfit to make small. Only the first three fields are needed.

    Attributes
    ----------
    parameters : tuple of Parameter
    misfit : callable
        From the parameters' values by name to (data − model)/error. It is NaN where the model has no answer.
    groups : array of int
        For each of those residuals, its group. A group shares one noise level, as all the Vp do.
    stated : tuple of bool
        For each group, whether its errors are known. If not, only their ratios count, and their level is estimated.
    group_counts : tuple of int
        The independent data in each group, if they are fewer than its residuals.
    kinds : tuple
        For each of several groups, what it measures. One that is too small to show its noise borrows from its kind.
    weights : array
        Multiply the misfit. They are set once the noise levels have been estimated.
    at_weights : callable
        For a misfit that depends on the weights, as the nearest point of a curve does: the problem under others.
    sliding : Sliding
        The rest of what such a misfit offers.
    noise_floor : float
        The least noise level that is believed; anything less is rounding.
    dof_used : int
        Data that the model reproduces by construction, and so tell nothing of the noise.
    ordered : tuple of pairs
        Linear parameters, by position, of which the first may not exceed the second.
    margin : callable
        From the parameters' values to a smooth number that is negative where they are impossible.
    coarse : Problem
        The same on a few of many rows, which is quicker to search.
    parts : tuple of Part
        Where there are so many that it pays to search them one at a time.
    batch_failures : callable
        Counts how often the misfit has been caught mixing up candidates (see `batching.py`). A fit then starts again.
    is_black_box : bool
        Whether it comes from `fit_model`. Its model may then be of any scale, and a symmetry may give it far copies of
        its optimum.
    tried : Counter
        Its "candidates" are the sets of parameters that were evaluated, by this problem or one that was made of it.
    """

    free: tuple[FreeParameter, ...]
    misfit: Callable[[Values], Array]
    groups: Array
    stated: tuple[bool, ...] = (False,)
    group_counts: tuple[int, ...] = ()
    kinds: tuple[object, ...] = ()
    weights: Array | None = None
    at_weights: "Callable[[Array], Problem] | None" = None
    sliding: Sliding | None = None
    noise_floor: float = 0.0
    dof_used: int = 0
    ordered: tuple[tuple[int, int], ...] = ()
    margin: Callable[[Values], Any] | None = None
    coarse: "Problem | None" = None
    parts: tuple[Part, ...] = ()
    batch_failures: Callable[[], int] = _never
    is_black_box: bool = False
    tried: Counter[str] = field(default_factory=Counter)

    # The data

    @cached_property
    def with_prior(self) -> list[int]:
        """The positions of the parameters with a prior."""
        return [j for j, parameter in enumerate(self.free) if parameter.deviation]

    @property
    def free_count(self) -> int:
        """The parameters that the data pay for. One with a prior brings its own datum."""
        return len(self.free) - len(self.with_prior)

    @property
    def of_data(self) -> slice:
        """Where the data's residuals lie. The pulls of the parameters with a prior follow them."""
        return slice(len(self.groups))

    def row_of_pull(self, j: int) -> int:
        return len(self.groups) + self.with_prior.index(j)

    @cached_property
    def size(self) -> int:
        """The number of residuals, with the pulls."""
        return len(self.groups) + len(self.with_prior)

    @property
    def is_large(self) -> bool:
        return self.size > _MANY_DATA

    @cached_property
    def group_sizes(self) -> Array:
        """The number of independent data in each group."""
        if self.group_counts:
            return np.array(self.group_counts)
        return np.bincount(self.groups, minlength=len(self.stated))

    @property
    def rounding_cost(self) -> float:
        """A difference in cost that is no more than rounding."""
        if self.weights is None:
            return self.noise_floor**2
        return float(self.noise_floor * self.weights.max()) ** 2

    def with_noise(self, levels: Array) -> "Problem":
        """The problem with each group's residuals divided by its noise level."""
        coarse = self.coarse.with_noise(levels) if self.coarse else None
        return replace(self.with_weights(1 / levels[self.groups]), coarse=coarse)

    def with_weights(self, weights: Array) -> "Problem":
        """The problem under other weights, of which a zero leaves its datum out. It has no coarse form."""
        source = self.at_weights(weights) if self.at_weights else self
        return replace(
            self, weights=weights, misfit=source.misfit, sliding=source.sliding, parts=source.parts, coarse=None
        )

    def with_further(self, further: Callable[[Values], Array], count: int) -> "Problem":
        """The problem with so many more residuals after its data's. It is for descents, and has no noise to tell."""

        def stacked(misfit: Callable[[Values], Array], values: Values) -> Array:
            residuals, of_data = np.empty((len(self.groups) + count, *shape_of(values))), misfit(values)
            residuals[:-count] = as_column(of_data, residuals.ndim) if of_data.ndim == 1 else of_data
            residuals[-count:] = further(values)
            return residuals

        def changes(values: Values, misfit: Array) -> Array:
            assert self.sliding is not None
            probed = further(values)
            return np.concatenate([self.sliding.changes(values, misfit[:-count]), probed[..., 1:] - probed[..., :1]])

        sliding = self.sliding
        if sliding is not None:
            sliding = sliding._replace(vertical=partial(stacked, sliding.vertical), changes=changes)
        return replace(
            self,
            misfit=partial(stacked, self.misfit),
            groups=np.pad(self.groups, (0, count)),
            weights=None if self.weights is None else np.pad(self.weights, (0, count), constant_values=1),
            sliding=sliding,
            coarse=None,
            parts=(),
        )

    def sum_by_group(self, by_residual: Array) -> Array:
        """The sum over each group of something that every residual has. The pulls belong to none."""
        return np.bincount(self.groups, by_residual[self.of_data], len(self.stated))

    # From points to values, residuals and cost

    def values(self, points: Array) -> dict[str, Any]:
        """The parameters at the points, in their own units."""
        with np.errstate(divide="ignore"):
            return {parameter.name: parameter.value(points[..., j]) for j, parameter in enumerate(self.free)}

    def exact_values(self, point: Array) -> dict[str, float]:
        """The parameters at one point, with no rounding error at a bound."""
        return {parameter.name: parameter.exact_value(x) for parameter, x in zip(self.free, point, strict=True)}

    def weighted_misfit(self, values: Values) -> Array:
        """The data's residuals and then the pulls, for candidates of any shape."""
        return self._weighted(self.misfit, values)

    def rough_misfit(self, values: Values) -> Array:
        """The same, or a quick stand-in that ranks candidates much as it does."""
        return self._weighted(self.sliding.vertical if self.sliding else self.misfit, values)

    def _weighted(self, misfit_of: Callable[[Values], Array], values: Values) -> Array:
        with np.errstate(all="ignore"):
            misfit = misfit_of(values)
            if self.weights is not None:
                misfit = misfit * as_column(self.weights, misfit.ndim)
        self.tried["candidates"] += misfit[0].size
        if not self.with_prior:
            return misfit
        residuals = np.empty((self.size, *shape_of(values)))
        residuals[self.of_data] = misfit
        for row, j in enumerate(self.with_prior, start=len(self.groups)):
            residuals[row] = self.free[j].pull(values[self.free[j].name])
        return residuals

    @cached_property
    def _at_once(self) -> int:
        """The points that are evaluated in one call. Parts are evaluated one after another, so each has the cache."""
        return max(1, _RESIDUALS_IN_CACHE * max(len(self.parts), 1) // self.size)

    def residuals(self, points: Array) -> Array:
        """The weighted misfit, of shape (data, points)."""
        if len(points) > self._at_once:
            return np.hstack([self.residuals(points[chunk]) for chunk in chunks(len(points), self._at_once)])
        return self.weighted_misfit(self.values(points)).reshape(self.size, len(points))

    def residuals_at(self, point: Array) -> Array:
        """The weighted misfit at one point."""
        return self.residuals(point[None])[:, 0]

    def changes(self, points: Array, residuals: Array, probes: Array) -> Array:
        """How the residuals change from points to probes close by, of shape (points, probes, data).

        `residuals` are the points' own, of shape (points, data), and `probes` is (points, probes, parameters).
        """
        count, each, parameters = probes.shape
        if not each:  # nothing is varied
            return np.empty((count, 0, self.size))
        if self.sliding is None:
            probed = self.residuals(probes.reshape(count * each, parameters)).T
            return probed.reshape(count, each, self.size) - residuals[:, None]
        changes = np.empty((count, each, self.size))
        for chunk in chunks(count, self._at_once // each):
            values = self.values(np.concatenate([points[chunk, None], probes[chunk]], axis=1))
            changes[chunk] = self._weighted_changes(values, residuals[chunk].T).transpose(1, 2, 0)
        return changes

    def _weighted_changes(self, values: Values, residuals: Array) -> Array:
        """As `Sliding.changes`, but of the weighted misfit and the pulls."""
        assert self.sliding is not None
        count, with_point = shape_of(values)
        weights = np.ones((len(self.groups), 1)) if self.weights is None else self.weights[:, None]
        misfit = residuals[self.of_data] / np.where(weights > 0, weights, 1)
        changes = np.empty((self.size, count, with_point - 1))
        with np.errstate(all="ignore"):
            np.multiply(self.sliding.changes(values, misfit), weights[:, :, None], out=changes[self.of_data])
        for row, j in enumerate(self.with_prior, start=len(self.groups)):
            changes[row] = self.free[j].pull(values[self.free[j].name][:, 1:]) - residuals[row, :, None]
        self.tried["candidates"] += changes[0].size
        return changes

    def margins(self, points: Array) -> Array:
        """Each point's margin, which is negative if it is impossible."""
        if self.margin is None:
            return np.ones(points.shape[:-1])
        with np.errstate(all="ignore"):
            return np.zeros(points.shape[:-1]) + self.margin(self.values(points))

    def cost_of(self, residuals: Array, points: Array) -> Array:
        """The cost of points whose residuals are already known."""
        with np.errstate(all="ignore"):
            cost = np.einsum("ij,ij->j", residuals, residuals)
        is_possible = cost < _HUGE_COST  # and so not NaN
        if self.margin is not None:
            is_possible &= self.margins(points) >= 0
        return np.where(is_possible, cost, np.inf)

    def cost(self, points: Array) -> Array:
        batches = [points[chunk] for chunk in chunks(len(points), _RESIDUALS_IN_MEMORY // self.size)]
        return np.concatenate([self.cost_of(self.residuals(batch), batch) for batch in batches])

    def cost_at(self, point: Array) -> float:
        return float(self.cost(point[None])[0])

    # Bounds and kinks, in coordinates

    @cached_property
    def low(self) -> Array:
        return np.array([parameter.coordinate(parameter.low) for parameter in self.free])

    @cached_property
    def high(self) -> Array:
        return np.array([parameter.coordinate(parameter.high) for parameter in self.free])

    @cached_property
    def is_bounded(self) -> Array:
        """For each parameter, whether its coordinate has two finite bounds."""
        return np.isfinite(self.high - self.low)

    @cached_property
    def span(self) -> Array:
        """Each parameter's width, or 1 if it has none."""
        return np.where(self.is_bounded, self.high - self.low, 1.0)

    @cached_property
    def walls(self) -> dict[int, Array]:
        """For each parameter that has kinks, by position: its bounds and kinks in order."""
        walls = {}
        for j, parameter in enumerate(self.free):
            if parameter.kinks:
                walls[j] = parameter.coordinate(np.array(sorted({parameter.low, parameter.high, *parameter.kinks})))
        return walls

    def confine(self, points: Array) -> Array:
        """The points moved into the bounds, and into their order."""
        return self.confine_within(points, self.low, self.high)

    def confine_within(self, points: Array, low: Array, high: Array) -> Array:
        """The points moved into narrower bounds, and into their order."""
        points = clip(points, low, high)
        for lower, upper, ratio in self._order_to_mend:
            at_least = points[..., lower] * ratio
            points[..., upper] = clip(points[..., upper], at_least, high[..., upper])
            points[..., lower] = np.minimum(points[..., lower], points[..., upper] / ratio)
        return points

    @cached_property
    def _order_to_mend(self) -> list[tuple[int, int, float]]:
        """The ordered pairs, with the ratio of their units. In a ≤ b ≤ c, mending one may break the next: so repeat."""
        ends = [j for pair in self.ordered for j in pair]
        passes = 1 + len(ends) - len(set(ends))
        return passes * [(lower, upper, self.free[lower].unit / self.free[upper].unit) for lower, upper in self.ordered]

    def cell(self, points: Array) -> tuple[Array, Array]:
        """The nearest walls strictly below and above each point, or the bounds."""
        low, high = np.empty_like(points), np.empty_like(points)
        low[...], high[...] = self.low, self.high
        for j, walls in self.walls.items():
            low[..., j] = walls.take(walls.searchsorted(points[..., j], "left") - 1, mode="clip")
            high[..., j] = walls.take(walls.searchsorted(points[..., j], "right"), mode="clip")
        return low, high

    def off_walls(self, point: Array) -> Array:
        """Which of a point's coordinates lie on no bound and no kink."""
        near = _ON_WALL * np.maximum(np.abs(point), _ON_WALL)
        is_free = (point - self.low > near) & (self.high - point > near)
        for j, walls in self.walls.items():
            is_free[j] &= np.abs(walls - point[j]).min() > near[j]
        return is_free

    # The parts of a joint fit

    @property
    def has_many_parts(self) -> bool:
        """With fewer, one part can drag the shared parameters far, and it is cheap to work on all at once."""
        return len(self.parts) >= _MANY_PARTS

    @cached_property
    def shared(self) -> list[int]:
        """The parameters that several parts depend on."""
        uses = Counter(j for part in self.parts for j in part.free)
        return sorted(j for j in uses if uses[j] > 1)

    def unshared_in(self, part: Part) -> list[int]:
        """The parameters that only this part depends on."""
        return [j for j in part.free if j not in self.shared]

    @property
    def hopping(self) -> list[int]:
        """The parameters that a search of the whole tries in other basins. A part's own have searches of their own."""
        return self.shared if self.parts else list(range(len(self.free)))

    def moved_with(self, j: int) -> list[int]:
        """The parameters of `j`'s own part, and the shared ones. For one that is shared itself, only those."""
        if not self.parts:
            return list(range(len(self.free)))
        return [i for part in self.parts if j in self.unshared_in(part) for i in self.unshared_in(part)] + self.shared

    @cached_property
    def rows_of_parts(self) -> list[list[int]]:
        """Each part's residuals, with its pulls. That of a shared parameter goes to the first part that has it."""
        rows = [list(range(self.size)[part.rows]) for part in self.parts]
        for j in self.with_prior:
            rows[next(i for i, part in enumerate(self.parts) if j in part.free)].append(self.row_of_pull(j))
        return rows

    @cached_property
    def layout(self) -> Dense:
        """Which parameters touch which residuals."""
        if not self.parts:
            return Dense(len(self.free))
        return InParts(self.shared, [self.unshared_in(part) for part in self.parts], self.rows_of_parts)
