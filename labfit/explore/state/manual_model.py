"""A model set by hand: its settings, a value for every parameter, and which of those a fit must leave alone."""

import contextlib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...analysis.recording import fit_record
from ...analysis.run import execute
from ...analysis.setup.every_model import with_every_model
from ...analysis.setup.one_sample import set_up, usual_range
from ...analysis.setup.parameters import declared_name
from ...analysis.setup.plan import RunPlan, mark_comparable
from ...analysis.setup.task import FitTask, make_task
from ...analysis.solve.as_problem import solve
from ...errors import InputError
from ...models.declaration import ordered_pairs
from ...models.rock_model import RockModel
from ...reading.spec import FitRequest
from ...reading.yaml.settings import TRANSITIONS, Given, Settings, parameters_in, read_settings, value_of
from ...results.declared import described
from ...results.ranking import ranked
from ...results.records import FitRecord, ParameterRecord, RunRecord
from ...sample.sample import Sample
from .slider import Slider

Keywords = dict[str, Any]  # the settings of one fit, as a spec and `labfit.fit` take them
Bounds = Mapping[str, float]  # "min", "max", both or neither, in SI

_OF_THE_SEARCH = ("constants", "outliers", "intervals", "seed")  # the settings that a curve by hand has no use for
_LABEL = "manual"
_PLACE = re.compile(rf"^{_LABEL}, [\w.]+: ", re.M)
Progress = Callable[[float, int], None]  # is told how many fits are done, of how many


@dataclass(frozen=True)
class ManualModel:
    """Each `with_` method gives a changed copy, or raises InputError if the sample does not allow the change."""

    sample: Sample
    settings: Mapping[str, Any]  # all but the parameters
    values: Mapping[str, float]  # in SI. Those of an earlier model are kept, in case it comes back
    locked: frozenset[str]  # by the user, for whichever model has them
    freed: Mapping[str, Bounds]  # those that have bounds of the user's, or that their model would otherwise hold
    model: RockModel = field(repr=False)  # with every choice made, and nothing locked
    sliders: Mapping[str, Slider] = field(repr=False)

    def is_locked(self, name: str) -> bool:
        is_held_by_model = self.sliders[name].parameter.fixed is not None and name not in self.freed
        return name in self.locked or is_held_by_model

    def with_value(self, name: str, value: float) -> "ManualModel":
        """Where the zone's two ends would cross, the other is pushed along; if it is locked, this one stops at it."""
        values = {**self.values, name: value}
        for lower, upper in ordered_pairs(self.model.parameters):
            if name in (lower, upper) and upper in self.sliders and values[lower] > values[upper]:
                other = lower if name == upper else upper
                if self.is_locked(other):
                    values[name] = values[other]
                else:
                    values[other] = values[name]
        return replace(self, values=values)

    def with_lock(self, name: str, is_locked: bool) -> "ManualModel":
        if is_locked:
            return _manual(self.sample, self.settings, self.values, self.locked | {name}, self.freed)
        freed = dict(self.freed)
        if self.sliders[name].parameter.fixed is not None:
            freed.setdefault(name, {})
        return _manual(self.sample, self.settings, self.values, self.locked - {name}, freed)

    def with_settings(self, **changes: Any) -> "ManualModel":
        """A new frame drops the locks and bounds of the old one's parameters, which would overrule it."""
        locked, freed = self.locked, self.freed
        if "frame" in changes:
            locked = locked.difference(self.model.frame.parameters)
            freed = {name: bounds for name, bounds in freed.items() if name not in self.model.frame.parameters}
        changed = _manual(self.sample, {**self.settings, **changes}, self.values, locked, freed)
        if changed.model.declared is self.model.declared:
            return changed
        values = dict(changed.values)
        for name, slider in changed.sliders.items():
            if changed.is_locked(name) and name not in locked:  # the new model holds it, at a value of its own
                values[name] = slider.start
        return replace(changed, values=values)

    def with_sample(self, sample: Sample) -> "ManualModel":
        """For a corrected sample. The rows that were left out stay out, unless rows have come or gone."""
        settings = dict(self.settings)
        if len(sample.sw) != len(self.sample.sw):
            settings["exclude"] = []
        return _manual(sample, settings, self.values, self.locked, self.freed)

    def at_optimum(self, fit: FitRecord) -> "ManualModel":
        return replace(self, values={**self.values, **{name: fit.parameters[name].value for name in self.sliders}})

    def hand_keywords(self) -> Keywords:
        """Those of a reference curve at these values."""
        parameters = {name: slider.in_spec(self.values[name]) for name, slider in self.sliders.items()}
        return self._choices() | {"parameters": parameters}

    def fit_keywords(self) -> Keywords:
        """Those of a fit of whatever is not locked. It searches globally, so the other values play no part."""
        parameters: dict[str, Any] = {}
        for name, slider in self.sliders.items():
            if self.is_locked(name):
                parameters[name] = slider.in_spec(self.values[name])
            elif name in self.freed:
                parameters[name] = _varied(self.freed[name], slider)
        keywords = self._choices() | {key: self.settings[key] for key in _OF_THE_SEARCH if key in self.settings}
        if parameters:
            keywords["parameters"] = parameters
        return keywords

    def under_every_model(self) -> tuple[dict[str, "ManualModel"], list[str]]:
        """The same under every model that a bare sample is fitted with, by label; and a note on each that cannot be."""
        for_all = {key: value for key, value in self.settings.items() if key != "model"}
        requests, left_out = with_every_model((self.sample,), read_settings(for_all, _LABEL))
        compared, notes = {}, left_out.get(self.sample.id, [])
        for request in requests:
            changes = {key: given.value for key, given in request.settings[0].items() if key not in for_all}
            changes.pop("parameters", None)
            try:
                other = self.with_settings(**changes)._with_presets(parameters_in(request.settings[0]))
                task_of(self.sample, request.label, other.fit_keywords())
            except InputError as error:
                notes.append(f"The model '{request.label}' is left out: {error}")
            else:
                compared[request.label] = other
        return compared, notes

    def _with_presets(self, presets: Mapping[str, Given]) -> "ManualModel":
        """The parameters that one of a bare sample's fits holds or frees, such as Gassmann's connected fraction."""
        if not presets:
            return self
        held = {name: given.value.value for name, given in presets.items() if not given.value.vary}
        freed: dict[str, Bounds] = {name: {} for name in presets.keys() - held.keys() - self.locked} | dict(self.freed)
        return _manual(self.sample, self.settings, {**self.values, **held}, self.locked | held.keys(), freed)

    def _choices(self) -> Keywords:
        """Defaults are written out too, since naming a parameter may change them."""
        model = self.model
        choices: Keywords = {"model": model.declared.name}
        if model.declared.biot:
            choices |= {"theory": model.theory, "solid": model.solid}
        choices["frame"] = model.frame.name
        if model.transition != TRANSITIONS[0]:
            choices["transition"] = model.transition
        choices["observables"] = list(model.observables)
        if model.excluded_rows:
            choices["exclude"] = model.excluded_rows
        return choices


