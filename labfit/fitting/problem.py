"""A least-squares problem, and the coordinates in which it is searched.

A point is a row of coordinates of order one. Residuals have the data along their first axis and the points after it.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = Mapping[str, Any]
Scale: TypeAlias = Literal["linear", "log", "reciprocal"]

_CHUNK = 40_000  # values in one evaluation: small enough to stay in the processor's cache


def shape_of(values: Values) -> tuple[int, ...]:
    """The shape to which the candidates' arrays broadcast."""
    return np.broadcast_shapes(*{np.shape(value) for value in values.values()})


@dataclass(frozen=True)
class Axis:
    """One varied parameter. `knots` are the values at which the misfit has a kink."""

    name: str
    low: float
    high: float
    scale: Scale = "linear"
    start: float | None = None
    knots: tuple[float, ...] = ()

    @cached_property
    def unit(self) -> float:
        """A power of two, so that bounds and knots survive the round trip exactly."""
        span = self.high - self.low
        if not math.isfinite(span):
            span = abs(self.start or 1.0)
        return 2.0 ** round(math.log2(span))

    def coordinate(self, value: Any) -> Any:
        if self.scale == "linear":
            return value / self.unit
        return np.log(value) / 8 if self.scale == "log" else -self.low / value

    def value(self, coordinate: Any) -> Any:
        if self.scale == "linear":
            return coordinate * self.unit
        return np.exp(8 * coordinate) if self.scale == "log" else self.low / np.abs(coordinate)

    def slope(self, value: float) -> float:
        """Of the value against the coordinate."""
        return self.unit if self.scale == "linear" else 8 * value if self.scale == "log" else value**2 / self.low

    def exact_value(self, coordinate: float) -> float:
        """The value, with no rounding error at a bound."""
        if coordinate <= self.coordinate(self.low):
            return self.low
        return self.high if coordinate >= self.coordinate(self.high) else float(self.value(coordinate))


class Part(NamedTuple):
    """Some of a problem's residuals, which depend on some of its axes: one sample of a joint fit."""

    axes: tuple[int, ...]
    rows: slice
    misfit: Callable[[Values], Array]
    margin: Callable[[Values], Any]


class Probes(NamedTuple):
    """How to get a Jacobian from few evaluations. Axes that touch different residuals are stepped together."""

    steps: Array  # (probes, axes): 1 where that probe steps that axis
    of_axis: Array  # the probe that steps each axis
    touches: Array  # (axes, data)


