"""A model as a hand sets it: with a slider for every parameter, and a lock on those that a fit must leave alone."""

import contextlib
import functools
import json
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...analysis.recording import fit_record
from ...analysis.run import execute
from ...analysis.setup.every_model import with_every_model
from ...analysis.setup.one_sample import set_up, usual_range
from ...analysis.setup.plan import RunPlan, mark_comparable
from ...analysis.setup.task import FitTask, make_task
from ...analysis.solve.as_problem import solve
from ...errors import InputError
from ...models.rock_model import RockModel
from ...reading.spec import FitRequest
from ...reading.yaml.settings import TRANSITIONS, Settings, parameters_in, read_settings
from ...results.declared import described
from ...results.ranking import ranked
from ...results.records import FitRecord, ParameterRecord
from ...sample.sample import Sample
from .slider import Slider
from .work import Bounds, Fitted, Keywords, Request, Values

Progress = Callable[[float, int], None]  # is told how many fits are done, of how many

FITTED = "fit"  # the label of a lone fit, in the spec and the report
OF_THE_SEARCH = ("constants", "outliers", "intervals", "seed")  # the settings that a curve by hand has no use for
_LABEL = "manual"
_PLACE = re.compile(rf"^{_LABEL}, [\w.]+: ", re.M)
_MOST_KEPT = 32  # models and curves, so that a slider's step sets nothing up again


@dataclass(frozen=True)
class ManualModel:
    """What a request comes to for one model."""

    sample: Sample
    settings: Keywords  # all but the parameters
    locks: Values  # the user's
    held: Values  # by the model, as 'wet-frame' holds the connected fraction at 1
    freed: Mapping[str, Bounds]
    model: RockModel = field(repr=False)  # with every choice made, and nothing locked
    sliders: Mapping[str, Slider] = field(repr=False)

    @property
    def fixed(self) -> dict[str, float]:
        """The values of the sliders that a fit leaves alone."""
        return {name: value for name, value in {**self.held, **self.locks}.items() if name in self.sliders}

    def at(self, values: Values) -> dict[str, float]:
        """One for each slider. Those that are lacking are its start."""
        return {name: self.held.get(name, values.get(name, slider.start)) for name, slider in self.sliders.items()}

    def hand_keywords(self, values: Values) -> Keywords:
        """Those of a reference curve."""
        parameters = {name: self.sliders[name].in_spec(value) for name, value in self.at(values).items()}
        return self._choices() | {"parameters": parameters}

    def fit_keywords(self) -> Keywords:
        """Those of a fit of whatever is not locked. It searches globally, so the other values play no part."""
        parameters: dict[str, Any] = {}
        for name, slider in self.sliders.items():
            if name in self.fixed:
                parameters[name] = slider.in_spec(self.fixed[name])
            elif name in self.freed:
                bounds = {key: slider.in_spec(end) for key, end in self.freed[name].items()}
                parameters[name] = bounds or {"vary": True}
        keywords = self._choices() | {key: self.settings[key] for key in OF_THE_SEARCH if key in self.settings}
        return keywords | ({"parameters": parameters} if parameters else {})

    def _choices(self) -> Keywords:
        """Defaults are written out too, since naming a parameter may change them."""
        model = self.model
        is_frame_alone = any(note.kind == "frame-alone" for note in model.notes)  # which naming a model would end
        choices: Keywords = {} if is_frame_alone else {"model": model.declared.name}
        if model.declared.biot:
            choices |= {"theory": model.theory, "solid": model.solid}
        choices["frame"] = model.frame.name
        if model.transition != TRANSITIONS[0]:
            choices["transition"] = model.transition
        choices["observables"] = list(model.observables)
        if model.excluded_rows:
            choices["exclude"] = model.excluded_rows
        return choices


def manual_model(sample: Sample, request: Request, model: Keywords) -> ManualModel:
    """The user's settings and locks win over the model's own. Raises InputError if the sample does not allow them."""
    presets = model.get("parameters", {})
    settings = {key: value for key, value in model.items() if key != "parameters"} | request.settings
    freed: dict[str, Bounds] = {name: {} for name, value in presets.items() if value is None} | dict(request.freed)
    named = (request.locks.keys() | presets.keys()) - {"kappa"}  # κ always is varied, if it may be
    varied = {name: dict(freed.get(name, {})) for name in sorted(named | freed.keys())}
    rock_model, sliders = _with_sliders(sample, json.dumps(settings | {"parameters": varied}))

    held = {name: slider.parameter.fixed for name, slider in sliders.items()} | presets
    held = {name: value for name, value in held.items() if value is not None and name not in {*freed, *request.locks}}
    return ManualModel(sample, settings, request.locks, held, freed, rock_model, sliders)


