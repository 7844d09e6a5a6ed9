"""From a run's targets to the fits that they ask for. Every input is read and checked before anything is fitted."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, unknown
from ...models.plugins import find_frame, find_model, is_from_file, load_entry_points, plugins_loaded
from ...models.register import Declared, register
from ...reading.loading import Loaded, SampleSource, read_samples
from ...reading.spec import FitRequest, check_missing_series, is_spec, read_spec, refuse_study
from ...reading.targets import find_target, numbered
from ...reading.yaml.document import Document, load_document
from ...reading.yaml.settings import Given, Settings, merged, parameters_in
from ...results.storage import holds_results, read_results
from ...sample.sample import Sample
from .every_model import with_every_model
from .parameters import accepts, parameter_names
from .questions import questions_for
from .sample_names import SampleNames
from .saved_requests import saved_requests, set_like
from .task import FitTask, make_task


@dataclass
class RunPlan:
    """All the fits of one run, and what there is to say before they start."""

    name: str = ""
    tasks: list[FitTask] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    left_out: dict[str, list[str]] = field(default_factory=dict)  # by sample: the models it lacks the inputs for
    refused: list[tuple[str, str]] = field(default_factory=list)  # each bad file or series, and its message
    inputs: set[Path] = field(default_factory=set)  # which no output may overwrite
    labels: dict[tuple[str, int], set[str]] = field(default_factory=dict)  # taken, by first sample and count of samples
    known: Declared = field(default_factory=dict)  # every model and frame, any of which a question may name

    @property
    def declarations(self) -> Declared:
        """The models and frames that it takes from plug-in files."""
        return {key: one for task in self.tasks for key, one in task.declarations.items() if is_from_file(one)}


class _File(NamedTuple):
    """A spec, a sample file or saved results, yet to be read."""

    path: Path
    series_id: str | None = None  # if only some of its series are meant


_Source = _File | Loaded | Document  # the last is a spec from Python


def make_plan(targets: Iterable[SampleSource], overrides: Settings) -> RunPlan:
    """Plan a run. `overrides` hold for every fit.

    A bad file or series is set aside so that the others can run. If nothing can, InputError has all their messages.
    """
    plan = RunPlan(notes=list(load_entry_points()), known=dict(register()))
    _check_overrides(overrides)
    samples = SampleNames(overrides)
    for source in _sources(targets, plan):
        name = _name_of(source)
        try:
            requests = _requests_of(source, overrides, samples, plan)
        except InputError as error:
            plan.refused.append((name, str(error)))
        else:
            _add_tasks(requests, overrides, name, plan)
    if not plan.tasks:
        raise InputError("\n".join(dict.fromkeys(message for _, message in plan.refused)))
    _check_some_model_has(parameters_in(overrides), plan.tasks, "none of the models being fitted")

    for task in plan.tasks:
        for model in task.models:
            plan.inputs |= model.sample.checksums.keys()
    plan.tasks = mark_comparable(plan.tasks)
    return plan


def _name_of(source: _Source) -> str:
    if isinstance(source, _File):
        return source.path.stem
    return source.label if isinstance(source, Document) else source.samples[0].id


def _check_overrides(overrides: Settings) -> None:
    """A fault in these would otherwise be reported once for every file."""
    if "model" in overrides:
        find_model(overrides["model"].value, overrides["model"].place())
    if "frame" in overrides:
        find_frame(overrides["frame"].value, overrides["frame"].place())
    for name, given in parameters_in(overrides).items():
        if name not in parameter_names():
            raise InputError(f"{given.place()}: {unknown('parameter', name, parameter_names())}")


def _sources(targets: Iterable[SampleSource], plan: RunPlan) -> list[_Source]:
    """The files and samples that the targets stand for, each once. The first target names the run."""
    sources: dict[object, _Source] = {}
    for target in targets:
        if isinstance(target, Sample):
            name = target.id
            sources[target] = Loaded([target], [])
        elif isinstance(target, Mapping) and is_spec(Document(target, "spec")):
            name = "spec"
            sources[object()] = Document(target, name)
        elif isinstance(target, Mapping):
            name = "sample"
            sources[object()] = read_samples(Document(target, name))
        else:
            name, files, note, series_id = find_target(target)
            sources |= {(file.resolve(), series_id): _File(file, series_id) for file in files}
            if len(files) == 1 and holds_results(files[0]):  # so that the outputs leave it as it is
                name = f"{name.removesuffix('.results')}-refit"
            if note:
                plan.notes.append(note)
        plan.name = plan.name or name
    if not sources:
        raise InputError("Nothing to fit. Name a spec, a sample, a folder or a bundled name such as 'thesis'.")
    return list(sources.values())


def _requests_of(source: _Source, overrides: Settings, samples: SampleNames, plan: RunPlan) -> list[FitRequest]:
    """A spec asks for its own fits, and a bare sample for one with every model."""
    if isinstance(source, Loaded):
        return _bare_requests(source, overrides, samples, plan)
    if isinstance(source, Document):
        return _spec_requests(source, overrides, samples, plan)
    plan.inputs.add(source.path.resolve())
    if holds_results(source.path):
        return _saved_requests(source.path, overrides, samples, plan)
    document = load_document(source.path)
    try:
        refuse_study(document)
        if not is_spec(document):
            return _bare_requests(read_samples(document, source.series_id), overrides, samples, plan)
        return _spec_requests(document, overrides, samples, plan)
    finally:
        plan.inputs |= document.findings.checksums.keys()  # its table too, even if that was refused


def _spec_requests(document: Document, overrides: Settings, samples: SampleNames, plan: RunPlan) -> list[FitRequest]:
    requests, refused = read_spec(document, all_are_joint="shared" in overrides)
    plan.refused += refused
    return samples.in_requests(requests)


def _saved_requests(path: Path, overrides: Settings, samples: SampleNames, plan: RunPlan) -> list[FitRequest]:
    """A sample that had every model gets every model again, which a constant that is set may make more."""
    run = read_results(path)
    if not run.fits:
        raise InputError(f"{path}: these results hold no fit. Fit the sample's own file.")
    saved = saved_requests(run.samples, run.fits, str(path), overrides)
    requests = samples.in_requests(saved)
    bare: dict[tuple[Sample, ...], list[FitRequest]] = {}  # by the samples as they were saved
    for request, as_saved in zip(requests, saved, strict=True):
        if request.is_bare:
            bare.setdefault(as_saved.samples, []).append(request)
    for before, (first, *others) in bare.items():
        if not others:
            continue
        possible = _with_every_model(first.samples, overrides, plan)  # which also notes those that are left out
        if "values" in overrides:
            possible_before = {request.label for request in with_every_model(before, overrides)[0]}
            requests += [set_like(request, first) for request in possible if request.label not in possible_before]
    return requests


def _bare_requests(loaded: Loaded, overrides: Settings, samples: SampleNames, plan: RunPlan) -> list[FitRequest]:
    """The series of one file are fitted one by one, or jointly if the run says what they share."""
    plan.refused += loaded.refused
    named = tuple(samples.as_target(sample) for sample in loaded.samples)
    if "shared" in overrides:
        notes = tuple(check_missing_series(loaded.refused))
        return [replace(request, notes=notes) for request in _with_every_model(named, overrides, plan)]
    return [request for sample in named for request in _with_every_model((sample,), overrides, plan)]


def _with_every_model(samples: tuple[Sample, ...], overrides: Settings, plan: RunPlan) -> list[FitRequest]:
    if "model" in overrides:
        return [FitRequest(find_model(overrides["model"].value, "").name, samples, ({},) * len(samples), is_bare=True)]
    requests, left_out = with_every_model(samples, overrides)
    for sample_id, notes in left_out.items():
        plan.left_out.setdefault(sample_id, []).extend(notes)
    return [replace(request, is_bare=True) for request in requests]


def _add_tasks(requests: Sequence[FitRequest], overrides: Settings, source: str, plan: RunPlan) -> None:
    """Add one file's tasks. A series whose fits cannot be set up is refused alone."""
    by_samples: dict[tuple[str, ...], list[FitRequest]] = {}
    for request in requests:
        by_samples.setdefault(tuple(sample.id for sample in request.samples), []).append(request)
    refused = []
    for ids, its_requests in by_samples.items():
        try:
            plan.tasks += _with_free_labels(_tasks(its_requests, overrides, plan.notes), source, plan.labels)
        except InputError as error:
            refused.append((" + ".join(ids), str(error)))
    if len(refused) == len(by_samples):  # then the fault is the file's
        refused = [(source, "\n".join(dict.fromkeys(message for _, message in refused)))]
    plan.refused += refused


