"""A fit with other settings laid over its own: the simpler fit of a test, or one under another choice."""

import contextlib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...errors import InputError
from ...quantities.constants import SETTABLE
from ...reading.yaml.document import Document
from ...reading.yaml.overrides import path_of, read_overrides
from ...reading.yaml.settings import SOLIDS, THEORIES, TRANSITIONS, Given, Settings, merged, parameters_in, value_of
from ...words import counted
from .other_constants import constant_of, read_constant, with_values_set
from .parameters import accepts, declared_name, parameter_names
from .task import FitTask, set_up_again

_STANDARD_CHOICES = {"theory": THEORIES, "solid": SOLIDS, "transition": TRANSITIONS}
_NO_CHOICES = ("intervals", "tests", "vary")


class SimplerFit(NamedTuple):
    """What a test sets against its fit."""

    name: str
    written: dict[str, Any]  # its settings, as plain data
    task: FitTask


class OtherChoice(NamedTuple):
    """A fit under another value of one setting, parameter or constant."""

    key: str
    written: Any  # that value, as plain data
    label: str  # both in words, as in 'solid: mineral'
    task: FitTask


def simpler_fit(task: FitTask, name: str, test: Given) -> SimplerFit:
    """Raises InputError unless the test's settings leave fewer parameters to fit to the very same values."""
    settings: Settings = dict(test.value)
    if "shared" in settings:
        if not task.is_joint:
            raise InputError(
                f"{test.place()}: only a joint fit can test what its series share. Make it one by saying what they "
                "share already, as with --set shared=k_dry,mu_dry, or list them under 'samples:'."
            )
        both = list(dict.fromkeys([*task.shared, *map(declared_name, settings["shared"].value)]))
        settings = {**settings, "shared": replace(settings["shared"], value=both)}
    simpler = _laid_over(task, settings, test.place())
    subject = f"the fit '{task.label}' of {' + '.join(model.sample.id for model in task.models)}"
    if simpler.data_key != task.data_key:
        raise InputError(
            f"{test.place()}: this fits other values than {subject} does, so the two cannot be tested against each "
            f"other. {_cure_for_other_values(task, simpler)}"
        )
    if simpler.free_count >= task.free_count:
        raise InputError(
            f"{test.place()}: this is no simpler than {subject}: it varies {counted(simpler.free_count, 'parameter')}, "
            f"against {task.free_count}. Fix or share one that the fit varies, or name a model with fewer. To try "
            "another choice, use 'vary'."
        )
    return SimplerFit(name, _as_plain_data(test.written), simpler)


def _cure_for_other_values(task: FitTask, simpler: FitTask) -> str:
    if simpler.shares_frame and not task.shares_frame:
        return "With one frame, a dry measurement that two series hold counts once. Exclude it from all but one."
    return "Give both the same rows, observables, constants and dry measurement."


def other_choices(task: FitTask, vary: Given, dropped: list[str] | None = None) -> list[OtherChoice]:
    """One for each value of each key. Raises InputError, unless there is a list for the refusals of single values."""
    if not task.free:
        raise InputError(f"{vary.place()}: the fit '{task.label}' varies no parameter, so none can move. Remove this.")
    choices = []
    for key, values in vary.value.items():
        for value in values:
            try:
                choices.append(_other_choice(task, key, value, vary.place(key)))
            except InputError as error:
                if dropped is None:
                    raise
                dropped.append(str(error))
    return choices


def standard_choices(task: FitTask) -> list[OtherChoice]:
    """The other theories, solids and transitions, as far as they bear on the fit and its sample allows them."""
    has_closed_pores = any(model.fixed.get("connected_fraction", 0) < 1 for model in task.models)
    choices = []
    for key, values in _STANDARD_CHOICES.items():
        own = [getattr(model, key) for model in task.models]
        for value in values if key != "solid" or has_closed_pores else ():
            with contextlib.suppress(InputError):
                choice = _other_choice(task, key, value, key)
                if [getattr(model, key) for model in choice.task.models] != own:
                    choices.append(choice)
    return choices


