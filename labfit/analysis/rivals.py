"""The fits that a bare sample gets: every model that it has the inputs for."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..models.declaration import DISPERSION_MODELS, Declaration, known_models
from ..quantities.observables import ATTENUATIONS
from ..reading.spec import FitRequest
from ..reading.yaml.document import Document
from ..reading.yaml.settings import Given, Settings, value_of
from ..sample.sample import Sample
from .choices import elastic_observables, is_frame_alone, is_inconsistent, lacking

WITH_ATTENUATION = "+Q"  # ends the labels of the second ranking
_WITH_LOSS = ("white", *DISPERSION_MODELS)


class _Rival(NamedTuple):
    label: str
    declared: Declaration
    takes_attenuation: bool


def rivals_for(samples: tuple[Sample, ...], overrides: Settings) -> tuple[list[FitRequest], dict[str, list[str]]]:
    """The requests for one sample or for a joint fit of several; and by sample, notes on the models left out."""
    if all(is_frame_alone(sample, overrides, np.ones(len(sample.sw), bool)) for sample in samples):
        return [FitRequest("dry frame", samples, ({},) * len(samples))], {}

    rivals = _rivals(samples, overrides)
    runnable = []
    left_out: dict[str, list[str]] = {sample.id: [] for sample in samples}
    for rival in rivals:
        reasons = {sample.id: _why_left_out(rival.declared, sample, overrides) for sample in samples}
        for sample_id, reason in reasons.items():
            note = f"The model '{rival.declared.name}' is left out: {reason}."
            if reason and note not in left_out[sample_id]:
                left_out[sample_id].append(note)
        if not any(reasons.values()):
            runnable.append(rival)
    requests = [
        FitRequest(rival.label, samples, tuple(_settings(rival, sample) for sample in samples))
        for rival in runnable or rivals[:1]  # if none is, setting up the first one says what it needs
    ]
    return requests, left_out


def _rivals(samples: Sequence[Sample], overrides: Settings) -> list[_Rival]:
    """One ranking is on the velocities or moduli, and a second on any attenuation too. `observables` picks one."""
    measured = list(dict.fromkeys(key for sample in samples for key in sample.waves))
    keys = value_of(overrides, "observables", measured)
    has_attenuation = any(key in ATTENUATIONS for key in keys)
    has_frequencies = any("frequency" in sample.conditions for sample in samples)
    is_only_second = has_attenuation and ("observables" in overrides or not elastic_observables(keys))

    first, second = [], []
    for name, declared in known_models().items():
        if has_frequencies or not declared.is_for_dispersion:
            first.append(_Rival(name, declared, takes_attenuation=False))
        may_be_lossy = not declared.is_builtin or (declared.biot and value_of(overrides, "theory") == "biot")
        if has_attenuation and ((declared.is_builtin and name in _WITH_LOSS) or (may_be_lossy and is_only_second)):
            second.append(_Rival(name + WITH_ATTENUATION, declared, takes_attenuation=True))
    return second if is_only_second else first + second


def _why_left_out(declared: Declaration, sample: Sample, overrides: Settings) -> str:
    if is_inconsistent(declared, value_of(overrides, "theory")):
        return "under 'theory: biot' it can give a negative attenuation"
    missing = lacking(declared.needs, sample)
    return f"it needs {missing}" if missing else ""


def _settings(rival: _Rival, sample: Sample) -> Mapping[str, Given]:
    """The observables are named only where they are not the model's own choice."""
    values: dict[str, Any] = {"model": rival.declared.name}
    elastic, attenuations = elastic_observables(sample.waves), [key for key in sample.waves if key in ATTENUATIONS]
    if attenuations and elastic and rival.takes_attenuation != rival.declared.is_for_dispersion:
        values["observables"] = elastic + attenuations if rival.takes_attenuation else elastic
    return {key: Given(value, Document({}, sample.label), (key,)) for key, value in values.items()}