@dataclass(frozen=True)
class Problem:
    axes: tuple[Axis, ...]
    misfit: Callable[[Values], Array]  # (data - model)/error; NaN where the model has no answer
    groups: Array  # the noise level that each residual shares
    stated: tuple[bool, ...] = (False,)  # for each group: are its errors known, or only their ratio?
    weights: Array | None = None
    ordered: tuple[tuple[int, int], ...] = ()  # pairs of linear axes, of which the first may not exceed the second
    margin: Callable[[Values], Any] | None = None  # smooth, and negative where the parameters are impossible
    coarse: "Problem | None" = None  # the same on a few of many rows, to search quickly
    noise_floor: float = 0.0  # the least noise level that is believed
    spent: int = 0  # data that the model reproduces by construction
    counts: tuple[int, ...] = field(default=())  # independent data in each group, if fewer than its residuals
    parts: tuple[Part, ...] = ()  # where there are so many that it pays to know them
    is_users_own: bool = False  # so of any scale, and perhaps with far copies of its optimum, by some symmetry
    original: Array | None = None  # the optimum whose copies a profile leaves out

    @cached_property
    def low(self) -> Array:
        return np.array([axis.coordinate(axis.low) for axis in self.axes])

    @cached_property
    def high(self) -> Array:
        return np.array([axis.coordinate(axis.high) for axis in self.axes])

    @cached_property
    def span(self) -> Array:
        return np.where(np.isfinite(self.high - self.low), self.high - self.low, 1.0)

    @cached_property
    def identity(self) -> Array:
        return np.eye(len(self.axes))

    @cached_property
    def knots(self) -> dict[int, Array]:
        """For each kinked axis, the walls of the cells within which the misfit is smooth."""
        return {
            j: axis.coordinate(np.array(sorted({axis.low, axis.high, *axis.knots})))
            for j, axis in enumerate(self.axes)
            if axis.knots
        }

    @cached_property
    def group_sizes(self) -> Array:
        return np.array(self.counts) if self.counts else np.bincount(self.groups, minlength=len(self.stated))

    @cached_property
    def shared_axes(self) -> list[int]:
        """Those that several parts depend on."""
        uses = Counter(j for part in self.parts for j in part.axes)
        return sorted(j for j in uses if uses[j] > 1)

    @cached_property
    def probes(self) -> Probes:
        """With parts: a probe for each shared axis, then one for every part's first own axis, and so on."""
        of_axis = np.zeros(len(self.axes), int)
        of_axis[self.shared_axes] = np.arange(len(self.shared_axes))
        touches = np.zeros((len(self.axes), len(self.groups)), bool)
        for part in self.parts:
            own = [j for j in part.axes if j not in self.shared_axes]
            of_axis[own] = len(self.shared_axes) + np.arange(len(own))
            touches[list(part.axes), part.rows] = True
        return Probes(1.0 * (of_axis == np.arange(of_axis.max() + 1)[:, None]), of_axis, touches)

    def coupled_to(self, j: int) -> set[int]:
        """The axes that touch any of the residuals that axis `j` does."""
        if not self.parts:
            return set(range(len(self.axes)))
        return {i for part in self.parts if j in part.axes for i in part.axes}

    @cached_property
    def _passes(self) -> int:
        """Over the ordered pairs. In a chain such as a ≤ b ≤ c, mending one pair may break the next."""
        axes = [j for pair in self.ordered for j in pair]
        return 1 + len(axes) - len(set(axes))

    @property
    def is_large(self) -> bool:
        return len(self.groups) > 2000

    @property
    def least_cost(self) -> float:
        """A difference in cost that is no more than rounding."""
        return float(self.noise_floor * (1 if self.weights is None else self.weights.max())) ** 2

    def values(self, points: Array) -> dict[str, Any]:
        with np.errstate(divide="ignore"):
            return {axis.name: axis.value(points[..., j]) for j, axis in enumerate(self.axes)}

    def exact_values(self, point: Array) -> dict[str, float]:
        return {axis.name: axis.exact_value(x) for axis, x in zip(self.axes, point, strict=True)}

    def with_noise(self, levels: Array) -> "Problem":
        coarse = self.coarse.with_noise(levels) if self.coarse else None
        return replace(self, weights=1 / levels[self.groups], coarse=coarse)

    def weighted(self, values: Values) -> Array:
        with np.errstate(all="ignore"):
            misfit = self.misfit(values)
            return misfit if self.weights is None else misfit * self.weights.reshape(-1, *[1] * (misfit.ndim - 1))

    def residuals(self, points: Array) -> Array:
        """Shape (data, points)."""
        size = max(1, _CHUNK // len(self.groups))
        if len(points) > size:
            return np.concatenate([self.residuals(points[i : i + size]) for i in range(0, len(points), size)], axis=1)
        return self.weighted(self.values(points)).reshape(len(self.groups), len(points))

    def margins(self, points: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.zeros(points.shape[:-1]) + (self.margin(self.values(points)) if self.margin else 1.0)

    def cost_of(self, residuals: Array, points: Array) -> Array:
        """The sum of squares, and infinity for impossible points."""
        with np.errstate(all="ignore"):
            cost = np.einsum("ij,ij->j", residuals, residuals)
        return np.where((cost < 1e250) & (self.margin is None or self.margins(points) >= 0), cost, np.inf)

    def cost(self, points: Array) -> Array:
        size = max(1, 20 * _CHUNK // len(self.groups))
        parts = [points[i : i + size] for i in range(0, len(points), size)]
        return np.concatenate([self.cost_of(self.residuals(part), part) for part in parts])

    def confine(self, points: Array, low: Array, high: Array) -> Array:
        """The points moved into their bounds and their order."""
        points = np.minimum(np.maximum(points, low), high)
        for i, j in self.ordered * self._passes:
            ratio = self.axes[i].unit / self.axes[j].unit
            points[..., j] = np.minimum(np.maximum(points[..., j], points[..., i] * ratio), high[..., j])
            points[..., i] = np.minimum(points[..., i], points[..., j] / ratio)
        return points

    def cell(self, points: Array) -> tuple[Array, Array]:
        """The nearest walls strictly below and above each point, or the bounds."""
        low, high = self.low + 0 * points, self.high + 0 * points
        for j, walls in self.knots.items():
            low[..., j] = walls.take(walls.searchsorted(points[..., j], "left") - 1, mode="clip")
            high[..., j] = walls.take(walls.searchsorted(points[..., j], "right"), mode="clip")
        return low, high

    def off_walls(self, point: Array) -> Array:
        """Which coordinates lie on no bound and no kink."""
        near = 1e-6 * np.maximum(np.abs(point), 1e-6)
        free = (point - self.low > near) & (self.high - point > near)
        for j, walls in self.knots.items():
            free[j] &= np.abs(walls - point[j]).min() > near[j]
        return free

    def steps(self, points: Array) -> Array:
        """Finite-difference steps, relative to the coordinate because bounds may be far wider than the answer."""
        return 3e-8 * np.abs(points) + np.where(points == 0, 1e-8, 1e-11)

    def on_ridge(self, point: Array, flatness: float) -> Array:
        """Which axes share in a direction whose slope is under `flatness`, against the slopes of the axes alone."""
        jacobian = self.jacobian(point)
        lengths = np.linalg.norm(jacobian, axis=0)
        square = np.vstack([jacobian / np.where(lengths > 0, lengths, 1), np.zeros((len(point), len(point)))])
        _, slopes, directions = np.linalg.svd(square, full_matrices=False)
        return (np.abs(directions[slopes < flatness]) > 1e-3).any(axis=0)

    def is_isolated(self, point: Array) -> bool:
        """Whether the misfit changes in every direction from here."""
        return not self.on_ridge(point, 3e-6).any()

    def is_rough(self, point: Array) -> bool:
        """Whether the last digit of the parameters changes the curve, as in sin(10¹³ x). A gain there is rounding."""
        residuals = self.residuals(np.array([point, point * (1 + 4e-16)]))
        with np.errstate(all="ignore"):
            change, variance = np.sum(np.diff(residuals) ** 2), np.mean(residuals[:, 0] ** 2)
        return bool(np.isfinite(change) and change > max(1e-4 * variance, 1e4 * self.least_cost))

    def jacobian(self, point: Array, side: float = 1.0) -> Array:
        """Shape (data, axes), by differences towards `side` where the bounds allow."""
        step = side * 30 * self.steps(point)
        change, step = self._change_over(point, step)
        for _ in range(2 if self.is_users_own else 0):  # a step may be lost in the rounding of data with a large offset
            is_lost = (change**2).sum(axis=0) < 1e6 * self.least_cost
            if not is_lost.any():
                break
            change, step = self._change_over(point, np.where(is_lost, 100 * step, step))
        with np.errstate(all="ignore"):
            slopes = change / step
        return np.where(np.isfinite(slopes), slopes, 0.0)

    def _change_over(self, point: Array, step: Array) -> tuple[Array, Array]:
        """Of the residuals over a step along each axis, and those steps, turned round where they met a bound."""
        step = np.where((point + step > self.high) | (point + step < self.low), -step, step)
        residuals = self.residuals(np.vstack([point, point + np.diag(step)]))
        with np.errstate(all="ignore"):
            return residuals[:, 1:] - residuals[:, :1], step
