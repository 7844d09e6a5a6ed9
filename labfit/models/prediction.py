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
        saturations = np.asarray(sw)
        if saturations.dtype.kind not in "fiu" or not units.SATURATION.possible(saturations).all():
            read = [units.parse(value, units.SATURATION)[0] for value in saturations.ravel().tolist()]
            saturations = np.reshape(read, saturations.shape)
    except ValueError as error:
        raise InputError(f"predict, sw: {error}") from None
    vp, vs, *_ = finite_curves(setup, np.clip(saturations.astype(float).ravel(), 0, 1), {})
    return vp.reshape(saturations.shape)[()], vs.reshape(saturations.shape)[()]
