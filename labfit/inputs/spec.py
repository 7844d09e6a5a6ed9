"""A fit spec: which samples, and the settings of each fit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from pydantic import Field

from ..errors import InputError
from .document import Document
from .forms import Words, shorthand, validate
from .sample import Sample
from .sample_file import find_sample
from .settings import SampleSettingsForm, Settings, SettingsForm, merged, settings_in

_KEYS_OF_A_SAMPLE = {"porosity", "mineral", "data"}


class MemberForm(SampleSettingsForm):
    sample: Words


def _expand_member(value: object) -> object:
    return value if isinstance(value, Mapping) else {"sample": value}


Member = Annotated[MemberForm, shorthand(_expand_member, str | MemberForm)]


class SpecForm(SettingsForm):
    """A labfit spec: fits of one sample, or joint fits of several."""

    sample: Words | None = Field(None, description="a path relative to this file, or a bundled name")
    samples: Annotated[list[Member], Field(min_length=1)] | None = None
    fits: Annotated[dict[Words, SettingsForm | None], Field(min_length=1)] | None = None


@dataclass(frozen=True)
class FitRequest:
    """One fit as it was asked for. No default has been filled in, and nothing checked against a model."""

    label: str
    samples: tuple[Sample, ...]  # several, for a joint fit
    settings: tuple[Settings, ...]  # for each sample
    warnings: tuple[str, ...] = ()
    checksums: Mapping[Path, str] = field(default_factory=dict)  # of its spec


def is_spec(document: Document) -> bool:
    """Whether it is a spec, and no sample file with a setting in it by mistake."""
    keys = document.data.keys()
    return bool(keys & SpecForm.model_fields.keys()) and not keys & _KEYS_OF_A_SAMPLE


def read_spec(document: Document) -> list[FitRequest]:
    """A request for each fit. A sample's own settings win over the fit's, and those over the spec's."""
    form = validate(SpecForm, document)
    samples = _samples_of(form, document)
    for_all = settings_in(form, document, general=True)
    by_sample: list[Settings] = [{}]
    if form.samples:
        by_sample = [settings_in(member, document, "samples", i) for i, member in enumerate(form.samples)]

    requests = []
    for label, fit_form in (form.fits or {"best": None}).items():
        for_fit, warnings = for_all, list(document.findings.warnings)
        if fit_form is not None:
            for_fit = {**for_all, **settings_in(fit_form, document, "fits", label, general=len(samples) > 1)}
            warnings += _on_dropped_parameters(form, fit_form)
        settings = tuple(merged(for_fit, for_sample) for for_sample in by_sample)
        requests.append(FitRequest(label, samples, settings, tuple(warnings), document.findings.checksums))
    return requests


def _samples_of(form: SpecForm, document: Document) -> tuple[Sample, ...]:
    if form.sample is not None and form.samples is None:
        return (find_sample(form.sample, document.folder, document.place("sample")),)
    if form.samples is not None and form.sample is None:
        members = enumerate(form.samples)
        return tuple(find_sample(member.sample, document.folder, document.place("samples", i)) for i, member in members)
    raise InputError(f"{document.place('sample')}: a spec needs either 'sample:' or, for a joint fit, 'samples:'.")


def _on_dropped_parameters(spec: SpecForm, fit: SettingsForm) -> list[str]:
    """A fit's own parameters replace the spec's whole, which may come as a surprise."""
    if spec.parameters is None or fit.parameters is None:
        return []
    dropped = sorted(spec.parameters.keys() - fit.parameters.keys())
    if not dropped:
        return []
    return [f"This fit has its own parameters, so the spec's general {', '.join(dropped)} does not apply to it."]
