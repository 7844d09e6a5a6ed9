"""The fits that a bare sample gets: every model that it has the inputs for."""

import contextlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...errors import FitError, InputError
from ...models.declaration import CHANGES, Declaration, known_models
from ...models.rock_model import RockModel
from ...quantities.levels import count_levels
from ...quantities.observables import ATTENUATIONS, tell_shear
from ...reading.spec import FitRequest
from ...reading.yaml.document import Document
from ...reading.yaml.settings import Given, Settings, merged, parameters_in, read_settings, value_of
from ...sample.sample import Sample
from .choices import elastic_observables, is_frame_alone, lacking
from .one_sample import set_up
from .rows import rows_to_fit

WITH_ATTENUATION = "+Q"  # ends the labels of the second ranking
_VARIED = {"vary": True}
_FEWEST_FOR_WIDTH = 3  # frequencies
_TRIALS = (0.5, 0.1, 0.9)  # how far along its range each parameter is put, to see what a function returns


class _Candidate(NamedTuple):
    label: str
    declared: Declaration
    takes_attenuation: bool = False
    settings: Mapping[str, Any] = {}  # besides its model


def with_every_model(samples: tuple[Sample, ...], overrides: Settings) -> tuple[list[FitRequest], dict[str, list[str]]]:
    """The requests for one sample or for a joint fit of several; and by sample, notes on the models left out."""
    if all(is_frame_alone(sample, overrides, np.ones(len(sample.sw), bool)) for sample in samples):
        return [FitRequest("dry frame", samples, ({},) * len(samples))], {}

    candidates = _candidates(samples, overrides)
    runnable = []
    left_out: dict[str, list[str]] = {sample.id: [] for sample in samples}
    for candidate in candidates:
        reasons = {sample.id: why_left_out(candidate.declared, sample, overrides) for sample in samples}
        for sample_id, reason in reasons.items():
            note = f"The model '{candidate.declared.name}' is left out: {reason}."
            if reason and note not in left_out[sample_id]:
                left_out[sample_id].append(note)
        if not any(reasons.values()):
            runnable.append(candidate)
    requests = [
        FitRequest(candidate.label, samples, tuple(_settings(candidate, sample) for sample in samples))
        for candidate in runnable or candidates[:1]  # if none is, setting up the first one says what it needs
    ]
    return requests, left_out


def _candidates(samples: Sequence[Sample], overrides: Settings) -> list[_Candidate]:
    """One ranking is on the velocities or moduli, and a second on any attenuation too. `observables` picks one."""
    measured = list(dict.fromkeys(key for sample in samples for key in sample.waves))
    keys = value_of(overrides, "observables", measured)
    has_attenuation = any(key in ATTENUATIONS for key in keys)
    frequencies = max(count_levels("frequency", sample.conditions) for sample in samples)
    is_only_second = has_attenuation and ("observables" in overrides or not elastic_observables(keys))

    plain = [_Candidate(name, declared) for name, declared in known_models().items() if not declared.is_for_dry_and_wet]
    if frequencies >= _FEWEST_FOR_WIDTH and "squirt_width" not in parameters_in(overrides):
        plain += _variant("squirt-wide", "squirt", parameters={"squirt_width": _VARIED})
    first, second = [], []
    for candidate in plain:
        declared = candidate.declared
        if frequencies > 1 or not declared.is_for_dispersion:
            first.append(candidate)
        is_asked_for = is_only_second and not declared.is_builtin  # or a user's own would be in no ranking at all
        if has_attenuation and (is_asked_for or _may_have_loss(declared, samples[0], overrides)):
            second.append(candidate._replace(label=candidate.label + WITH_ATTENUATION, takes_attenuation=True))
    return second if is_only_second else [*first, *_for_dry_and_wet(samples, overrides), *second]


def _variant(label: str, model: str, **settings: Any) -> list[_Candidate]:
    """A built-in model under further settings; or nothing, if a user's own has taken either name."""
    models = known_models()
    if all(models[name].is_builtin for name in {label, model} & models.keys()):
        return [_Candidate(label, models[model], settings=settings)]
    return []


