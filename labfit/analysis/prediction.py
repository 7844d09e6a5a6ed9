"""A model's curve for given parameters, with no fit."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError
from ..inputs import units
from ..inputs.sample import Sample
from ..inputs.spec import Series, read_settings
from .misfit import finite_curves
from .setup import make_setup


def velocities(sample: Sample, sw: Any, settings: Mapping[str, Any]) -> tuple[Any, Any]:
    setup = make_setup(Series(sample).layered(*read_settings({**settings, "frame": "dry-point"}, "predict")))
    if setup.axes:
        raise InputError(
            f"predict: the model '{setup.model.name}' needs a value for {', '.join(setup.axes)} in parameters."
        )
    try:
        saturations = _saturations(sw)
    except ValueError as error:
        raise InputError(f"predict, sw: {error}") from None
    given = np.isfinite(saturations)
    vp, vs = np.full((2, saturations.size), np.nan)
    vp[given.ravel()], vs[given.ravel()], *_ = finite_curves(setup, np.clip(saturations[given], 0, 1), {})
    return vp.reshape(saturations.shape)[()], vs.reshape(saturations.shape)[()]


def _saturations(sw: Any) -> Any:
    """As an array of fractions. NaN, or a masked value, is a missing one."""
    values: Any = np.ma.asarray(sw)
    if values.dtype.kind in "fiu":
        numbers = np.ma.filled(values.astype(float), np.nan)
        if (units.SATURATION.possible(numbers) | np.isnan(numbers)).all():
            return numbers
        values = numbers[~np.isnan(numbers)]  # parsed only for the message on the one that is impossible
    return np.reshape([units.parse(value, units.SATURATION)[0] for value in values.ravel().tolist()], values.shape)
