"""A model's curve for given parameters, with no fit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..fitting.problem import Array
from ..models.declaration import BACKGROUNDS
from ..quantities.asked_conditions import broadcast, is_complete
from ..quantities.observables import VELOCITIES
from ..reading.yaml.settings import parameters_in, read_settings
from ..results.extrapolation import on_choice, on_independence
from ..sample.sample import Sample
from .curves import conditions_that_matter
from .setup import set_up


def predicted(
    sample: Sample, given: Mapping[str, Array], keywords: Mapping[str, object], constants: Mapping[str, float]
) -> tuple[dict[str, Array], list[str]]:
    """The velocities in the shape of the conditions, by key, and any warnings.

    The frame is the dry point's unless the keywords give one, or the parameters of the pressure law.
    """
    has_law = parameters_in(read_settings(keywords, "predict")).keys() >= {"k_limit", "closing_pressure"}
    settings = read_settings({**keywords, "frame": "pressure" if has_law else "dry-point"}, "predict")
    conditions = broadcast(given, "predict")
    is_given = is_complete(conditions)
    asked = {key: column[is_given] for key, column in conditions.items()}
    lacking: dict[str, Any] = {key: column.flat[0] for key, column in given.items() if not sample.has(key)}

    model = set_up(replace(sample, **lacking), settings, constants)
    values = dict.fromkeys(model.axes.keys() & BACKGROUNDS.keys(), 0.0)  # which no velocity depends on
    missing = [name for name in model.axes if name not in values]
    if missing:
        raise InputError(
            f"predict: the model '{model.declared.name}' needs a value for {', '.join(missing)} in parameters."
        )
    found = model.predict_finite(asked, values)
    curves = {key: np.full(is_given.shape, np.nan) for key in VELOCITIES}
    for key in VELOCITIES:
        curves[key][is_given] = found[key]

    matter = conditions_that_matter(model, values)
    remarks = [on_independence(key) for key in given if key not in ("sw", *matter)]
    remarks += [on_choice(key, usual) for key, usual in model.usual_conditions.items() if key in {*matter} - {*given}]
    return curves, remarks
