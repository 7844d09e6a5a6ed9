"""Which parameters are fixed, and within what bounds the others vary."""

from collections.abc import Mapping
from dataclasses import replace

from ..errors import InputError, unknown
from ..fitting.problem import Axis
from ..inputs.forms import read_quantity
from ..inputs.spec import Given, Series
from ..models.declaration import Model, Parameter, known_models


def parameter_names() -> list[str]:
    return list(
        dict.fromkeys([*(name for model in known_models().values() for name in model.parameters), "connected_porosity"])
    )


def accepts(model: Model, name: str) -> bool:
    return ("connected_fraction" if name == "connected_porosity" else name) in model.parameters


def given_parameters(series: Series, model: Model) -> dict[str, Given]:
    """Those that the model has. One that was meant for this fit alone must be among them."""
    for name, given in series.parameters.items():
        if name not in parameter_names():
            raise InputError(
                f"{given.place()}: {unknown('parameter', name, [n for n in parameter_names() if accepts(model, n)])}"
            )
        if not accepts(model, name) and name not in series.general:
            raise InputError(
                f"{given.place()}: the model '{model.name}' has no {name}. It has {', '.join(model.parameters)}."
            )
    if {"connected_fraction", "connected_porosity"} <= series.parameters.keys():
        raise InputError(
            f"{series.parameters['connected_porosity'].place()}: connected_fraction is given too. Keep one."
        )
    return {
        name.replace("connected_porosity", "connected_fraction"): given
        for name, given in series.parameters.items()
        if accepts(model, name)
    }


def resolve(default: Axis, declared: Parameter, given: Given, porosity: float, warnings: list[str]) -> float | Axis:
    """A fixed value, or the axis along which the parameter varies."""
    quantity, factor = declared.quantity, 1.0
    if given.keys[-1] == "connected_porosity":
        quantity, factor = quantity.within(declared.min * porosity, declared.max * porosity), 1 / porosity
    numbers = {}
    remarks = given.document.findings.warnings
    known = len(remarks)
    for key in ("value", "min", "max"):
        if (written := getattr(given.value, key)) is not None:
            try:
                number = factor * read_quantity(written, quantity, given.document)
            except ValueError as error:
                raise InputError(f"{given.place()}: {error}") from None
            numbers[key] = min(max(number, declared.min), declared.max)
    warnings += remarks[known:]
    if not given.value.vary:
        if "value" not in numbers:
            raise InputError(f"{given.place()}: a parameter that does not vary needs a value. Add one.")
        return numbers["value"]
    low, high = numbers.get("min", default.low), numbers.get("max", default.high)
    start = numbers.get("value")
    if low > high or (start is not None and not low <= start <= high):
        shown = ", ".join(
            f"{key} {declared.quantity.show(x)}"
            for key, x in (("min", low), ("value", start), ("max", high))
            if x is not None
        )
        raise InputError(
            f"{given.place()}: has {shown}, which are out of order. Give both min and max, around the value."
        )
    if low == high:
        return low
    if start is None and default.start is not None:
        start = min(max(default.start, low), high)
    return replace(default, low=low, high=high, start=start)


def in_order(model: Model, resolved: Mapping[str, float | Axis], place: str) -> dict[str, float | Axis]:
    """The bounds narrowed so that each parameter can keep to its `at_least`."""
    resolved = dict(resolved)
    pairs = [(declared.at_least, upper) for upper, declared in model.parameters.items() if declared.at_least]
    for lower, upper in pairs * len(pairs):  # along a chain, each pass carries a bound one link further
        first, second = resolved[lower], resolved[upper]
        least, most = (
            first.low if isinstance(first, Axis) else first,
            second.high if isinstance(second, Axis) else second,
        )
        if least > most:
            raise InputError(f"{place}: {lower} ({least:g}) is above {upper} ({most:g}). Swap or correct them.")
        for name, axis in ((lower, first), (upper, second)):
            if isinstance(axis, Axis):
                low, high = max(axis.low, least), min(axis.high, most)
                resolved[name] = low if low == high else replace(axis, low=low, high=high)
    return resolved
