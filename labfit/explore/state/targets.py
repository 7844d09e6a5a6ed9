"""From a target or the bundled samples to datasets with the work that their specs say."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...analysis.setup.one_sample import set_up
from ...analysis.setup.parameters import declared_name
from ...errors import InputError
from ...files import read_bytes
from ...models.plugins import load_entry_points
from ...models.rock_model import RockModel
from ...quantities.notes import Findings
from ...reading import bundled
from ...reading.cells.sources import TABLE_SIZE_LIMIT
from ...reading.loading import read_samples
from ...reading.spec import FitRequest, is_spec, read_spec, refuse_study
from ...reading.targets import TABLE_SUFFIXES, find_target
from ...reading.yaml.document import load_document
from ...reading.yaml.settings import Settings, parameters_in, value_of
from ...sample.sample import Sample
from .archive import is_archive, reopened, reopened_beside
from .dataset import Dataset
from .desk import Desk
from .draft import Draft, Upload, draft_of, tables_in
from .draft_reading import read_draft
from .manual_model import OF_THE_SEARCH
from .portable import portable_copy
from .work import Work, row_of

_SETTINGS = ("theory", "solid", "frame", "transition", "observables", *OF_THE_SEARCH)


class Opened(NamedTuple):
    """The datasets of one target, each after its title."""

    found: list[tuple[str, Dataset]]
    notes: list[str]  # such as why one of its series is lacking


def bundled_desk() -> Desk:
    """The thesis's samples at their hand fits, and then the made-up ones."""
    paths = [_with_hand_fit(path) for path in (bundled.samples() | bundled.workbook_samples()).values()]
    datasets = dict(found for path in paths for found in _of_file(path, None).found)
    return Desk(datasets, frozenset(datasets), next(iter(datasets)))


def open_target(typed: str) -> Opened:
    """A table, a ZIP of the page's, or whatever `labfit fit` takes. Raises InputError if nothing can be opened."""
    path = Path(typed)
    if path.suffix.lower() in (*TABLE_SUFFIXES, ".txt", ".dat", ".zip"):
        upload = Upload(path.name, read_bytes(path, TABLE_SIZE_LIMIT, Findings()), 0)
        if is_archive(upload):
            return Opened([(path.name, reopened(upload))], [])
        draft = draft_of(tables_in([upload]))
        read_draft(draft)  # which refuses what is no table
        return Opened([(next(iter(draft.tables)), Dataset(draft))], [])

    target = find_target(typed)
    opened = Opened([], [*load_entry_points(), *filter(None, [target.note])])
    problems = []
    for path in target.files:
        try:
            found, refused = _as_it_was_left(path) or _of_file(_with_hand_fit(path), target.series_id)
        except InputError as error:
            found, refused = [], [str(error)]
        opened.found.extend(found)
        problems += refused
    if not opened.found:
        raise InputError("\n".join(dict.fromkeys(problems)))
    opened.notes.extend(problems)
    return opened


def with_target(desk: Desk, found: Sequence[tuple[str, Dataset]]) -> tuple[Desk, list[str]]:
    """With the first of these shown; and the titles that they have got."""
    titles = []
    for title, dataset in found:
        if title in desk.bundled and desk.datasets[title] == dataset:
            desk = replace(desk, title=title)
        else:
            desk = desk.with_new(title, dataset)
        titles.append(desk.title)
    return replace(desk, title=titles[0]), titles


def with_changed_files(dataset: Dataset, before: Dataset, now: Dataset) -> Dataset:
    """The user's work on a target that was read as `before`, and is read again. What its files now say anew wins."""
    source = dataset.source if now.source == before.source else now.source
    if isinstance(dataset.source, Draft) and isinstance(now.source, Draft) and now.source != before.source:
        source = dataset.source.with_tables(now.source.tables)
    said_anew = {key: work for key, work in now.work.items() if work != before.work.get(key)}
    return replace(dataset, source=source, work={**dataset.work, **said_anew})


