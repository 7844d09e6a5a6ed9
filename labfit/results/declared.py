"""What a recorded fit's model and frame say of themselves: labfit's own directly, and a user's by the record."""

from collections.abc import Mapping

from ..models.declaration import CHANGES, COMMON, ZONE, BuiltinParameter, Description, Parameter
from ..models.frames.frame import Frame
from ..models.register import BUILT_IN
from ..models.rock_model import RockModel
from .records import ParameterRecord, SeriesRecord


def description_of_model(series: SeriesRecord) -> Description:
    if series.is_builtin and series.model in BUILT_IN:
        return BUILT_IN[series.model].description
    return Description(summary=series.description, cites=series.cites)


def frame_of(series: SeriesRecord) -> Frame:
    """A user's has its name and its words, and no function."""
    if series.own_frame:
        return Frame(series.frame, {}, Description(summary=series.own_frame.description, cites=series.own_frame.cites))
    return BUILT_IN.get(f"frame {series.frame}") or Frame(series.frame, {}, Description())


def changes_of(parameters: Mapping[str, ParameterRecord]) -> list[str]:
    """Those of `k_change` and `mu_change` that are among a fit's parameters, and are not a plug-in's own."""
    return [name for name in CHANGES if name in parameters and parameters[name].label == CHANGES[name].label]


def builtin_parameter(series: SeriesRecord, name: str) -> BuiltinParameter | None:
    """None for a user's own, even if a built-in model has one of that name."""
    declared: dict[str, Parameter] = {**COMMON, **frame_of(series).parameters}
    if series.is_builtin and series.model in BUILT_IN:
        declared |= BUILT_IN[series.model].parameters
    parameter = declared.get(name)
    return parameter if isinstance(parameter, BuiltinParameter) else None


def described(record: ParameterRecord, name: str, model: RockModel) -> ParameterRecord:
    """A parameter's record, with all that it takes to put it into words."""
    parameter = model.parameters[name]
    label = parameter.label or (COMMON[name].label if name in COMMON else "")
    is_pressure = isinstance(parameter, BuiltinParameter) and parameter.is_pressure
    of_frame = name in model.frame.parameters
    is_idle = name in ZONE and name in model.free and model.has_idle_zone
    return record.model_copy(update={"label": label, "of_frame": of_frame, "is_pressure": is_pressure, "idle": is_idle})
