"""A fit spec: which samples, and the settings of each fit."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import Field, ValidationInfo, WrapValidator

from ..errors import InputError
from ..quantities.notes import Note
from ..sample.sample import Sample
from ..words import listed
from .loading import Loaded, find_samples, read_samples
from .yaml.document import Document
from .yaml.forms import Words, shorthand, validate
from .yaml.settings import FitForm, SampleSettingsForm, Settings, merged, settings_in

_KEYS_OF_A_SAMPLE = {"porosity", "mineral", "data", "blocks"}


def _name_or_sample(value: object, as_name: Callable[[object], str], info: ValidationInfo) -> object:
    """A spec from Python may hold a sample itself, or its keys, where one in a file names it."""
    is_from_python = getattr(info.context, "path", None) is None
    return value if is_from_python and isinstance(value, Sample | Mapping) else as_name(value)


Source = Annotated[Words, WrapValidator(_name_or_sample)]


class MemberForm(SampleSettingsForm):
    sample: Source


def _expand_member(value: object) -> object:
    return value if isinstance(value, Mapping) and not value.keys() & _KEYS_OF_A_SAMPLE else {"sample": value}


Member = Annotated[MemberForm, shorthand(_expand_member, str | MemberForm)]


class SpecForm(FitForm):
    """A labfit spec: fits of one sample, or joint fits of several."""

    sample: Source | None = Field(None, description="a path relative to this file, a bundled name, or a series' id")
    samples: Annotated[list[Member], Field(min_length=1)] | None = None
    fits: Annotated[dict[Words, FitForm | None], Field(min_length=1)] | None = None


@dataclass(frozen=True)
class FitRequest:
    """One fit as it was asked for. No default has been filled in, and nothing checked against a model."""

    label: str
    samples: tuple[Sample, ...]  # several, for a joint fit
    settings: tuple[Settings, ...]  # for each sample
    notes: tuple[Note, ...] = ()
    checksums: Mapping[Path, str] = field(default_factory=dict)  # of its spec
    fixed_constants: Mapping[str, float] = field(default_factory=dict)  # as another fit found them
    is_bare: bool = False  # no spec asked for it. Questions then go to the best of its sample's fits alone


class Spec(NamedTuple):
    """What a spec asks for."""

    requests: list[FitRequest]
    refused: list[tuple[str, str]]  # each series that could not be read, and its message


def refuse_study(document: Document) -> None:
    """Raise InputError for a field study, where a spec or a sample file is wanted."""
    if "study" in document.data:
        raise InputError(f"{document.label}: this is a field study. Run it with `labfit field`.")


def is_spec(document: Document) -> bool:
    """Whether it is a spec, and no sample file with a setting in it by mistake."""
    keys = document.data.keys()
    return bool(keys & SpecForm.model_fields.keys()) and not keys & _KEYS_OF_A_SAMPLE


def read_spec(document: Document, *, all_are_joint: bool = False) -> Spec:
    """A request for each fit. A sample's own settings win over the fit's, and those over the spec's.

    The series of a file under `sample:` are fitted one by one, unless the fit has `shared:` or `all_are_joint`.
    """
    form = validate(SpecForm, document)
    members = _members_of(form, document)
    samples = tuple(sample for loaded, _ in members for sample in loaded.samples)
    by_sample = [settings for loaded, settings in members for _ in loaded.samples]
    refused = [refusal for loaded, _ in members for refusal in loaded.refused]
    for_all = settings_in(form, document, general=True)

    requests = []
    for label, fit_form in (form.fits or {"best": None}).items():
        for_fit, notes = for_all, list(document.findings.notes)
        if fit_form is not None:
            for_fit = {**for_all, **settings_in(fit_form, document, "fits", label, general=len(samples) > 1)}
            notes += _check_dropped_parameters(form, fit_form)
        request = FitRequest(
            label,
            samples,
            tuple(merged(for_fit, for_sample) for for_sample in by_sample),
            tuple(notes),
            document.findings.checksums,
        )
        if form.samples or all_are_joint or "shared" in for_fit:
            requests.append(replace(request, notes=(*notes, *check_missing_series(refused))))
        else:
            requests += [replace(request, samples=(sample,), settings=(for_fit,)) for sample in samples]
    return Spec(requests, refused)


def _members_of(form: SpecForm, document: Document) -> list[tuple[Loaded, Settings]]:
    """The samples of each name in the spec, with the settings that are their own."""
    if form.sample is not None and form.samples is None:
        return [(_samples_of(form.sample, document, "sample"), {})]
    if form.samples is None or form.sample is not None:
        raise InputError(f"{document.place('sample')}: a spec needs either 'sample:' or, for a joint fit, 'samples:'.")
    members = []
    for i, member in enumerate(form.samples):
        loaded = _samples_of(member.sample, document, "samples", i)
        members.append((loaded, settings_in(member, document, "samples", i)))
    return members


def _samples_of(source: Any, document: Document, *keys: str | int) -> Loaded:
    if isinstance(source, Sample):
        return Loaded([source], [])
    if isinstance(source, Mapping):
        return read_samples(Document(source, document.place(*keys)))
    return find_samples(source, document.folder, document.place(*keys))


def check_missing_series(refused: Sequence[tuple[str, str]]) -> list[Note]:
    """The warning on a joint fit that lacks some of the series that were asked for."""
    if not refused:
        return []
    return [
        Note(
            "series-lacking", f"This joint fit lacks {listed([name for name, _ in refused])}, which could not be read."
        )
    ]


def _check_dropped_parameters(spec: SpecForm, fit: FitForm) -> list[Note]:
    """A fit's own parameters replace the spec's whole, which may come as a surprise."""
    if spec.parameters is None or fit.parameters is None:
        return []
    dropped = sorted(spec.parameters.keys() - fit.parameters.keys())
    if not dropped:
        return []
    text = f"This fit has its own parameters, so the spec's general {', '.join(dropped)} does not apply to it."
    return [Note("parameters-dropped", text)]