def _other_choice(task: FitTask, key: str, value: object, place: str) -> OtherChoice:
    of_models = [name for model in task.models for name in model.parameters]
    try:
        *outer, last = path_of(key, value, [*parameter_names(), *of_models])
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
    if key in _NO_CHOICES:
        raise InputError(f"{place}: '{key}' moves no parameter. Vary another setting, a parameter or a constant.")
    keywords = {last: value}
    for outer_key in reversed(outer):
        keywords = {outer_key: keywords}
    try:
        settings = read_overrides(keywords, place, general=False)
        under_it = _laid_over(task, settings, place)
    except InputError as error:  # whose place would have the key twice
        raise InputError(str(error).replace(f"{place}, {'.'.join([*outer, last])}", place)) from None

    shown = _in_words(_as_plain_data(value))
    if "values" in settings:
        name, sample = SETTABLE[key], task.models[0].sample
        if len({model.sample.constants.get(name) for model in task.models}) > 1:
            raise InputError(
                f"{place}: the samples of this joint fit differ in the {constant_of(name, sample).noun}, and one value "
                "for all would hide that. Vary it in a fit of each by itself."
            )
        shown = constant_of(name, sample).show(read_constant(name, settings["values"].value[name], sample))
    return OtherChoice(key, _as_plain_data(value), f"{key}: {shown}", under_it)


def _laid_over(task: FitTask, settings: Settings, place: str) -> FitTask:
    """What the fit says of a parameter that another model lacks is dropped. Its outliers stay set aside."""
    request, for_all = task.request, _for_any_model(settings) if task.is_joint else settings
    by_sample = []
    for own, model in zip(request.settings, task.models, strict=True):
        observables = Given(list(model.observables), Document({}, place), ("observables",))
        by_sample.append(merged({"observables": observables, **_for_any_model(own)}, for_all))
    samples = tuple(with_values_set(sample, settings) for sample in request.samples)
    set_aside = task.set_aside if value_of(settings, "outliers", task.outliers) == task.outliers else {}

    def set_up(of_each: Sequence[Settings]) -> FitTask:
        return set_up_again(task, set_aside, replace(request, samples=samples, settings=tuple(of_each)))

    if "model" in settings and task.shared:
        unshared = set_up([{key: given for key, given in own.items() if key != "shared"} for own in by_sample])
        lacking = {name for name in task.shared if _has(task, name) and not _has(unshared, name)}
        shared = [name for name in by_sample[0]["shared"].value if declared_name(name) not in lacking]
        by_sample = [{**own, "shared": replace(own["shared"], value=shared)} for own in by_sample]
    changed = set_up(by_sample)
    for name, given in parameters_in(settings).items():
        if not _has(changed, name):
            raise InputError(f"{given.place()}: none of the models of the fit '{task.label}' has {name}. Remove it.")
    return changed


def _has(task: FitTask, parameter: str) -> bool:
    return any(accepts(model.parameters, parameter) for model in task.models)


def _for_any_model(settings: Settings) -> Settings:
    if "parameters" not in settings:
        return settings
    parameters = {name: replace(given, is_general=True) for name, given in parameters_in(settings).items()}
    return {**settings, "parameters": replace(settings["parameters"], value=parameters)}


def _as_plain_data(value: Any) -> Any:
    """What JSON can hold, and reads back as the same setting."""
    if isinstance(value, Mapping):
        return {str(key): _as_plain_data(inner) for key, inner in value.items() if inner is not None}
    if isinstance(value, bool | int):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, str):
        return str(value)
    if hasattr(value, "tolist"):  # one of numpy's
        return _as_plain_data(value.tolist())
    return [_as_plain_data(inner) for inner in value] if isinstance(value, Iterable) else str(value)


def _in_words(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_in_words(inner)}" for key, inner in value.items())
    if isinstance(value, list):
        return ", ".join(map(_in_words, value)) or "none"
    return f"{value:g}" if isinstance(value, float) else str(value)
