"""Checks a document against a pydantic form, and words what is wrong."""

import functools
import re
import typing
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Annotated, Any, ClassVar, Literal, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    field_validator,
)
from pydantic_core import ErrorDetails

from ...errors import unknown
from ...quantities.units import Quantity, parse
from .document import Document

SomeForm = TypeVar("SomeForm", bound="Form")
MOST_CHARACTERS = 3_000  # of a name or a note, which a report has to print
BLANK = "this is blank. Fill it in"
_MISSING = "this key is missing. Add it"
_NEEDLESS_BLANK = f"{BLANK}, or remove it."

# Keys that are often written in the wrong file or at the wrong level. The patterns match a key's beginning.
_SETTINGS_OF_A_FIT = (
    "model", "theory", "solid", "frame", "waves", "parameters", "exclude", "constants", "outliers", "intervals", "seed",
    "tests", "vary",
)  # fmt: skip
_OTHER_PRESSURES = re.compile("confin|differential|overburden", re.IGNORECASE)
_PARAMETERS = re.compile("kappa|connected_|sw_|k_dry|mu_dry|exponent|crack_|patch_")


def _allow_stand_ins(schema: dict[str, Any], form: type["Form"]) -> None:
    """Make a form's JSON Schema require either a key or its stand-in."""
    for key, stand_in in form.stand_ins.items():
        schema["required"].remove(key)
        schema.setdefault("allOf", []).append({"oneOf": [{"required": [key]}, {"required": [stand_in]}]})


class Form(BaseModel):
    """The keys that a file, or one mapping within it, may have. Its validators get the `Document` as their context.

    The docstring of a subclass becomes its description in `labfit schema`.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, json_schema_extra=_allow_stand_ins)
    may_be_blank: ClassVar[tuple[str, ...]] = ("name", "source", "notes", "method")
    stand_ins: ClassVar[Mapping[str, str]] = {}  # for a required key, another that may be written in its place

    @field_validator("*", mode="before")
    @classmethod
    def _not_blank(cls, value: object, info: ValidationInfo) -> object:
        """A key that was written in a file and left empty was meant to say something."""
        is_from_file = getattr(info.context, "path", None) is not None
        if value is None and is_from_file and info.field_name not in cls.may_be_blank:
            raise ValueError(_NEEDLESS_BLANK)
        return value


def read_quantity(value: object, quantity: Quantity, document: Document | None) -> float:
    """Read a value into SI, and warn in the document of any choice that was made. Raises ValueError with the cure."""
    if value is None:
        if quantity.usual[0]:
            raise ValueError(f"{BLANK}, with a unit such as {quantity.usual[0]}.")
        raise ValueError(f"{BLANK}.")
    number, note = parse(value, quantity)
    if note and document is not None:
        key = getattr(value, "key", "")  # only text from a file has one
        if key:
            note = f"{key}: {note}"
        document.findings.note("unit-assumed", f"{note}.")
    return number


def measured(quantity: Quantity) -> BeforeValidator:
    """Annotate a field that is written with a unit of this quantity, and held in SI."""

    def read(value: object, info: ValidationInfo) -> float:
        return read_quantity(value, quantity, info.context)

    return BeforeValidator(read, json_schema_input_type=float | str)


def one_of(kind: str, choices: Iterable[str]) -> BeforeValidator:
    """Annotate a field that holds one of the choices. `kind` is what messages call it, such as 'mineral'."""
    choices = tuple(choices)
    return BeforeValidator(lambda value: choose(kind, value, choices), json_schema_input_type=Literal[choices])


def choose(kind: str, value: object, choices: Iterable[str]) -> str:
    """Find the choice that a value names, in any letter case. Raises ValueError with the cure."""
    if value is None:
        raise ValueError(f"{BLANK} with one of: {', '.join(choices)}.")
    for choice in choices:
        if choice.casefold() == str(value).strip().casefold():
            return choice
    raise ValueError(unknown(kind, value, choices))


def shorthand(expand: Callable[[Any], Any], accepted: object) -> BeforeValidator:
    """Annotate a field whose short form `expand` turns into the full one. Editors allow the type `accepted`."""
    return BeforeValidator(expand, json_schema_input_type=accepted)


def as_list(value: Any) -> Any:
    """Make a list of a single value or of an array. Anything else is left for pydantic to judge."""
    if isinstance(value, str | int | float | Mapping):
        return [value]
    if hasattr(value, "tolist"):
        return value.tolist()
    return value


def _as_words(value: object) -> object:
    if isinstance(value, str) and len(value) > MOST_CHARACTERS:
        raise ValueError(f"this is longer than the limit of {MOST_CHARACTERS:,} characters. Shorten it.")
    if isinstance(value, str | int | float) or hasattr(value, "__fspath__"):
        return str(value)
    return value


# Text of a limited length. From Python it may be given as a number or a path.
Words = Annotated[str, BeforeValidator(_as_words, json_schema_input_type=str | float)]


def validate(form: type[SomeForm], document: Document) -> SomeForm:
    """Fill in a form from a document. Raises InputError with all of the document's problems, if it has any."""
    fields = valid_fields(form, document)
    document.findings.stop_on_problems()
    return form.model_construct(**fields)