def _as_it_was_left(spec: Path) -> Opened | None:
    """If the files have been edited since, they are what counts."""
    try:
        dataset = reopened_beside(spec)
    except InputError as error:
        opened = _of_file(spec, None)
        return opened._replace(notes=[*opened.notes, f"The spec opens without the page's fits: {error}."])
    return None if dataset is None else Opened([(spec.name, dataset)], [])


def _with_hand_fit(path: Path) -> Path:
    """For a sample of the thesis, the spec that has its hand fit."""
    if path == bundled.samples().get(path.stem):
        return bundled.specs().get(f"thesis/{path.stem}", path)
    return path


def _of_file(path: Path, series_id: str | None) -> Opened:
    document = load_document(path)
    refuse_study(document)
    if is_spec(document):
        requests, refused = read_spec(document)
    else:
        samples, refused = read_samples(document, series_id)
        requests = [FitRequest("", (sample,), ({},)) for sample in samples]

    fits: dict[Sample, dict[str, Settings]] = {}  # by sample and label
    for request in requests:
        for sample, settings in zip(request.samples, request.settings, strict=True):
            fits.setdefault(sample, {})[request.label] = settings
    notes = ["The spec fits this sample jointly with others. Here it is fitted alone."]
    notes = notes if any(len(request.samples) > 1 for request in requests) else []

    datasets: dict[Path, tuple[str, Dataset]] = {}
    problems = [message for _, message in refused]
    for sample, its_fits in fits.items():
        file = next(iter(sample.checksums))  # the sample file is read before its table
        title = sample.name.removesuffix(", ".join(["", *sample.series]))
        # It is read from a copy of its files, which a later change to those cannot reach.
        dataset = datasets[file][1] if file in datasets else Dataset(portable_copy(file))
        copy = next(one.sample for one in dataset.every_series if one.sample and one.sample.series == sample.series)
        try:
            work = _work_in(copy, its_fits, notes)
        except InputError as error:
            problems.append(str(error))
            continue
        works = {**dataset.work, copy.id: work} if work != Work() else dataset.work
        datasets[file] = title, replace(dataset, work=works, chosen=dataset.chosen or copy.id)
    return Opened(list(datasets.values()), problems)


def _work_in(sample: Sample, fits: Mapping[str, Settings], notes: Sequence[str]) -> Work:
    """The values of the first reference curve, and the locks and bounds of the first fit that goes with it."""
    models = {label: set_up(sample, settings, {}) for label, settings in fits.items()}
    reference = next((label for label, model in models.items() if not model.free), None)
    varied = [label for label, model in models.items() if model.free]
    if reference is not None:
        varied = [label for label in varied if _choices(models[label]) == _choices(models[reference])]
    label = varied[0] if varied else str(reference)
    model, settings = models[label], fits[label]
    if fits.keys() - {label, reference}:
        notes = [*notes, f"Of the spec's {len(fits)} fits, this began with '{reference or label}'."]

    given = {declared_name(name): entry.value for name, entry in parameters_in(settings).items()}
    locks = {name: model.fixed[name] for name in given if name in model.fixed}
    if model.theory == "gassmann":  # which has fixed it
        locks.pop("kappa", None)
    freed, starts = {}, {}
    for name in (name for name in given if name in model.free):
        ends = {"min": model.free[name].low, "max": model.free[name].high}
        freed[name] = {key: end for key, end in ends.items() if getattr(given[name], key) is not None}
        if given[name].value is not None and (start := model.free[name].start) is not None:
            starts[name] = start
    of_reference = {} if reference is None else _written_values(models[reference], fits[reference])
    return Work(
        model={"model": model.declared.name} if "model" in settings else {},
        settings={key: value_of(settings, key) for key in _SETTINGS if key in settings},
        left_out=tuple(row_of(sample, number) for number in model.excluded_rows),
        locks=locks,
        freed=freed,
        hand=locks | starts | of_reference,
        notes=tuple(notes),
    )


def _written_values(model: RockModel, settings: Settings) -> dict[str, float]:
    written = {declared_name(name) for name in parameters_in(settings)}
    return {name: value for name, value in model.fixed.items() if name in written}


def _choices(model: RockModel) -> tuple[object, ...]:
    return model.declared.name, model.theory, model.solid, model.frame.name, model.transition, model.excluded_rows
