"""One sample's residuals, (measured − model)/error, for many candidates at once.

These are classes and no closures so that a finished fit pickles.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ...fitting.batching import Batched
from ...fitting.nearest import Measured, Nearest, X, changes_of_offsets, nearest_points
from ...fitting.problem import Array, Sliding, Values, as_column, shape_of
from ...models.rock_model import Conditions, Predictor, RockModel
from ...sample.sample import errors_of_sw
from ..setup.rows import Block, Rows

_ROUNDING = 1e-7  # of a residual in units of its error, or of a velocity in m/s
# The nodes of the chain that stands for a curve. A trace of gas softens the fluid, so they crowd towards Sw = 1.
_NODES = np.array([0, 0.01, *np.linspace(0.05, 0.95, 19), *(1 - np.geomspace(0.025, 3e-5, 9)), 1])
_BESIDE_CORNER = (-1e-7, 1e-7)  # in Sw, so that a zone of no width is a step
_ALONG_SMOOTH_ZONE = (-2.5, -1.5, -0.9, *np.linspace(-0.5, 1.5, 20), 1.9, 2.5, 3.5)  # in its widths
_SHORT_OF_FULL = 0.995  # a slope that took in the last rise to Sw = 1 would be that of no row


class SampleMisfit(NamedTuple):
    """Functions of one model's values. What they give is in the order of its blocks."""

    residuals: Callable[[Values], Array]
    sliding: Sliding | None


def sample_misfit(model: RockModel, rows: Rows, blocks: Sequence[Block], weights: Array) -> SampleMisfit:
    """`weights` are those that the residuals will be multiplied by. Only a nearest point depends on them."""
    if "sw" in rows.errors:
        nearest = _NearestMisfit(model, rows, blocks, weights)
        return SampleMisfit(nearest.residuals, Sliding(nearest.leverage, nearest.vertical, nearest.changes))
    vertical = _VerticalMisfit(model, rows, blocks)
    return SampleMisfit(_checked_unless_trusted(model, vertical, vertical), None)


def curves_at(
    model: RockModel, conditions: Mapping[str, Array], keys: Iterable[str], *, as_read: bool = True
) -> Callable[[Values], Array]:
    """The function from a model's values to these observables under these conditions, one after the other.

    It is for curves that are only drawn, so it gives NaN where a user's function fails.
    """
    curves = _Curves(model, conditions, tuple(keys), as_read)
    return _checked_unless_trusted(model, curves, curves.or_nan)


def change_over_sw(model: RockModel, conditions: Mapping[str, Array], values: Values, error: float) -> dict[str, Array]:
    """How much each observable changes over such an error in each Sw. A dry or a full row has none."""
    sw = conditions["sw"]
    low, high = np.maximum(sw - error, 0), np.minimum(sw + error, np.maximum(sw, _SHORT_OF_FULL))
    below, above = (model.predict_or_nan({**conditions, "sw": side}, values, model.observables) for side in (low, high))
    changes = np.nan_to_num((above - below) / (high - low) * errors_of_sw(sw, error))
    return dict(zip(model.observables, changes, strict=True))


def _checked_unless_trusted(
    model: RockModel, together: Callable[[Values], Array], alone: Callable[[Values], Array]
) -> Callable[[Values], Array]:
    """The built-in models are known to take arrays of candidates. A user's has to keep proving it."""
    if model.is_trusted:
        return together
    return Batched(together, alone, _ROUNDING)


def _predictor(model: RockModel, values: Values, keys: Sequence[str], as_read: bool = True) -> Predictor:
    if not model.is_trusted:  # a user's function is promised never to be called outside its bounds
        values = model.confined(values)
    return model.predictor(values, keys, as_read=as_read)


@dataclass(frozen=True)
class _Curves:
    """Some observables at some rows, one after the other: of shape (observables × rows, *candidates)."""

    model: RockModel
    conditions: Mapping[str, Array]
    keys: tuple[str, ...]
    as_read: bool = True

    def __call__(self, values: Values) -> Array:
        candidates = shape_of(values)
        conditions = {key: as_column(column, 1 + len(candidates)) for key, column in self.conditions.items()}
        curves = list(_predictor(self.model, values, self.keys, self.as_read)(conditions).values())
        full_shape = (len(conditions["sw"]), *candidates)
        if len(curves) == 1 and np.shape(curves[0]) == full_shape:
            return curves[0]  # saves a copy of the largest array
        stacked = np.empty((len(curves), *full_shape))
        for i, curve in enumerate(curves):
            stacked[i] = curve
        return stacked.reshape(-1, *candidates)

    def or_nan(self, values: Values) -> Array:
        """For one candidate."""
        values = self.model.confined(values)
        return self.model.predict_or_nan(self.conditions, values, self.keys, as_read=self.as_read).ravel()


class _VerticalMisfit:
    """Each value against the curve at its own saturation."""

    def __init__(self, model: RockModel, rows: Rows, blocks: Sequence[Block]) -> None:
        self._curves = _Curves(model, rows.conditions, tuple(rows.observed))
        observed = np.concatenate(list(rows.observed.values()))
        is_used = np.isfinite(observed)
        self._used = slice(None) if is_used.all() else is_used  # a slice makes no copy
        self._observed = observed[is_used]
        self._weights = 1 / np.concatenate([block.errors for block in blocks])

    def __call__(self, values: Values) -> Array:
        predicted = self._curves(values)[self._used]
        return (as_column(self._observed, predicted.ndim) - predicted) * as_column(self._weights, predicted.ndim)