def valid_fields(form: type[Form], document: Document) -> dict[str, Any]:
    """Read the keys that are in order, and add the defaults of those that are absent.

    The rest go to the document's problems, so that the caller can go on checking and report everything at once.
    """
    for key in document.data:
        if key not in form.model_fields:
            document.problem([key], _unknown_key(key, form.model_fields))
    fields = {}
    for key, field in form.model_fields.items():
        stand_in = form.stand_ins.get(key)
        if stand_in and stand_in in document.data:
            if key in document.data:
                document.problem([key], f"'{stand_in}' stands for it, and is given too. Keep one.")
        elif document.data.get(key) is not None:
            try:
                fields[key] = _adapter(form, key).validate_python(document.data[key], context=document)
            except ValidationError as error:
                _note_problems(error, key, field.annotation, document)
        elif field.is_required():
            document.problem([key], ask_for(key, field.description, document))
        elif key in document.data and document.path and key not in form.may_be_blank:
            document.problem([key], _NEEDLESS_BLANK)
        else:
            fields[key] = field.get_default(call_default_factory=True)
    return fields


@functools.cache
def _adapter(form: type[Form], key: str) -> TypeAdapter[Any]:
    """The validator of one field by itself."""
    return TypeAdapter(form.model_fields[key].rebuild_annotation())


def _note_problems(error: ValidationError, key: str, annotation: object, document: Document) -> None:
    for detail in error.errors():
        inner_keys = [part for part in detail["loc"] if part != "[key]"]  # pydantic's mark for a fault in a dict's key
        document.problem([key, *inner_keys], _wording(detail, annotation))


def ask_for(key: str, description: str | None, document: Document) -> str:
    """Word the request for a key that is blank or missing."""
    request = BLANK if key in document.data else _MISSING
    if description:
        return f"{request}: {description}."
    return f"{request}."


def _unknown_key(key: object, valid: Collection[str]) -> str:
    """Word the refusal of a key. For a few common mistakes, the nearest spelling would be the wrong advice."""
    if "effective_pressure" in valid and _OTHER_PRESSURES.match(str(key)):
        return f"unknown key '{key}'. Give effective_pressure, the confining less the pore pressure."
    if "data" in valid and key in _SETTINGS_OF_A_FIT:
        return f"'{key}' is a setting of a fit, not of a sample. Write it in a spec, or give it with --set."
    if "parameters" in valid and _PARAMETERS.match(str(key)):
        return f"'{key}' is no setting. A parameter goes under 'parameters', as in parameters: {{{key}: ...}}."
    return unknown("key", key, valid)


def _wording(detail: ErrorDetails, annotation: object) -> str:
    """Put one of pydantic's errors, from a field with this annotation, in words that have a cure."""
    kind, place = detail["type"], detail["loc"]
    if kind == "value_error":
        return str(detail["ctx"]["error"])
    if kind == "extra_forbidden":
        return _unknown_key(place[-1], _keys_at(annotation, place[:-1]))
    if kind == "missing":
        return f"{_MISSING}."
    if detail["input"] is None:
        return _NEEDLESS_BLANK
    if kind in ("model_type", "dict_type", "model_attributes_type"):
        keys = _keys_at(annotation, place)
        if keys and kind != "dict_type":
            return f"expected 'key: value' pairs, with keys from: {', '.join(keys)}."
        return "expected 'key: value' pairs."
    if kind in ("list_type", "tuple_type"):
        return "expected a list, such as [a, b]."
    if kind.startswith("int_"):
        if "row" in place:
            return "expected a whole number. For the rows at a saturation, write {sw: 0.5}."
        return "expected a whole number."
    if kind == "string_type":
        return "expected text. Put it in 'quotes' if it begins with [ or {."
    return f"{detail['msg'].replace('Input should', 'this should')}. Correct it."


def _keys_at(annotation: object, place: Iterable[str | int]) -> list[str]:
    """The keys of the innermost form on the way to a place within a field."""
    form = _form_in(annotation)
    if form is None:
        return []
    for key in place:
        if isinstance(key, str) and key in form.model_fields:
            form = _form_in(form.model_fields[key].annotation) or form
    return list(form.model_fields)


def _form_in(annotation: object) -> type[Form] | None:
    """The first form in an annotation, however deep, as in `dict[str, MineralForm] | None`."""
    if typing.get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, Form):
        return annotation
    for argument in typing.get_args(annotation):
        form = _form_in(argument)
        if form is not None:
            return form
    return None
