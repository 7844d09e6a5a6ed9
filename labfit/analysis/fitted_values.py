"""A fit's values, which remember the settings that they were fitted under.

κ = 2 gives one curve under one theory and another under the next. A plain dict of floats cannot say which was meant,
so each float carries that itself, and keeps it when the dict is copied or some of its values are changed.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import yaml

from ..inputs.sample import Sample, fingerprint
from ..inputs.spec import SOLIDS, THEORIES
from .setup import Setup


class Origin(NamedTuple):
    """The fit that a value came from."""

    names: frozenset[str]  # of all its values
    settings: Mapping[str, str]
    sample: str  # its fingerprint
    excluded: list[int]  # rows, from 1. They count for the dry point


class FittedValue(float):
    """A float that knows its fit. Arithmetic on it gives a plain float."""

    origin: Origin


def _as_plain_float(dumper: Any, value: FittedValue) -> Any:
    return dumper.represent_float(float(value))


# PyYAML, unlike json, refuses a subclass that it has not been told of.
for _representer in (yaml.representer.SafeRepresenter, yaml.representer.Representer):
    _representer.add_representer(FittedValue, _as_plain_float)


def with_origin(values: Mapping[str, float], setup: Setup) -> dict[str, float]:
    """The values, each knowing the setup that it was fitted under."""
    settings = {"model": setup.model.name, "theory": setup.theory, "solid": setup.solid}
    excluded = (np.flatnonzero(~setup.included) + 1).tolist()
    origin = Origin(frozenset(values), settings, fingerprint(setup.sample), excluded)
    marked = {name: FittedValue(value) for name, value in values.items()}
    for value in marked.values():
        value.origin = origin
    return dict(marked)


def inherited_settings(sample: Sample, settings: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The settings that a prediction takes from the fit whose values it is given, and warnings where it takes none.

    What the caller states always holds. The rest is inherited only with the fit's whole set of parameters, since a few
    of them may have been borrowed for another model.
    """
    parameters = settings.get("parameters")
    if not isinstance(parameters, Mapping):
        return {}, []
    origins = [value.origin for value in parameters.values() if isinstance(value, FittedValue)]
    if not origins:
        return {}, []
    origin = origins[0]
    if origin.names <= parameters.keys() and all(other.settings == origin.settings for other in origins):
        inherited: dict[str, Any] = dict(origin.settings)
        if settings.get("model") not in (None, inherited["model"]) and "kappa" not in origin.names:
            del inherited["theory"], inherited["solid"]  # the fit's model had no choice of them
        if origin.excluded and origin.sample == fingerprint(sample):
            inherited["exclude"] = origin.excluded
        return {key: value for key, value in inherited.items() if settings.get(key) is None}, []

    warnings = [
        f"predict: some parameters were fitted with {key}='{own.settings[key]}', but the prediction is under the "
        f"default, '{default}'. Pass {key}= to say which is meant."
        for key, default in (("theory", THEORIES[0]), ("solid", SOLIDS[0]))
        for own in origins
        if settings.get(key) is None and own.settings[key] != default and "kappa" in own.names
    ]
    return {}, list(dict.fromkeys(warnings))
