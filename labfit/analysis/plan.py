"""From targets to the fits that they ask for."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown
from ..inputs.document import Document, load_document
from ..inputs.sample import Sample, fingerprint, load_sample, read_sample
from ..inputs.spec import Given, Request, Series, Settings, is_spec, read_settings, read_spec
from ..inputs.targets import find_target, numbered
from ..models.declaration import known_models
from ..models.plugins import load_entry_points
from .parameters import accepts, parameter_names
from .setup import find_model, lacking
from .task import Task, make_task


@dataclass
class Plan:
    name: str = ""
    tasks: list[Task] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    left_out: dict[str, list[str]] = field(default_factory=dict)  # by sample: the models it lacks the inputs for
    refused: list[tuple[str, str]] = field(default_factory=list)  # each bad file, and its message
    inputs: set[Path] = field(default_factory=set)


def make_plan(targets: Iterable[Any], settings: Mapping[str, Any], settings_label: str) -> Plan:
    """A bad file is set aside so that the others can run. If nothing can, InputError has all their messages."""
    plan = Plan(notes=list(load_entry_points()))
    overrides = read_settings(settings, settings_label)
    _check_overrides(*overrides)
    sources: list[Path | Sample] = []
    for target in targets:
        if isinstance(target, Sample | Mapping):
            sources.append(sample := load_sample(target))
            plan.name = plan.name or sample.id
        else:
            found = find_target(target)
            plan.name = plan.name or found.name
            plan.notes += filter(None, [found.note])
            sources += found.files
    if not sources:
        raise InputError("Nothing to fit. Name a spec, a sample, a folder or a bundled name such as 'thesis'.")

    samples = _Samples()
    for source in {s.resolve() if isinstance(s, Path) else s: s for s in sources}.values():
        name = source.stem if isinstance(source, Path) else source.id
        document = None
        try:
            document = load_document(source) if isinstance(source, Path) else None
            if document and "study" in document.data:
                raise InputError(f"{document.label}: this is a field study. Run it with `labfit field`.")
            if document and is_spec(document):
                requests = [
                    replace(r, series=tuple(replace(s, sample=samples.unique(s.sample)) for s in r.series))
                    for r in read_spec(document)
                ]
            else:
                sample = samples.as_target(read_sample(document) if document else load_sample(source))
                requests = _every_model(sample, overrides[0], plan)
            plan.tasks += _tasks(requests, overrides, name, plan.tasks)
        except InputError as error:
            plan.refused.append((name, str(error)))
        plan.inputs |= {source.resolve()} if isinstance(source, Path) else set()
        plan.inputs |= document.findings.checksums.keys() if document else set()
    if not plan.tasks:
        raise InputError("\n".join(dict.fromkeys(message for _, message in plan.refused)))
    for name, given in Series(plan.tasks[0].setups[0].sample).layered(*overrides).parameters.items():
        if not any(accepts(setup.model, name) for task in plan.tasks for setup in task.setups):
            raise InputError(f"{given.place()}: none of the models being fitted has {name}. Remove it.")

    plan.inputs |= {path for task in plan.tasks for setup in task.setups for path in setup.sample.checksums}
    rivals = Counter(_contest(task) for task in plan.tasks if task.axes)
    plan.tasks = [replace(task, ranked=bool(task.axes) and rivals[_contest(task)] > 1) for task in plan.tasks]
    return plan


def _contest(task: Task) -> tuple[str, ...]:
    return task.data_key, *sorted(setup.sample.id for setup in task.setups)


def _check_overrides(settings: Settings, document: Document) -> None:
    if settings.model:
        find_model(settings.model, document.place("model"))
    for name in (settings.parameters or {}).keys() - set(parameter_names()):
        raise InputError(f"{document.place('parameters', name)}: {unknown('parameter', name, parameter_names())}")


@dataclass
class _Samples:
    """One id and one name for each distinct sample, however many specs name it."""

    by_content: dict[str, Sample] = field(default_factory=dict)
    targets: set[str] = field(default_factory=set)  # the ids of those that are fitted with every model
    ids: set[str] = field(default_factory=set)
    names: set[str] = field(default_factory=set)

    def unique(self, sample: Sample) -> Sample:
        """The sample under its id, which it shares only with one that is equal in everything."""
        key = fingerprint(sample)
        if key not in self.by_content:
            self.by_content[key] = self._renamed(sample)
        return self.by_content[key]

    def as_target(self, sample: Sample) -> Sample:
        """One that is a target twice stands twice, or each of its fits would halve its own weight."""
        own = self.unique(sample)
        if own.id in self.targets:
            own = self._renamed(sample)
        self.targets.add(own.id)
        return own

    def _renamed(self, sample: Sample) -> Sample:
        own = numbered(sample.id, self.ids)
        name = sample.name
        if name == sample.id:
            name = own
        elif name in self.names:
            name = f"{name} ({own})"
        self.ids.add(own.casefold())
        self.names.add(name)
        return replace(sample, id=own, name=name)


def _every_model(sample: Sample, overrides: Settings, plan: Plan) -> list[Request]:
    requests = []
    for model in [find_model(overrides.model, "")] if overrides.model else known_models().values():
        if (missing := lacking(model, sample)) and not overrides.model:
            plan.left_out.setdefault(sample.id, []).append(f"The model '{model.name}' is left out: it needs {missing}.")
        else:
            choice = Given(model.name, Document({}, sample.label), ())
            requests.append(Request(model.name, (Series(sample, {"model": choice}),)))
    return requests


def _tasks(
    requests: Sequence[Request], overrides: tuple[Settings, Document], source: str, earlier: Sequence[Task]
) -> list[Task]:
    tasks, problems = [], []
    for request in requests:
        series = tuple(own.layered(*overrides, general=True, merge=True) for own in request.series)
        try:
            tasks.append(make_task(replace(request, series=series)))
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join(dict.fromkeys(problems)))
    for name, given in {
        n: g for request in requests for own in request.series for n, g in own.parameters.items()
    }.items():
        if not overrides[0].model and not any(accepts(setup.model, name) for task in tasks for setup in task.setups):
            raise InputError(f"{given.place()}: none of this spec's models has {name}. Remove it.")
    ids = [setup.sample.id for setup in tasks[0].setups]
    taken = {
        task.label.casefold() for task in earlier if task.setups[0].sample.id == ids[0] and len(task.setups) == len(ids)
    }
    return [
        replace(t, label=numbered(f"{t.label} ({source})", taken)) if t.label.casefold() in taken else t for t in tasks
    ]
