"""From saved fits back to what asks for them, so that they can be fitted again from the data that they hold."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...models.plugins import find_model
from ...models.rock_model import RockModel, SetAside
from ...quantities.observables import tell_shear
from ...reading.spec import FitRequest
from ...reading.yaml.overrides import read_overrides
from ...reading.yaml.settings import Settings, read_settings
from ...results.as_sample import as_sample
from ...results.earlier_releases import likely_dry_errors
from ...results.notes_shown import has_note
from ...results.records import FitRecord, ParameterRecord, SampleRecord, SeriesRecord
from ...results.tables import parameters_of
from ...sample.sample import Sample
from .every_model import why_left_out
from .one_sample import usual_range, with_choices
from .parameters import parameter_names

_OF_WHOLE_FIT = ("constants", "outliers", "intervals", "seed")
_FOR_ANY_MODEL = (*_OF_WHOLE_FIT, "shared", "exclude", "frame")


def saved_requests(
    records: Mapping[str, SampleRecord], fits: Sequence[FitRecord], label: str, overrides: Settings
) -> list[FitRequest]:
    """One for each fit that `overrides` leave a point to. Messages call the results `label`."""
    of_sample, of_same_samples = defaultdict(list), defaultdict(list)
    for fit in fits:
        of_same_samples[tuple(fit.samples)].append(fit)
        for sample_id in fit.samples:
            of_sample[sample_id].append(fit)
    samples = {name: _sample(records[name], name, its_fits, label) for name, its_fits in of_sample.items()}
    requests = []
    for fit in fits:
        is_bare = all(name.endswith(".py") for name in fit.checksums)  # which would have had its spec among them
        if is_bare and _is_needless(fit, of_same_samples[tuple(fit.samples)], samples, overrides, label):
            continue
        questions = _questions(fit, label)
        settings = tuple({**_settings(fit, one, samples[one.sample], label), **questions} for one in fit.series)
        name = find_model(overrides["model"].value, "").name if is_bare and "model" in overrides else fit.label
        of_spec = {Path(file): checksum for file, checksum in fit.checksums.items() if not file.endswith(".py")}
        lacking = tuple(note for note in fit.notes_found if note.kind == "series-lacking")
        its_samples = tuple(samples[sample_id] for sample_id in fit.samples)
        requests.append(FitRequest(name, its_samples, settings, lacking, of_spec, is_bare=is_bare))
    return requests


def set_like(request: FitRequest, other: FitRequest) -> FitRequest:
    """A further model for the same samples, with those of the other's settings that any model can take."""
    pairs = zip(request.settings, other.settings, strict=True)
    settings = tuple({**{key: its[key] for key in _FOR_ANY_MODEL if key in its}, **own} for own, its in pairs)
    return replace(request, settings=settings)


def saved_outliers(fit: FitRecord) -> dict[str, SetAside]:
    """By their sample's id."""
    return {
        series.sample: {key: tuple(row - 1 for row in rows) for key, rows in series.set_aside.items()}
        for series in fit.series
    }


def _sample(record: SampleRecord, sample_id: str, fits: Sequence[FitRecord], label: str) -> Sample:
    """A warning on its data stays harmless to the rows of any of its fits that did without it."""
    sample = as_sample(record, sample_id)
    every_row = frozenset(range(len(sample.sw)))
    harmless = {}
    for note in sample.notes_found:
        unaffected = [fit for fit in fits if note.text not in (other.text for other in fit.notes_found)]
        its_series = [series for fit in unaffected for series in fit.series if series.sample == sample_id]
        if note.kind != "pressures-as-one":  # which goes by the frame
            harmless[note] = tuple(every_row - {row - 1 for row in series.excluded} for series in its_series)
    notes = tuple(note for note in sample.notes_found if note.kind != "model-left-out")  # which is settled anew
    dry_errors = record.dry_errors or likely_dry_errors(record)
    label = f"{label}, sample '{sample_id}'"
    return replace(sample, label=label, dry_errors=dry_errors, notes_found=notes, harmless=harmless)


def _is_needless(
    fit: FitRecord, group: Sequence[FitRecord], samples: Mapping[str, Sample], overrides: Settings, label: str
) -> bool:
    """Of a bare sample's fits, one model leaves one, and a theory may leave some out."""
    if "model" in overrides:
        wanted = find_model(overrides["model"].value, "").name
        return fit is not next((other for other in group if other.label == wanted), group[0])
    models = [(find_model(series.model, label), samples[series.sample]) for series in fit.series]
    return len(group) > 1 and any(why_left_out(declared, sample, overrides) for declared, sample in models)


def _questions(fit: FitRecord, label: str) -> Settings:
    """They are marked as general, so that one which other settings leave no point to is dropped."""
    keywords: dict[str, Any] = {"tests": {name: test.settings for name, test in fit.tests.items()}}
    if fit.has_own_choices:
        keywords["vary"] = {}
        for choice in fit.choices:
            keywords["vary"].setdefault(choice.key, []).append(choice.value)
    settings = {key: replace(given, is_general=True) for key, given in read_overrides(keywords, label).items()}
    tests = {name: replace(test, is_general=True) for name, test in settings["tests"].value.items()}
    return settings | {"tests": replace(settings["tests"], value=tests)}


def _settings(fit: FitRecord, series: SeriesRecord, sample: Sample, label: str) -> Settings:
    """A parameter is named only where the other settings would not make it what it was, so that it follows those."""
    declared = find_model(series.model, label)
    if declared.is_builtin != series.is_builtin:
        raise InputError(
            f"{label}: its model '{series.model}' is {'built in' if series.is_builtin else 'a plug-in'}, and the one "
            f"of that name here is not. {'Rename yours.' if series.is_builtin else 'Name its file with --plugin.'}"
        )
    keywords: dict[str, Any] = {key: getattr(fit, key) for key in _OF_WHOLE_FIT}
    keywords |= {"frame": series.frame, "observables": series.waves, "exclude": series.excluded}
    if fit.shared:
        keywords["shared"] = fit.shared
    if not has_note(fit, "frame-alone"):
        keywords |= {"model": series.model, "transition": series.transition}
        keywords |= {"theory": series.theory, "solid": series.solid} if declared.biot else {}

    model = with_choices(sample, read_settings(keywords, label), {})
    saved = {name: one for name, one in parameters_of(fit, series.sample).items() if one.stated is None}
    written = {name: _written(name, one, model) for name, one in saved.items() if name in parameter_names()}
    if has_note(fit, "frame-alone"):
        del written["connected_fraction"]
    keywords["parameters"] = {name: entry for name, entry in written.items() if entry is not None}
    return read_settings(keywords, label, general=True)


def _written(name: str, saved: ParameterRecord, model: RockModel) -> float | dict[str, Any] | None:
    """As a spec would have it, or None if it needs no mention."""
    usual = model.parameters.get(name)
    if saved.bounds is None:
        is_locked = name == "kappa" and model.theory == "gassmann" and math.isinf(saved.value)
        is_usual = saved.derived or is_locked or (usual is not None and usual.fixed == saved.value)
        return None if is_usual else saved.value

    is_confined = saved.confined
    if "confined" not in saved.model_fields_set and usual is not None:  # labfit 1.0 did not say
        default = usual_range(name, model)
        is_confined = not np.allclose(saved.bounds, (default.low, default.high))
    if is_confined:
        return {"min": saved.bounds[0], "max": saved.bounds[1]}
    is_derived = name in model.frame.derived(tell_shear(model.observables))
    return {"vary": True} if usual is None or usual.fixed is not None or is_derived else None
