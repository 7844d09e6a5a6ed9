"""A fit that is ready to run: one rock model and its rows or, in a joint fit, several with parameters in common."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...errors import InputError, unknown
from ...fitting.free_parameter import FreeParameter
from ...fitting.problem import Array, Values
from ...models.plugins import also_known
from ...models.register import Declared
from ...models.rock_model import RockModel, SetAside
from ...quantities.notes import Note
from ...reading.spec import FitRequest
from ...reading.yaml.settings import CONSTANT_CHOICES, INTERVALS, OUTLIERS, value_of
from .one_sample import set_up
from .parameters import declared_name
from .rows import Block, Rows, data_key, lay_out, rows_to_fit, starting_errors
from .uncertain_constants import names_in_common, with_uncertainties


@dataclass(frozen=True)
class FitTask:
    """One fit with everything decided and checked. It holds all that a worker needs."""

    label: str
    request: FitRequest  # from which it is set up again: without its outliers, or under other settings
    models: tuple[RockModel, ...]
    rows: tuple[Rows, ...]  # of each model
    intervals: str
    seed: int
    constants: str = CONSTANT_CHOICES[0]
    outliers: str = OUTLIERS[0]
    shared: tuple[str, ...] = ()  # the parameters that the models have in common
    notes: tuple[Note, ...] = ()
    is_compared: bool = False  # other fits to the same values, against which it is ranked and cross-validated

    @property
    def is_joint(self) -> bool:
        return len(self.models) > 1

    @property
    def declarations(self) -> Declared:
        """Its models and frames, as the register has them."""
        return {key: declared for model in self.models for key, declared in model.declarations.items()}

    @property
    def set_aside(self) -> dict[str, SetAside]:
        """The outliers, by their sample's id."""
        return {model.sample.id: model.set_aside for model in self.models}

    @property
    def shares_frame(self) -> bool:
        return any(name in model.frame.parameters for model in self.models for name in self.shared)

    def name_of(self, model: RockModel, parameter: str) -> str:
        """What the fit calls a model's parameter: in a joint fit, `boise.kappa` unless it is shared."""
        if not self.is_joint:
            return parameter
        if (model.sample.id, parameter) in self._names_of_constants:
            return self._names_of_constants[model.sample.id, parameter]
        return parameter if parameter in self.shared else f"{model.sample.id}.{parameter}"

    @cached_property
    def _names_of_constants(self) -> dict[tuple[str, str], str]:
        return names_in_common(self.models, self.shared)

    def with_models(self, models: Sequence[RockModel]) -> "FitTask":
        """The same fit of changed models, with their rows."""
        changed = replace(self, models=tuple(models))
        return replace(changed, rows=rows_to_fit(models, changed.shares_frame))

    def values_for(self, model: RockModel, values: Values) -> Values:
        """Of the whole fit's values, one model's, under its own names for them."""
        if not self.is_joint:
            return values
        return {name: values[self.name_of(model, name)] for name in model.free}

    def about(self, model: RockModel, note: Note) -> Note:
        """A note that concerns one model, which in a joint fit must say which."""
        return replace(note, sample=model.sample.id) if self.is_joint else note

    @cached_property
    def free(self) -> dict[str, FreeParameter]:
        """All the varied parameters. A shared one keeps to the bounds of every model, and to the first one's start."""
        free: dict[str, FreeParameter] = {}
        for model in self.models:
            for parameter, free_parameter in model.free.items():
                name = self.name_of(model, parameter)
                if name in free:
                    free[name] = free[name].within(free_parameter.low, free_parameter.high)
                else:
                    free[name] = replace(free_parameter, name=name)
        return free

    @property
    def free_count(self) -> int:
        """Those of them that the data pay for, as an uncertain constant is not."""
        return sum(not parameter.deviation for parameter in self.free.values())

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """Which measurement each residual is of."""
        return lay_out(self.rows, starting_errors(self.rows))

    @property
    def observed_blocks(self) -> list[Block]:
        """The blocks without the offsets in Sw."""
        return [block for block in self.blocks if block.key != "sw"]

    @property
    def observed_errors(self) -> Array:
        """The errors that the observables' residuals are divided by."""
        return np.concatenate([block.errors for block in self.observed_blocks])

    @cached_property
    def data_key(self) -> str:
        return data_key(self.rows, self.models)

    @property
    def comparison(self) -> tuple[str, ...]:
        """Equal for fits to the same values of the same samples."""
        return self.data_key, *sorted(model.sample.id for model in self.models)