@functools.lru_cache(maxsize=_MOST_KEPT)
def _with_sliders(sample: Sample, keywords: str) -> tuple[RockModel, dict[str, Slider]]:
    """The locked parameters are set up as varied, to learn their ranges whatever their values."""
    model = set_up_model(sample, json.loads(keywords))
    sliders = {}
    for name, parameter in model.parameters.items():
        record = described(ParameterRecord(value=0, interval=None, status=None, unit=parameter.unit), name, model)
        if name in model.free:
            sliders[name] = Slider(parameter, model.free[name], record)
        elif parameter.fixed is not None:
            sliders[name] = Slider(parameter, usual_range(name, model), record)
    return model, sliders


def set_up_model(sample: Sample, keywords: Keywords) -> RockModel:
    """It need not have every parameter that they name. Raises InputError."""
    with _without_places():
        return set_up(sample, read_settings(keywords, _LABEL, general=True), {})


class Asked(NamedTuple):
    """The fits that a request comes to."""

    models: dict[str, Keywords]  # by label
    tasks: list[FitTask]
    notes: list[str]  # on each model that is left out


def models_asked_for(sample: Sample, request: Request) -> Asked:
    """The one, or those that `labfit fit` gives a bare sample. Raises InputError if the one cannot be set up."""

    def task(label: str, model: Keywords) -> FitTask:
        keywords = manual_model(sample, request, model).fit_keywords()
        return _task(sample, label, keywords, is_bare=request.model is None)

    if request.model is not None:
        return Asked({FITTED: request.model}, [task(FITTED, request.model)], [])
    parameters = {name: dict(bounds) for name, bounds in request.freed.items()} | dict(request.locks)
    overrides = read_settings(request.settings | {"parameters": parameters}, _LABEL, general=True)
    candidates, left_out = with_every_model((sample,), overrides)
    asked = Asked({}, [], list(left_out.get(sample.id, [])))
    for candidate in candidates:
        model = _as_model(candidate.settings[0])
        try:
            asked.tasks.append(task(candidate.label, model))
        except InputError as error:
            asked.notes.append(f"The model '{candidate.label}' is left out: {error}")
        else:
            asked.models[candidate.label] = model
    return asked


def _as_model(settings: Settings) -> Keywords:
    """Under "parameters" it has the value of each that it holds, and None for each that it frees."""
    model = {key: given.value for key, given in settings.items() if key != "parameters"}
    presets = {
        name: None if one.value.vary else float(one.value.value) for name, one in parameters_in(settings).items()
    }
    return model | ({"parameters": presets} if presets else {})


def fits_asked_for(sample: Sample, request: Request, models: Mapping[str, Keywords]) -> dict[str, Keywords]:
    """What a spec has under `fits:` for these."""
    return {label: manual_model(sample, request, model).fit_keywords() for label, model in models.items()}


def run_fits(sample: Sample, request: Request, progress: Progress) -> Fitted:
    """Run what that spec would. Raises InputError if there is no model to fit."""
    models, tasks, notes = models_asked_for(sample, request)
    if not models:
        raise InputError("\n".join(notes))
    return Fitted(request, models, execute(RunPlan(sample.id, mark_comparable(tasks), notes), progress=progress))


def _task(sample: Sample, label: str, keywords: Keywords, *, is_bare: bool = False) -> FitTask:
    """One fit, as a spec with these keywords would ask for it. Raises InputError."""
    with _without_places():
        return make_task(FitRequest(label, (sample,), (read_settings(keywords, _LABEL),), is_bare=is_bare))


def hand_fit(manual: ManualModel, values: Values, label: str) -> FitRecord:
    """The curves and the misfit, as the reference curve of a spec has them. Raises InputError or FitError."""
    return _reference(manual.sample, label, json.dumps(manual.hand_keywords(values)))


@functools.lru_cache(maxsize=2)
def _reference(sample: Sample, label: str, keywords: str) -> FitRecord:
    task = _task(sample, label, json.loads(keywords))
    return ranked([fit_record(task, solve(task))])[0]


@contextlib.contextmanager
def _without_places() -> Iterator[None]:
    """A manual model's settings stand in no file, so a message on one has no place to point to."""
    try:
        yield
    except InputError as error:
        raise InputError(_PLACE.sub("", str(error))) from None
