"""The conditions at which a user asks for a curve."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..words import listed
from . import units

Array = NDArray[Any]

_QUANTITIES = {"sw": units.SATURATION, "frequency": units.ANY_FREQUENCY, "effective_pressure": units.PRESSURE}


def given_conditions(place: str, **given: ArrayLike | None) -> dict[str, Array]:
    """Those that are not None, in SI and by key. `place` is for messages."""
    return {key: given_values(key, values, f"{place}, {key}") for key, values in given.items() if values is not None}


def given_values(key: str, given: ArrayLike, place: str) -> Array:
    """One condition in SI. NaN, or a masked value, is a missing one, and text may have a unit."""
    try:
        values = _in_si(given, _QUANTITIES[key])
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
    if key == "effective_pressure":
        for slip in values[(values > 0) & (values < units.LEAST_PRESSURE)][:1]:
            raise InputError(f"{place}: {slip:g} Pa is next to none. Give it in Pa, or as text such as '{slip:g} MPa'.")
    return values


def _in_si(given: ArrayLike, quantity: units.Quantity) -> Array:
    values: Array = np.ma.asarray(given, object if _has_text(given) else None)
    if values.dtype.kind in "fiu":
        numbers = np.ma.filled(values.astype(float), np.nan)
        if (quantity.possible(numbers) | np.isnan(numbers)).all():
            return np.asarray(np.clip(numbers, quantity.low, quantity.high))
        values = np.ma.asarray(numbers[~np.isnan(numbers)])  # parsed only for the message on the one that is impossible
    return np.reshape([units.parse(value, quantity).si for value in values.ravel().tolist()], values.shape)


def _has_text(given: ArrayLike) -> bool:
    """Beside text, numpy would make text of the numbers too, which are in SI."""
    return isinstance(given, list | tuple) and any(isinstance(value, str) for value in given)


def broadcast(conditions: Mapping[str, Array], place: str) -> dict[str, Array]:
    """The conditions in one shape."""
    try:
        return dict(zip(conditions, np.broadcast_arrays(*conditions.values()), strict=True))
    except ValueError:
        shapes = listed([f"{key} has the shape {values.shape}" for key, values in conditions.items()])
        raise InputError(f"{place}: {shapes}. Give them one length, or single values.") from None


def is_complete(conditions: Mapping[str, Array]) -> Array:
    """A mask of the places at which none is NaN."""
    return np.logical_and.reduce([np.isfinite(values) for values in conditions.values()])