def make_task(request: FitRequest, set_aside: Mapping[str, SetAside] | None = None) -> FitTask:
    """Set up each sample of a request, and check that they go together. Raises InputError.

    `set_aside` has the outliers by their sample's id, once those have been looked for.
    """
    models = [
        set_up(sample, settings, request.fixed_constants, (set_aside or {}).get(sample.id))
        for sample, settings in zip(request.samples, request.settings, strict=True)
    ]
    settings = request.settings[0]  # those of the whole fit are the same in each
    constants = value_of(settings, "constants", CONSTANT_CHOICES[0])
    if any(model.free for model in models):  # a reference curve varies nothing at all
        models = [with_uncertainties(model, constants) for model in models]
    shared = tuple(declared_name(name) for name in value_of(settings, "shared", ()))
    if len({model.sample.id for model in models}) < len(models):
        raise InputError(f"{models[0].sample.label}: a joint fit lists this sample twice. Keep one.")
    for name in shared:
        _check_can_be_shared(name, models, settings["shared"].place())

    outliers = value_of(settings, "outliers", OUTLIERS[0])
    task = FitTask(
        request.label,
        request,
        models=(),
        rows=(),
        intervals=value_of(settings, "intervals", INTERVALS[0]),
        seed=value_of(settings, "seed", 0),
        constants=constants,
        outliers=outliers,
        shared=shared,
    ).with_models(models)
    notes = [task.about(model, warning) for model in models for warning in _warnings_on_data(model)]
    notes += [*request.notes, *_check_frame_of_several_plugs(task)]
    notes += [note for model in models for note in model.notes]
    return replace(task, notes=tuple(notes))


def set_up_again(task: FitTask, set_aside: Mapping[str, SetAside], request: FitRequest | None = None) -> FitTask:
    """From its own request, or from a changed one. Its models need not be known here, as a plug-in's are not."""
    with also_known(task.declarations):
        return make_task(replace(request or task.request, label=task.label), set_aside)


def _check_can_be_shared(name: str, models: Sequence[RockModel], place: str) -> None:
    if len(models) == 1:
        raise InputError(f"{place}: only a joint fit shares parameters. List its samples under 'samples:'.")
    if any(name in model.with_prior for model in models):
        if any(model.free.get(name) != models[0].free.get(name) for model in models):
            raise InputError(f"{place}: {name} can be shared only if every sample states it alike, with the same ±.")
        return
    owners = [model for model in models if name in model.parameters]
    if not owners:
        valid = dict.fromkeys(parameter for model in models for parameter in model.parameters)
        raise InputError(f"{place}: {unknown('parameter', name, valid)}")

    all_fit_it = all(name in model.free for model in owners)
    all_fix_it_alike = all(name in model.fixed and model.fixed[name] == owners[0].fixed.get(name) for model in owners)
    if len(owners) < 2 or not (all_fit_it or all_fix_it_alike):
        raise InputError(
            f"{place}: {name} can be shared only if two or more of the samples fit it, "
            "or fix it alike. Check their model, frame and parameters."
        )
    if all_fit_it and max(model.free[name].low for model in owners) >= min(model.free[name].high for model in owners):
        raise InputError(
            f"{place}: the samples' ranges of {name} do not overlap. Give it a min and max under 'parameters:'."
        )


def _check_frame_of_several_plugs(task: FitTask) -> Iterator[Note]:
    """A spec that names a whole file may take in more than was meant."""
    plugs = {model.sample.plug_id for model in task.models if model.sample.plug_id}
    if len(plugs) > 1 and task.shares_frame:
        yield Note(
            "frame-of-several-plugs",
            f"One frame is fitted to series that seem to be of {len(plugs)} different plugs. To fit one plug's, name "
            "them by their ids under 'samples:', or by the beginning that their ids share.",
        )


def _warnings_on_data(model: RockModel) -> Iterator[Note]:
    """What reading turned up that may change this fit's answer."""
    rows = np.flatnonzero(model.included).tolist()
    for note in model.sample.notes_found:
        is_harmless = any(part.issuperset(rows) for part in model.sample.harmless.get(note, ()))
        is_followed = note.kind == "pressures-as-one" and model.frame.follows_pressure
        if note.is_on_data and not is_harmless and not is_followed:
            yield note
