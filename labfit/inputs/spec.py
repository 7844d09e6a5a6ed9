"""A fit spec: which samples, and the settings of each fit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from ..errors import InputError, unknown
from . import units
from .document import Document, parse_yaml
from .files import Findings
from .forms import Form, Words, as_list, measured, one_of, shorthand, validate
from .measurements import WAVES
from .sample import Sample, find_sample

THEORIES = ("biot-high-frequency", "geertsma-smit", "gassmann")
SOLIDS = ("hashin-shtrikman", "raymer", "mineral")
FRAMES = ("fit", "dry-point")
INTERVALS = ("profile", "bootstrap", "none")


class ParameterForm(Form):
    """Its numbers are read once the model, and so the parameter's unit, is known."""

    value: Any = None
    min: Any = None
    max: Any = None
    vary: bool = True


class ExcludeForm(Form):
    row: Annotated[int, Field(ge=1)] | None = None
    sw: Annotated[float, measured(units.SATURATION)] | None = None


def _expand_parameter(value: Any) -> Any:
    if value is None:
        raise ValueError("this is blank. Give a value to fix it, or remove it to fit it.")
    if isinstance(value, list | tuple):
        raise ValueError("a list is neither a value nor bounds. Write bounds as {min: 1, max: 3}.")
    return value if isinstance(value, Mapping) else {"value": value, "vary": False}


def _split_words(value: Any) -> Any:
    return [word.strip() for word in value.split(",")] if isinstance(value, str) else as_list(value)


Wave = Annotated[str, one_of("wave", WAVES)]
Excluded = Annotated[ExcludeForm, shorthand(lambda v: v if isinstance(v, Mapping) else {"row": v}, int | ExcludeForm)]


class SeriesSettings(Form):
    """What may differ between the samples of a joint fit."""

    model: Words | None = None
    theory: Annotated[str, one_of("theory", THEORIES)] | None = None
    solid: Annotated[str, one_of("solid", SOLIDS)] | None = None
    frame: Annotated[str, one_of("frame", FRAMES)] | None = None
    waves: Annotated[list[Wave], Field(min_length=1), shorthand(_split_words, str | list[Wave])] | None = None
    parameters: (
        dict[Words, Annotated[ParameterForm, shorthand(_expand_parameter, float | str | ParameterForm)]] | None
    ) = None
    exclude: Annotated[list[Excluded], shorthand(_split_words, int | list[Excluded])] | None = Field(
        None, description="row numbers, counted from 1 as the report lists them, or {sw: 0.74}"
    )


class Settings(SeriesSettings):
    intervals: Annotated[str, one_of("intervals", INTERVALS)] | None = None
    seed: Annotated[int, Field(ge=0)] | None = None
    shared: Annotated[list[Words], shorthand(_split_words, str | list[str])] | None = Field(
        None, description="the parameters that the samples of a joint fit have in common"
    )


class MemberForm(SeriesSettings):
    sample: Words


Member = Annotated[MemberForm, shorthand(lambda v: v if isinstance(v, Mapping) else {"sample": v}, str | MemberForm)]


class SpecForm(Settings):
    """A labfit spec: fits of one sample, or joint fits of several."""

    sample: Words | None = Field(None, description="a path relative to this file, or a bundled name")
    samples: Annotated[list[Member], Field(min_length=1)] | None = None
    fits: Annotated[dict[Words, Settings | None], Field(min_length=1)] | None = None


@dataclass(frozen=True)
class Given:
    """A setting's value, and where it was written."""

    value: Any
    document: Document
    keys: tuple[str | int, ...]

    def place(self, *more: str | int) -> str:
        return self.document.place(*self.keys, *more)