def manual_model_of(model: RockModel, settings: Settings, values: Mapping[str, float]) -> ManualModel:
    """The manual model of a fit that `settings` have set up, at these values. Its fixed parameters are locked."""
    chosen: Keywords = {"model": model.declared.name, "frame": model.frame.name, "exclude": model.excluded_rows}
    if model.declared.biot:
        chosen["theory"] = model.theory
    for key in ("theory", "solid", "transition", "observables", *_OF_THE_SEARCH):
        if key in settings:
            chosen[key] = value_of(settings, key)

    given = {declared_name(name): entry.value for name, entry in parameters_in(settings).items()}
    locked = {name for name in model.fixed if name in given or model.parameters[name].fixed is None}
    if model.theory == "gassmann":  # which has fixed it
        locked.discard("kappa")
    freed = {}
    for name in given.keys() & model.free.keys():
        ends = {"min": model.free[name].low, "max": model.free[name].high}
        freed[name] = {key: end for key, end in ends.items() if getattr(given[name], key) is not None}
    starts = {name: model.free[name].start for name in freed if given[name].value is not None}
    known = {name: value for name, value in (starts | dict(values)).items() if value is not None}
    return _manual(model.sample, chosen, {name: model.fixed[name] for name in locked} | known, frozenset(locked), freed)


def task_of(sample: Sample, label: str, keywords: Keywords) -> FitTask:
    """One fit, as a spec with these keywords would ask for it. Raises InputError."""
    with _without_places():
        return make_task(FitRequest(label, (sample,), (read_settings(keywords, _LABEL),)))


def _manual(
    sample: Sample,
    settings: Mapping[str, Any],
    values: Mapping[str, float],
    locked: frozenset[str],
    freed: Mapping[str, Bounds],
) -> ManualModel:
    """The model is set up with the locked parameters varied, to learn their ranges whatever their values."""
    varied = {name: dict(freed.get(name, {})) for name in (*(locked - {"kappa"}), *freed)}  # κ always is, if it may be
    with _without_places():
        model = set_up(sample, read_settings({**settings, "parameters": varied}, _LABEL, general=True), {})
    sliders = {}
    for name, parameter in model.parameters.items():
        record = described(ParameterRecord(value=0, interval=None, status=None, unit=parameter.unit), name, model)
        if name in model.free:
            sliders[name] = Slider(parameter, model.free[name], record)
        elif parameter.fixed is not None:
            sliders[name] = Slider(parameter, usual_range(name, model), record)
    starts = {name: slider.start for name, slider in sliders.items()}
    return ManualModel(sample, settings, starts | dict(values), locked, freed, model, sliders)


def _varied(bounds: Bounds, slider: Slider) -> dict[str, Any]:
    if not bounds:
        return {"vary": True}
    return {key: slider.in_spec(end) for key, end in bounds.items()}


@contextlib.contextmanager
def _without_places() -> Iterator[None]:
    """A manual model's settings stand in no file, so a message on one has no place to point to."""
    try:
        yield
    except InputError as error:
        raise InputError(_PLACE.sub("", str(error))) from None


def run_fits(sample: Sample, fits: Mapping[str, Keywords], notes: Sequence[str], progress: Progress) -> RunRecord:
    """Run what a spec would that has these under `fits:`."""
    tasks = [task_of(sample, label, keywords) for label, keywords in fits.items()]
    return execute(RunPlan(sample.id, mark_comparable(tasks), list(notes)), progress=progress)


def hand_fit(manual: ManualModel, label: str) -> FitRecord:
    """A manual model's curves and misfit, as the reference curve of a spec has them. Raises InputError or FitError."""
    task = task_of(manual.sample, label, manual.hand_keywords())
    return ranked([fit_record(task, solve(task))])[0]
