"""One sample's residuals, (measured − model)/error, for many candidates at once.

These are classes and no closures so that a finished fit pickles.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..fitting.batching import Batched
from ..fitting.nearest import nearest_offsets
from ..fitting.problem import Array, Values, as_column, chunks, shape_of
from ..models.rock_model import RockModel
from ..observables import OBSERVABLES
from ..physics.types import Real
from .rows import Block, Rows

_ROUNDING = 1e-7  # of a residual in units of its error, or of a velocity in m/s
_MOST_NEAREST_POINTS = 3000  # rows times candidates, sought at once. Each needs a dozen points of its curve


def sample_misfit(model: RockModel, rows: Rows, blocks: Sequence[Block]) -> Callable[[Values], Array]:
    """The function from a model's values to its residuals, which are in the order of its blocks."""
    if "sw" in rows.errors:
        nearest = _NearestMisfit(model, rows, blocks)
        return _checked_unless_builtin(model, nearest.together, nearest.alone)
    vertical = _VerticalMisfit(model, rows, blocks)
    return _checked_unless_builtin(model, vertical, vertical)


def all_curves(model: RockModel, sw: Array) -> Callable[[Values], Array]:
    """The function from a model's values to every observable at `sw`, one after the other."""
    curves = _Curves(model, {"sw": sw}, tuple(OBSERVABLES))
    return _checked_unless_builtin(model, curves, curves)


def _checked_unless_builtin(
    model: RockModel, together: Callable[[Values], Array], alone: Callable[[Values], Array]
) -> Callable[[Values], Array]:
    """The built-in models are known to take arrays of candidates. A user's has to keep proving it."""
    if model.declared.is_builtin:
        return together
    return Batched(together, alone, _ROUNDING)


def _predict(model: RockModel, conditions: Mapping[str, Array], values: Values, keys: Sequence[str]) -> list[Real]:
    if not model.declared.is_builtin:  # a user's function is promised never to be called outside its bounds
        values = model.confined(values)
    return list(model.predict(conditions, values, keys).values())


@dataclass(frozen=True)
class _Curves:
    """Some observables at some rows, one after the other: of shape (observables × rows, *candidates)."""

    model: RockModel
    conditions: Mapping[str, Array]
    keys: tuple[str, ...]

    def __call__(self, values: Values) -> Array:
        candidates = shape_of(values)
        conditions = {key: as_column(column, 1 + len(candidates)) for key, column in self.conditions.items()}
        curves = _predict(self.model, conditions, values, self.keys)
        full_shape = (len(conditions["sw"]), *candidates)
        if len(curves) == 1 and np.shape(curves[0]) == full_shape:
            return curves[0]  # saves a copy of the largest array
        stacked = np.empty((len(curves), *full_shape))
        for i, curve in enumerate(curves):
            stacked[i] = curve
        return stacked.reshape(-1, *candidates)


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

    def __init__(self, model: RockModel, rows: Rows, blocks: Sequence[Block]) -> None:
        self._model, self._rows = model, rows
        observed = np.array(list(rows.observed.values()))
        self._is_used = np.isfinite(observed)
        self._observed = np.nan_to_num(observed)
        self._weights = np.zeros(observed.shape)
        self._weights[self._is_used] = 1 / np.concatenate([block.errors for block in blocks if block.key != "sw"])

    def together(self, values: Values) -> Array:
        """For arrays of candidates."""
        shape = shape_of(values)
        count = math.prod(shape)
        flat = {name: np.broadcast_to(value, shape).ravel() for name, value in values.items()}
        residuals = []
        for chunk in chunks(count, _MOST_NEAREST_POINTS // len(self._rows.sw)):
            some = {name: column[chunk] for name, column in flat.items()}
            residuals.append(self._residuals(some, len(range(count)[chunk]), flatten=False))
        return np.concatenate(residuals, axis=1).reshape(-1, *shape)

    def alone(self, values: Values) -> Array:
        """For one candidate, and a function that takes nothing but a plain row of saturations."""
        return self._residuals(values, 1, flatten=True)[:, 0]

    def _residuals(self, values: Values, count: int, *, flatten: bool) -> Array:
        rows, keys = self._rows, tuple(self._rows.observed)

        def curves_at(sw: Array) -> Array:
            conditions = {key: column[:, None] for key, column in rows.conditions.items()} | {"sw": sw}
            if flatten:
                conditions = {key: np.broadcast_to(column, sw.shape).ravel() for key, column in conditions.items()}
            curves = _predict(self._model, conditions, values, keys)
            if flatten:
                curves = [np.reshape(curve, sw.shape) for curve in curves]
            return np.stack([curve + np.zeros((*sw.shape[:2], count)) for curve in curves])

        everything = {**self._model.fixed, **values}
        offsets = nearest_offsets(
            curves_at,
            rows.sw[:, None],
            self._observed[..., None],
            x_error=np.maximum(rows.errors["sw"], 1e-9)[:, None],  # a row may have none
            y_weight=self._weights[..., None],
            limits=(0.0, 1.0),
            corners=[everything[name] for name in self._model.declared.kinked],
        )
        in_sw, in_observables = offsets[0], offsets[1:]
        return np.concatenate([in_observables[self._is_used], in_sw])
