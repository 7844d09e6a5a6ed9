"""The ± and the `calibration:` of a sample file, as they are written.

The ± are taken out of the document before its keys are read, so that all else deals in plain numbers.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationInfo, create_model

from ...quantities import units
from ...quantities.constants import CONSTANTS, CONSTANTS_WITH_OIL, Constant
from ...quantities.notation import split_number
from ...quantities.observables import VELOCITIES
from ...quantities.plus_minus import StatedError, split_error, without_sign
from .document import Document, Text
from .forms import Form, read_quantity

_CALIBRATION = units.FRACTION.within(0.0, 0.3, "calibration error")


def _read_calibration(value: object, info: ValidationInfo) -> float:
    value = without_sign(value)
    if isinstance(value, str):
        written = split_number(value)
        if written and not written.unit and written.digits.strip("0.,"):
            raise ValueError(f"'{value}' could be a fraction or a percentage. Write it with %, as in 1 %.")
    return read_quantity(value, _CALIBRATION, info.context)


_Calibration = Annotated[float, BeforeValidator(_read_calibration, json_schema_input_type=str)]
_FIELDS: dict[str, Any] = dict.fromkeys(VELOCITIES, (_Calibration | None, None))
CalibrationForm: Any = create_model("CalibrationForm", __base__=Form, **_FIELDS)


def keys_in(document: Document) -> dict[str, Constant]:
    """The constants by name, with the keys under which this document has them."""
    if "oil" in document.data:
        return CONSTANTS_WITH_OIL
    return CONSTANTS


def without_plus_minus(document: Document) -> tuple[Document, dict[str, StatedError]]:
    """The document with plain values, and the errors that it had by their constant's name."""
    data = {key: dict(value) if _has_constants(key, value) else value for key, value in document.data.items()}
    errors, has_fault = {}, False
    for name, constant in keys_in(document).items():
        *sections, key = constant.keys
        owner = data.get(sections[0]) if sections else data
        if name.startswith("calibration") or not isinstance(owner, dict) or not isinstance(owner.get(key), str):
            continue
        try:
            value, error = split_error(owner[key], constant.quantity)
        except ValueError as fault:
            document.problem(constant.keys, str(fault))
            has_fault = True
            continue
        if error is None:
            continue
        errors[name] = error
        if value:
            owner[key] = _in_place_of(owner[key], value)
        else:
            del owner[key]
    if has_fault:  # a ± that is left in would get a second, misleading message
        document.findings.stop_on_problems()
    return replace(document, data=data), errors


def _has_constants(key: str, value: object) -> bool:
    return key not in ("data", "plug_list") and isinstance(value, Mapping)


def _in_place_of(written: str, value: str) -> str:
    if not isinstance(written, Text):
        return value
    text = Text(value)
    text.line, text.key = written.line, written.key
    return text