class _NearestMisfit:
    """For errors in Sw: each row against the nearest point of the curve. Its observables share that one point."""

    def __init__(self, model: RockModel, rows: Rows, blocks: Sequence[Block], weights: Array) -> None:
        self._model, self._rows, self._curves = model, rows, _rows_by_curve(rows)
        points = np.array([*rows.observed.values(), rows.sw])  # in the order of the blocks
        self._is_used = np.isfinite(points)
        self._errors = np.concatenate([block.errors for block in blocks])
        self._to_residuals = np.divide(1, self._errors, out=np.zeros(len(self._errors)), where=self._errors > 0)
        squared_weights = np.zeros(points.shape)
        squared_weights[self._is_used] = (weights * self._to_residuals) ** 2
        self._measured = Measured(np.nan_to_num(points), squared_weights, has_exact_x=blocks[-1].errors == 0)
        self.residuals = _checked_unless_trusted(model, self._together, self._alone)
        vertical = _VerticalMisfit(model, rows, blocks[:-1])
        self._vertical = _checked_unless_trusted(model, vertical, vertical)

    def leverage(self, values: Values) -> Array:
        with np.errstate(all="ignore"):
            squares = self._nearest(values, 1, flatten=True).direction[:, :, 0] ** 2 * self._measured.squared_weights
            shares = np.nan_to_num(squares / squares.sum(axis=0))
        shares[:, self._measured.has_exact_x] = 0
        return shares[self._is_used]

    def vertical(self, values: Values) -> Array:
        residuals = self._vertical(values)
        return np.concatenate([residuals, np.zeros((len(self._rows.sw), *residuals.shape[1:]))])

    def changes(self, values: Values, misfit: Array) -> Array:
        if isinstance(self.residuals, Batched) and not self.residuals.is_believed:
            return self.residuals(values)[:, :, 1:] - misfit[:, :, None]
        count, with_point = shape_of(values)
        columns = [0, 0, *range(with_point)]
        values = {name: value[:, columns] if np.ndim(value) else value for name, value in values.items()}
        corners = np.empty((len(self._model.kinked), count, len(columns)))
        for i, corner in enumerate(self._model.corners(values)):
            corners[i] = corner
        offsets = np.zeros((*self._is_used.shape, count))
        offsets[self._is_used] = misfit * self._errors[:, None]
        conditions = {key: as_column(column, 3) for key, column in self._rows.conditions.items()}
        curve = partial(
            self._points_on_curve, _predictor(self._model, values, tuple(self._rows.observed)), conditions, False
        )
        return self._as_residuals(changes_of_offsets(curve, corners, self._measured, offsets))

    def _together(self, values: Values) -> Array:
        """For arrays of candidates."""
        shape = shape_of(values)
        count = math.prod(shape)
        if len(shape) != 1:
            values = {name: np.broadcast_to(value, shape).ravel() for name, value in values.items()}
        return self._as_residuals(self._nearest(values, count, flatten=False).offsets).reshape(-1, *shape)

    def _alone(self, values: Values) -> Array:
        """For one candidate, and a function that takes nothing but a plain row of saturations."""
        return self._as_residuals(self._nearest(values, 1, flatten=True).offsets)[:, 0]

    def _as_residuals(self, offsets: Array) -> Array:
        return offsets[self._is_used] * as_column(self._to_residuals, offsets.ndim - 1)

    def _nearest(self, values: Values, count: int, *, flatten: bool) -> Nearest:
        nodes = _nodes_of_chain(self._model, values, count)
        predict = _predictor(self._model, values, tuple(self._rows.observed))
        offsets, direction = np.empty((2, *self._is_used.shape, count))
        for conditions, rows in self._curves:
            curve = partial(self._points_on_curve, predict, conditions, flatten)
            offsets[:, rows], direction[:, rows] = nearest_points(curve, nodes, self._measured.take(rows))
        return Nearest(offsets, direction)

    def _points_on_curve(self, predict: Predictor, conditions: Conditions, flatten: bool, sw: Array) -> Array:
        points = np.empty((len(self._is_used), *sw.shape))
        points[X] = sw
        given = sw[:, 0] if flatten else sw
        others = {key: np.full(given.shape, value) for key, value in conditions.items() if key != "sw"}
        for i, curve in enumerate(predict(others | {"sw": given}).values()):
            points[i] = np.reshape(curve, (-1, 1)) if flatten else curve
        return points


def _nodes_of_chain(model: RockModel, values: Values, count: int) -> Array:
    """The saturations between which each candidate's curve is nearly straight, of shape (nodes, candidates)."""
    corners = model.corners(values)
    further = [corner + side for corner in corners for side in _BESIDE_CORNER]
    if model.transition == "smooth":
        for onset, end in itertools.pairwise(corners):
            further += [onset + share * (end - onset) for share in _ALONG_SMOOTH_ZONE]
    nodes = np.empty((len(_NODES) + len(further), count))
    nodes[: len(_NODES)] = _NODES[:, None]
    for i, node in enumerate(further, start=len(_NODES)):
        nodes[i] = node
    return np.sort(nodes.clip(0, 1), axis=0)


def _rows_by_curve(rows: Rows) -> list[tuple[dict[str, float], Array | slice]]:
    """Rows lie on one curve along Sw if their other conditions are the same. For each curve: those, and its rows."""
    others = {key: column for key, column in rows.conditions.items() if key != "sw"}
    if not others:
        return [({}, slice(None))]
    levels, level_of_row = np.unique(np.column_stack(list(others.values())), axis=0, return_inverse=True)
    return [(dict(zip(others, level, strict=True)), level_of_row.ravel() == i) for i, level in enumerate(levels)]
