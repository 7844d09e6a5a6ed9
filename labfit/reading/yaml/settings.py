"""A fit's settings as they were written, in a spec, on the command line or as keywords. Each knows its place."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, TypeAlias, get_args

from pydantic import Field

from ...errors import InputError
from ...quantities import units
from ...quantities.observables import OBSERVABLES
from .document import Document
from .forms import Form, Words, as_list, measured, one_of, shorthand, validate

# The first of each is the default.
Theory: TypeAlias = Literal["biot-high-frequency", "geertsma-smit", "gassmann", "biot"]
Solid: TypeAlias = Literal["hashin-shtrikman", "raymer", "mineral"]
Transition: TypeAlias = Literal["linear", "smooth"]
Intervals: TypeAlias = Literal["profile", "bootstrap", "posterior", "none"]
Constants: TypeAlias = Literal["stated", "typical", "exact"]
Outliers: TypeAlias = Literal["keep", "set-aside"]
THEORIES, SOLIDS, INTERVALS = get_args(Theory), get_args(Solid), get_args(Intervals)
CONSTANT_CHOICES, OUTLIERS, TRANSITIONS = get_args(Constants), get_args(Outliers), get_args(Transition)

_TWO_NAMES_FOR_ONE = {"connected_fraction", "connected_porosity"}


class ParameterForm(Form):
    """A parameter as it is written. Its numbers are read once the model, and so the parameter's unit, is known."""

    value: Any = None
    min: Any = None
    max: Any = None
    vary: bool = True


class ExcludeForm(Form):
    row: Annotated[int, Field(ge=1)] | None = None
    sw: Annotated[float, measured(units.SATURATION)] | None = None


def _expand_parameter(value: object) -> object:
    if value is None:
        raise ValueError("this is blank. Give a value to fix it, or remove it to fit it.")
    if isinstance(value, list | tuple):
        raise ValueError("a list is neither a value nor bounds. Write bounds as {min: 1, max: 3}.")
    if isinstance(value, Mapping):
        return value
    return {"value": value, "vary": False}


def _expand_row(value: object) -> object:
    return value if isinstance(value, Mapping) else {"row": value}


def _split_words(value: object) -> object:
    if isinstance(value, str):
        return [word.strip() for word in value.split(",")]
    return as_list(value)


# A user's own may have any name. These are what an editor offers.
FrameName = Annotated[Words, shorthand(lambda name: name, Literal["fit", "dry-point", "pressure"] | str)]
Key = Annotated[str, one_of("observable", OBSERVABLES)]
Keys = Annotated[list[Key], Field(min_length=1), shorthand(_split_words, str | list[Key])]
Excluded = Annotated[ExcludeForm, shorthand(_expand_row, int | ExcludeForm)]
ParameterEntry = Annotated[ParameterForm, shorthand(_expand_parameter, float | str | ParameterForm)]


class SampleSettingsForm(Form):
    """What may differ between the samples of a joint fit."""

    model: Words | None = None
    theory: Annotated[str, one_of("theory", THEORIES)] | None = None
    solid: Annotated[str, one_of("solid", SOLIDS)] | None = None
    frame: FrameName | None = None
    transition: Annotated[str, one_of("transition", TRANSITIONS)] | None = None
    observables: Keys | None = None
    waves: Keys | None = Field(None, description="the older name of observables")
    parameters: dict[Words, ParameterEntry] | None = None
    exclude: Annotated[list[Excluded], shorthand(_split_words, int | list[Excluded])] | None = Field(
        None, description="row numbers, counted from 1 as the report lists them, or {sw: 0.74}"
    )


class SettingsForm(SampleSettingsForm):
    constants: Annotated[str, one_of("constants", CONSTANT_CHOICES)] | None = None
    outliers: Annotated[str, one_of("outliers", OUTLIERS)] | None = None
    intervals: Annotated[str, one_of("intervals", INTERVALS)] | None = None
    seed: Annotated[int, Field(ge=0)] | None = None
    shared: Annotated[list[Words], shorthand(_split_words, str | list[str])] | None = Field(
        None, description="the parameters that the samples of a joint fit have in common"
    )


class FitForm(SettingsForm):
    """A fit's settings, and the questions that are asked of it."""

    tests: dict[Words, SettingsForm] | None = Field(None, description="by name: simpler settings to lay over the fit's")
    vary: dict[Words, Annotated[list[Any], Field(min_length=1), shorthand(as_list, Any)]] | None = Field(
        None, description="by setting, parameter or constant: other values to fit under, one at a time"
    )


@dataclass(frozen=True)
class Given:
    """A value that the user gave, and where."""

    value: Any
    document: Document
    keys: tuple[str | int, ...]
    is_general: bool = False  # given for many fits at once, so that a model need not have this parameter

    def place(self, *more: str | int) -> str:
        return self.document.place(*self.keys, *more)

    @property
    def written(self) -> Any:
        """The value as it stands in its document."""
        node: Any = self.document.data
        for key in self.keys:
            node = node[key] if isinstance(key, int) else next(node[own] for own in node if str(own) == key)
        return node


# By key, and only those that were given. The value of "parameters" is itself a Given for each, by name. So is that of
# "values", which are constants of the sample; and that of "tests", where each holds Settings of its own.
Settings: TypeAlias = Mapping[str, Given]


def value_of(settings: Settings, key: str, default: Any = None) -> Any:
    """A setting's value, or the default if it was not given."""
    return settings[key].value if key in settings else default


def parameters_in(settings: Settings) -> Mapping[str, Given]:
    """The parameters that were given, by name. The value of each is a ParameterForm."""
    return value_of(settings, "parameters", {})


def settings_in(form: SampleSettingsForm, document: Document, *keys: str | int, general: bool = False) -> Settings:
    """What a form holds. `keys` lead to it within the document."""
    settings = {}
    for key, value in vars(form).items():
        if key == "parameters" and value is not None:
            value = {name: Given(entry, document, (*keys, key, name), general) for name, entry in value.items()}
        if key == "tests" and value is not None:
            value = {
                name: Given(settings_in(test, document, *keys, key, name), document, (*keys, key, name))
                for name, test in value.items()
            }
        if key in FitForm.model_fields and value is not None:
            settings[key] = Given(value, document, (*keys, key))
    if "waves" in settings:
        if "observables" in settings:
            raise InputError(f"{settings['waves'].place()}: this is the older name of observables. Keep one.")
        settings["observables"] = settings.pop("waves")
    return settings


def merged(earlier: Settings, later: Settings) -> Settings:
    """The later settings over the earlier. Unlike with {**earlier, **later}, parameters are merged one by one."""
    if "parameters" not in later:
        return {**earlier, **later}
    kept = dict(parameters_in(earlier))
    if _TWO_NAMES_FOR_ONE & parameters_in(later).keys():
        kept = {name: given for name, given in kept.items() if name not in _TWO_NAMES_FOR_ONE}
    return {**earlier, **later, "parameters": replace(later["parameters"], value={**kept, **parameters_in(later)})}


def read_settings(keywords: Mapping[str, object], label: str, *, general: bool = False) -> Settings:
    """Check keywords. Messages call them `label`."""
    document = Document(keywords, label)
    return settings_in(validate(SettingsForm, document), document, general=general)
