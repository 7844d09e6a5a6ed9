"""The data, weights and independent variables of `fit_model`, taken as `lmfit.Model.fit` takes them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, unknown
from .problem import Array

NAN_POLICIES = ("raise", "omit", "propagate")


class ModelData(NamedTuple):
    """All but `inputs` are in the shape of the data."""

    values: Array
    weights: Array
    used: Array  # false where a value is masked, omitted or has no weight
    inputs: dict[str, Any]  # the independent variables


def prepare(data: Any, weights: Any, inputs: Mapping[str, Any], nan_policy: str) -> ModelData:
    """Checks them, and finds the values that count. Raises InputError."""
    if nan_policy not in NAN_POLICIES:
        raise InputError("fit_model: " + unknown("nan_policy", nan_policy, NAN_POLICIES))
    if np.iscomplexobj(data):
        raise InputError("fit_model: the data are complex. Fit their real and imaginary parts as one real array.")
    weights = _in_the_order_of(data, weights)
    inputs = {name: _in_the_order_of(data, value) for name, value in inputs.items()}
    values = np.atleast_1d(_floats(data))
    spread_weights = _in_shape(_floats(1.0 if weights is None else weights), values.shape)

    used = ~np.ma.getmaskarray(values) & (spread_weights.filled(0.0) != 0)
    for value in inputs.values():
        if np.ma.isMaskedArray(value) and value.shape == values.shape:
            used &= ~np.ma.getmaskarray(value)
    arrays = {name: _array(value) for name, value in inputs.items()}
    prepared = ModelData(np.asarray(values), np.asarray(spread_weights), used, arrays)
    if nan_policy == "omit":
        prepared = _without_nan(prepared)

    is_sound = np.isfinite(prepared.values) & np.isfinite(prepared.weights)
    if not is_sound[prepared.used].all():
        raise InputError(
            "fit_model: the data and weights must be finite. Mask the others; or, for NaN, pass nan_policy='omit'."
        )
    if not prepared.used.any():
        raise InputError("fit_model: no data are left to fit. Check the masks and the weights.")
    return prepared


def as_floats(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """With every array of real numbers in double precision. In its own type, 200² may overflow without a word."""
    return _converted(inputs, "biuf", float)


def as_wide_integers(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """For a model that indexes with its variables: each keeps its kind, in the widest type."""
    return _converted(_converted(inputs, "iu", np.int64), "f", float)


def _converted(inputs: Mapping[str, Any], kinds: str, dtype: type) -> dict[str, Any]:
    """`kinds` are numpy's letters for the types that are converted: b for bool, i and u for integers, f for floats."""
    converted = {name: _array(value) for name, value in inputs.items()}
    for name, value in converted.items():
        if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in kinds:
            converted[name] = value.astype(dtype)
    return converted


def _array(value: Any) -> Any:
    if isinstance(value, list | tuple | range) or hasattr(value, "to_numpy") or np.ma.isMaskedArray(value):
        return np.asarray(value)
    return value


def _floats(values: Any) -> Any:
    try:
        if hasattr(values, "iloc"):  # pandas has a missing value of its own
            values = values.to_numpy(dtype=float, na_value=np.nan)
        return np.ma.asarray(values, float)
    except (TypeError, ValueError):
        raise InputError("fit_model: the data and weights must be arrays of numbers. Convert them.") from None


def _in_the_order_of(data: Any, value: Any) -> Any:
    """Two pandas Series with the same labels belong together by label, not by position."""
    if not all(hasattr(series, "reindex_like") and series.ndim == 1 for series in (data, value)):
        return value
    has_same_labels = value.index.is_unique and data.index.isin(value.index).all()
    return value.reindex_like(data) if has_same_labels else value


def _in_shape(weights: Any, shape: tuple[int, ...]) -> Any:
    if weights.size == np.prod(shape):
        return weights.reshape(shape)
    try:
        return np.ma.array(np.broadcast_to(weights.data, shape), mask=np.broadcast_to(weights.mask, shape))
    except ValueError:
        raise InputError(f"fit_model: there are {weights.size} weights for {np.prod(shape)} data.") from None


def _without_nan(data: ModelData) -> ModelData:
    """As in lmfit, the rows leave the independent variables too, where those have a row for each value."""
    shape = data.values.shape
    by_row = {name: value for name, value in data.inputs.items() if getattr(value, "shape", ())[: len(shape)] == shape}
    kept = ~np.isnan(data.values) & ~np.isnan(data.weights)
    for value in by_row.values():
        if value.dtype.kind == "f":
            kept &= ~np.isnan(value).reshape(*shape, -1).any(axis=-1)
    has_other_arrays = any(
        np.size(value) >= data.values.size for name, value in data.inputs.items() if name not in by_row
    )
    if kept.all() or not by_row or has_other_arrays or len(shape) > 1:
        return data._replace(used=data.used & kept)
    inputs = data.inputs | {name: value[kept] for name, value in by_row.items()}
    return ModelData(data.values[kept], data.weights[kept], data.used[kept], inputs)
