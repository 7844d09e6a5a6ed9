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

from ..errors import unknown
from .document import Document
from .units import Quantity, parse

F = TypeVar("F", bound="Form")
MOST_CHARACTERS = 3_000
_SETTINGS_OF_A_FIT = ("model", "theory", "solid", "frame", "waves", "parameters", "exclude", "intervals", "seed")
BLANK = "this is blank. Fill it in"


def _allow_stand_ins(schema: dict[str, Any], form: type["Form"]) -> None:
    for key, other in form.stand_ins.items():
        schema["required"].remove(key)
        schema.setdefault("allOf", []).append({"oneOf": [{"required": [key]}, {"required": [other]}]})


class Form(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, json_schema_extra=_allow_stand_ins)
    may_be_blank: ClassVar[tuple[str, ...]] = ("name", "source", "notes", "method")
    stand_ins: ClassVar[Mapping[str, str]] = {}  # for a required key, another that may be written in its place

    @field_validator("*", mode="before")
    @classmethod
    def _not_blank(cls, value: Any, info: ValidationInfo) -> Any:
        """A key that was written in a file and left empty was meant to say something."""
        if value is None and getattr(info.context, "path", None) and info.field_name not in cls.may_be_blank:
            raise ValueError(f"{BLANK}, or remove it.")
        return value


def read_quantity(value: Any, quantity: Quantity, document: Document | None) -> float:
    if value is None:
        raise ValueError(BLANK + (f", with a unit such as {quantity.usual[0]}." if quantity.usual[0] else "."))
    number, remark = parse(value, quantity)
    if remark and document is not None:
        key = getattr(value, "key", "")
        document.findings.warnings.append(f"{key}: {remark}." if key else f"{remark}.")
    return number


def measured(quantity: Quantity) -> BeforeValidator:
    def read(value: Any, info: ValidationInfo) -> float:
        return read_quantity(value, quantity, info.context)

    return BeforeValidator(read, json_schema_input_type=float | str)


def one_of(kind: str, choices: Iterable[str]) -> BeforeValidator:
    choices = tuple(choices)
    return BeforeValidator(lambda value: choose(kind, value, choices), json_schema_input_type=Literal[choices])


def choose(kind: str, value: Any, choices: Iterable[str]) -> str:
    """One of the choices, in any letter case."""
    if value is None:
        raise ValueError(f"{BLANK} with one of: {', '.join(choices)}.")
    for choice in choices:
        if choice.casefold() == str(value).strip().casefold():
            return choice
    raise ValueError(unknown(kind, value, choices))


def shorthand(expand: Callable[[Any], Any], accepted: Any) -> BeforeValidator:
    """Lets a short value stand for a mapping. `accepted` is the type that editors should allow."""
    return BeforeValidator(expand, json_schema_input_type=accepted)


def as_list(value: Any) -> Any:
    if isinstance(value, str | int | float | Mapping):
        return [value]
    return value.tolist() if hasattr(value, "tolist") else value


def _as_words(value: Any) -> Any:
    if isinstance(value, str) and len(value) > MOST_CHARACTERS:
        raise ValueError(f"this is longer than the limit of {MOST_CHARACTERS:,} characters. Shorten it.")
    return str(value) if isinstance(value, str | int | float) or hasattr(value, "__fspath__") else value


Words = Annotated[str, BeforeValidator(_as_words, json_schema_input_type=str | float)]


@functools.cache
def _adapter(form: type[Form], key: str) -> TypeAdapter[Any]:
    return TypeAdapter(form.model_fields[key].rebuild_annotation())


def valid_fields(form: type[Form], document: Document) -> dict[str, Any]:
    """The keys that are in order, with defaults. The others go to the document's problems, so checks can go on."""
    for key in document.data:
        if key not in form.model_fields:
            document.problem([key], _unknown_key(key, form.model_fields))
    fields = {}
    for key, info in form.model_fields.items():
        value = document.data.get(key)
        if (stand_in := form.stand_ins.get(key)) and stand_in in document.data:
            if key in document.data:
                document.problem([key], f"'{stand_in}' stands for it, and is given too. Keep one.")
        elif value is None and info.is_required():
            state = BLANK if key in document.data else "this key is missing. Add it"
            document.problem([key], f"{state}: {info.description}." if info.description else f"{state}.")
        elif value is None and key in document.data and document.path and key not in form.may_be_blank:
            document.problem([key], f"{BLANK}, or remove it.")
        elif value is None:
            fields[key] = info.get_default(call_default_factory=True)
        else:
            try:
                fields[key] = _adapter(form, key).validate_python(value, context=document)
            except ValidationError as error:
                for detail in error.errors():
                    place = [key, *(part for part in detail["loc"] if part != "[key]")]
                    document.problem(place, _wording(detail, info.annotation))
    return fields


def validate(form: type[F], document: Document) -> F:
    fields = valid_fields(form, document)
    document.findings.stop_on_problems()
    return form.model_construct(**fields)


def _unknown_key(key: Any, valid: Collection[str]) -> str:
    """The nearest spelling would be the wrong advice for some."""
    if "effective_pressure" in valid and re.match("confin|differential|overburden", str(key), re.I):
        return f"unknown key '{key}'. Give effective_pressure, the confining less the pore pressure."
    if "data" in valid and key in _SETTINGS_OF_A_FIT:
        return f"'{key}' is a setting of a fit, not of a sample. Write it in a spec, or give it with --set."
    if "parameters" in valid and re.match("kappa|connected_|sw_|k_dry|mu_dry|exponent|crack_|patch_", str(key)):
        return f"'{key}' is no setting. A parameter goes under 'parameters', as in parameters: {{{key}: ...}}."
    return unknown("key", key, valid)


def _wording(detail: Mapping[str, Any], annotation: Any) -> str:
    kind = detail["type"]
    if kind == "value_error":
        return str(detail["ctx"]["error"])
    if kind == "extra_forbidden":
        return _unknown_key(detail["loc"][-1], _keys_at(annotation, detail["loc"][:-1]))
    if kind == "missing":
        return "this key is missing. Add it."
    if detail["input"] is None:
        return f"{BLANK}, or remove it."
    if kind in ("model_type", "dict_type", "model_attributes_type"):
        keys = _keys_at(annotation, detail["loc"]) if kind != "dict_type" else []
        return "expected 'key: value' pairs" + (f", with keys from: {', '.join(keys)}." if keys else ".")
    if kind in ("list_type", "tuple_type"):
        return "expected a list, such as [a, b]."
    if kind.startswith("int_"):
        return "expected a whole number." + " For the rows at a saturation, write {sw: 0.5}." * ("row" in detail["loc"])
    if kind == "string_type":
        return "expected text. Put it in 'quotes' if it begins with [ or {."
    return f"{detail['msg'].replace('Input should', 'this should')}. Correct it."


def _keys_at(annotation: Any, place: Iterable[str | int]) -> list[str]:
    def form_in(annotation: Any) -> Any:
        if typing.get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, Form):
            return annotation
        return next(filter(None, map(form_in, typing.get_args(annotation))), None)

    form = form_in(annotation)
    for key in place:
        if form and key in form.model_fields:
            form = form_in(form.model_fields[key].annotation) or form
    return list(form.model_fields) if form else []