def _tasks(requests: Sequence[FitRequest], overrides: Settings, notes: list[str]) -> list[FitTask]:
    """Raises InputError with the faults of all these fits. What there is to say besides joins `notes`."""
    tasks, problems = [], []
    for request in requests:
        overridden = tuple(merged(settings, overrides) for settings in request.settings)
        try:
            tasks.append(make_task(replace(request, settings=overridden)))
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join(dict.fromkeys(problems)))
    if "model" not in overrides:  # or the spec's parameters were written for other models
        for request in requests:
            for settings in request.settings:
                _check_some_model_has(parameters_in(settings), tasks, "none of this spec's models")
    questions = questions_for(tasks, with_standard=False)  # which are set up again once the fits are ranked
    if questions.refusals:
        raise InputError("\n".join(questions.refusals))
    notes += [f"Not repeated: {reason}" for reason in dict.fromkeys(questions.dropped)]
    return tasks


def _check_some_model_has(parameters: Mapping[str, Given], tasks: Sequence[FitTask], none_of: str) -> None:
    for name, given in parameters.items():
        if not any(accepts(model.parameters, name) for task in tasks for model in task.models):
            raise InputError(f"{given.place()}: {none_of} has {name}. Remove it.")


def _with_free_labels(tasks: Sequence[FitTask], source: str, labels: dict[tuple[str, int], set[str]]) -> list[FitTask]:
    """A label that an earlier fit of the same sample has gets the name of its file added."""
    taken = labels.setdefault((tasks[0].models[0].sample.id, len(tasks[0].models)), set())
    relabelled = []
    for task in tasks:
        if task.label.casefold() in taken:
            task = replace(task, label=numbered(f"{task.label} ({source})", taken))
        relabelled.append(task)
    taken.update(task.label.casefold() for task in relabelled)
    return relabelled


def mark_comparable(tasks: Sequence[FitTask]) -> list[FitTask]:
    """Fits can be compared if they vary something, and are fitted to the same values of the same samples."""
    entrants = Counter(task.comparison for task in tasks if task.free)
    return [replace(task, is_compared=bool(task.free) and entrants[task.comparison] > 1) for task in tasks]


def plan_run(
    targets: Iterable[SampleSource], plugins: Sequence[Path], read_overrides: Callable[[], Settings]
) -> RunPlan:
    """Read and check all that a run needs. `read_overrides` is called once the plug-ins' parameters are known."""
    with plugins_loaded(plugins) as notes:
        plan = make_plan(targets, read_overrides())
    plan.notes += notes
    return plan