@dataclass(frozen=True)
class Series:
    """One sample within a fit, with the settings that were given for it."""

    sample: Sample
    settings: Mapping[str, Given] = field(default_factory=dict)
    parameters: Mapping[str, Given] = field(default_factory=dict)
    general: frozenset[str] = frozenset()  # parameters given for many fits at once, which a model need not have

    def setting(self, key: str, default: Any = None) -> Any:
        return self.settings[key].value if key in self.settings else default

    def place(self, key: str) -> str:
        return self.settings[key].place() if key in self.settings else self.sample.label

    def layered(
        self, form: SeriesSettings, document: Document, *keys: str | int, general: bool = False, merge: bool = False
    ) -> "Series":
        """With the form's settings over its own. The form's parameters replace all earlier ones, unless `merge`."""
        given = {
            key: Given(value, document, (*keys, key))
            for key, value in vars(form).items()
            if value is not None and key in Settings.model_fields
        }
        if given.pop("parameters", None) is None:
            return replace(self, settings={**self.settings, **given})
        parameters = {
            name: Given(entry, document, (*keys, "parameters", name)) for name, entry in (form.parameters or {}).items()
        }
        kept = dict(self.parameters) if merge else {}
        if parameters.keys() & {"connected_fraction", "connected_porosity"}:
            kept = {name: entry for name, entry in kept.items() if not name.startswith("connected_")}
        loose = (self.general & kept.keys()) - parameters.keys() | (parameters.keys() if general else set())
        return Series(self.sample, {**self.settings, **given}, kept | parameters, frozenset(loose))


@dataclass(frozen=True)
class Request:
    """One fit that was asked for."""

    label: str
    series: tuple[Series, ...]
    warnings: tuple[str, ...] = ()
    checksums: Mapping[Path, str] = field(default_factory=dict)


def is_spec(document: Document) -> bool:
    own = SpecForm.model_fields.keys() & document.data.keys()
    return bool(own) and not document.data.keys() & {"porosity", "mineral", "data"}


def read_spec(document: Document) -> list[Request]:
    form = validate(SpecForm, document)
    if (form.sample is None) == (form.samples is None):
        raise InputError(f"{document.place('sample')}: a spec needs either 'sample:' or, for a joint fit, 'samples:'.")
    members = form.samples or [MemberForm.model_construct(sample=form.sample or "")]
    samples = [
        find_sample(
            member.sample, document.folder, document.place("samples", i) if form.samples else document.place("sample")
        )
        for i, member in enumerate(members)
    ]
    requests = []
    for label, own in (form.fits or {"best": None}).items():
        warnings = list(document.findings.warnings)
        series = []
        for i, (sample, member) in enumerate(zip(samples, members, strict=True)):
            layered = Series(sample).layered(form, document, general=True)
            layered = layered.layered(own, document, "fits", label, general=len(members) > 1) if own else layered
            series.append(layered.layered(member, document, "samples", i, merge=True))
        if own and own.parameters is not None and (dropped := (form.parameters or {}).keys() - own.parameters.keys()):
            warnings.append(
                "This fit has its own parameters, "
                f"so the spec's general {', '.join(sorted(dropped))} does not apply to it."
            )
        requests.append(Request(label, tuple(series), tuple(warnings), document.findings.checksums))
    return requests


def read_settings(settings: Mapping[str, Any], label: str) -> tuple[Settings, Document]:
    document = Document(settings, label)
    return validate(Settings, document), document


def parse_assignments(assignments: Sequence[str], parameters: Sequence[str]) -> dict[str, Any]:
    """Settings from KEY=VALUE, where a key is a setting or a parameter, and dots lead further in."""
    settings: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals or not text:
            raise InputError(f"--set {assignment}: write KEY=VALUE, such as theory=gassmann or kappa=2.")
        path = key.split(".")
        if path[0] in parameters and path[0] not in Settings.model_fields:
            path.insert(0, "parameters")
        if path[0] not in Settings.model_fields:
            raise InputError(f"--set {assignment}: {unknown('key', path[0], [*Settings.model_fields, *parameters])}")
        node = settings
        for part in path[:-1]:
            node = node.setdefault(part, {})
            if not isinstance(node, dict):
                raise InputError(f"--set {assignment}: '{part}' is already set. Keep one of the two.")
        findings = Findings()
        node[path[-1]] = parse_yaml(text, f"--set {assignment}", findings)
        findings.stop_on_problems()
    return settings