def _for_dry_and_wet(samples: Sequence[Sample], overrides: Settings) -> list[_Candidate]:
    """Where no row is partly full: Gassmann's equation, and the two ways in which a liquid makes a rock depart from it.

    Those need dry rows beside the full ones, and only a range of pressures can tell one from the other.
    """
    gassmann = _variant("gassmann", "uniform", theory="gassmann", parameters={"connected_fraction": 1})
    cracks = _variant("wet-cracks", "wet-cracks")
    try:
        models = [set_up(sample, merged(_settings(one, sample), overrides), {}) for one in cracks for sample in samples]
    except InputError:  # which the other fits will report, if it is a fault of the sample's or the settings'
        return []
    saturations = {sw for model in models for sw in model.included_conditions["sw"].tolist()}
    if 1 not in saturations or not all(model.is_dry_or_full for model in models):
        return []
    is_overruled = not parameters_in(overrides).keys().isdisjoint(("connected_fraction", "connected_porosity"))
    if is_overruled or value_of(overrides, "theory", "gassmann") != "gassmann":
        gassmann = []
    if 0 not in saturations and not any(model.dry.measured and not model.frame.follows_pressure for model in models):
        return gassmann

    names = CHANGES if all(tell_shear(model.observables) for model in models) else ["k_change"]
    changes = {name: _VARIED for name in names if name not in parameters_in(overrides)}
    values_to_spare = sum(_count_values(model) - len(model.free) for model in models) / len(models)
    candidates = gassmann + cracks if values_to_spare > 0 else gassmann
    if changes and values_to_spare + 1 > len(changes):
        candidates += [_with_changes(candidate, changes) for candidate in gassmann]
    if changes and values_to_spare > len(changes) and all(model.frame.tells_cracks for model in models):
        candidates += [_with_changes(candidate, changes) for candidate in cracks]
    return candidates


def _count_values(model: RockModel) -> int:
    (rows,) = rows_to_fit([model], shares_frame=False)
    return int(np.isfinite(list(rows.observed.values())).sum())


def _with_changes(candidate: _Candidate, changes: Mapping[str, Any]) -> _Candidate:
    settings = {**candidate.settings, "parameters": {**candidate.settings.get("parameters", {}), **changes}}
    return candidate._replace(label=f"{candidate.label}+changes", settings=settings)


def _may_have_loss(declared: Declaration, sample: Sample, overrides: Settings) -> bool:
    """Whether its function returns a 1/Q. One that cannot be tried counts too, so that it is noted as left out."""
    if why_left_out(declared, sample, overrides):
        return True
    try:
        model = set_up(sample, merged(_settings(_Candidate("", declared), sample), overrides), {})
    except InputError:  # which any fit with it will report
        return declared.is_for_dispersion or "frequency" in declared.needs
    for share in _TRIALS:
        values = {name: np.float64(parameter.at_share(share)) for name, parameter in model.free.items()}
        values |= {
            name: np.float64(parameter.start) for name, parameter in model.free.items() if parameter.start is not None
        }
        with contextlib.suppress(FitError), np.errstate(all="ignore"):
            return model.respond(model.included_conditions, model.confined(values)).attenuates
    return False


def why_left_out(declared: Declaration, sample: Sample, overrides: Settings) -> str:
    """It is empty if the sample and the settings allow the model."""
    if declared.instead_under_biot and value_of(overrides, "theory") == "biot":
        return "under 'theory: biot' it can give a negative attenuation"
    missing = lacking(declared.needs_of(sample), sample)
    return f"it needs {missing}" if missing else ""


def _settings(candidate: _Candidate, sample: Sample) -> Mapping[str, Given]:
    """The observables are named only where they are not the model's own choice."""
    values: dict[str, Any] = {"model": candidate.declared.name}
    elastic, attenuations = elastic_observables(sample.waves), [key for key in sample.waves if key in ATTENUATIONS]
    if attenuations and elastic and candidate.takes_attenuation != candidate.declared.is_for_dispersion:
        values["observables"] = elastic + attenuations if candidate.takes_attenuation else elastic
    given = {key: Given(value, Document({}, sample.label), (key,)) for key, value in values.items()}
    return {**read_settings(candidate.settings, sample.label), **given} if candidate.settings else given
