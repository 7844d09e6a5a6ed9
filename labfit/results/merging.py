"""Several runs as one."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from ..quantities.notes import Note, texts
from ..quantities.observables import OBSERVABLES
from ..reading.targets import numbered
from .ranking import identity, ranked
from .records import Failure, FitRecord, ParameterRecord, RunRecord, SampleRecord, fields_of_notes, format_for
from .reruns import reruns_among
from .wording import name_of

# What may differ between two records of one sample, in the form that pydantic's `exclude` takes.
_DESCRIPTIVE: dict[str, Any] = {
    **dict.fromkeys(["name", "source", "notes", "assumed", "readings", "warnings", "verdicts", "checksums"], True),
    **dict.fromkeys(["notes_found", "fluids", "fluid_state", "lines", "dry_errors"], True),
    **dict.fromkeys(["plug", "delay", "raw", "derived", "series", "plug_id"], True),  # how the values were come by
    **{material: {"name"} for material in ("mineral", "liquid", "gas")},  # which earlier results lack
}


def merge(runs: Sequence[RunRecord]) -> RunRecord:
    """A sample that two runs hold alike becomes one, and its fits are ranked together."""
    if len(runs) == 1:
        return runs[0]
    notes = [note for run in runs for note in run.notes]
    samples: dict[str, SampleRecord] = {}
    variants: dict[str, list[str]] = defaultdict(list)  # the ids that the samples of each original id now have
    fits: list[tuple[str, FitRecord]] = []  # each after the name of its run
    failures: list[Failure] = []
    from_earlier_runs: set[tuple[object, ...]] = set()
    for run in runs:
        new_ids = _add_samples(run, samples, variants, notes)
        renamed = [_with_sample_ids(fit, new_ids) for fit in run.fits]
        for fit in renamed:
            if (identity(fit), fit.intervals) in from_earlier_runs:
                notes.append(f"A fit in '{run.name}' that an earlier run also holds is shown once.")
            else:
                fits.append((run.name, fit))
        from_earlier_runs |= {(identity(fit), fit.intervals) for fit in renamed}
        for failure in run.failures:  # a file that was refused has no sample
            ids = [new_ids.get(old_id, old_id) for old_id in failure.samples]
            failures.append(failure.model_copy(update={"samples": ids}))

    return RunRecord(
        format=format_for(samples.values()),
        name=" + ".join(dict.fromkeys(run.name for run in runs)),
        versions=_all_versions(runs),
        partial=next((f"{run.partial} ({run.name})" for run in runs if run.partial), None),
        notes=list(dict.fromkeys(notes)),
        samples=samples,
        fits=ranked([_scored_as_today(fit) for fit in _with_distinct_labels(fits)]),
        failures=failures,
        reruns=reruns_among(runs),
    )


def _scored_as_today(fit: FitRecord) -> FitRecord:
    """labfit 1.1 charged the small-sample term for stated errors too, which would count against its fits."""
    if fit.statistics.chi2 is None or fit.statistics.aic is None:
        return fit
    return fit.model_copy(update={"statistics": fit.statistics.model_copy(update={"aicc": fit.statistics.aic})})


def _add_samples(
    run: RunRecord, samples: dict[str, SampleRecord], variants: dict[str, list[str]], notes: list[str]
) -> dict[str, str]:
    """Put the run's samples among `samples`, and return the id that each has there."""
    new_ids = {}
    for old_id, sample in run.samples.items():
        twins = [known for known in variants[old_id] if _content(samples[known]) == _content(sample)]
        if twins:
            new_ids[old_id] = twins[0]
            samples[twins[0]] = _with_warnings_of(sample, samples[twins[0]])
            continue

        taken = {known.casefold() for known in samples}
        if old_id.casefold() in taken:  # its new id must not be that of another sample of its own run
            taken |= {other.casefold() for other in run.samples}
        new_id = new_ids[old_id] = numbered(old_id, taken)
        if any(known.name == sample.name for known in samples.values()):
            sample = sample.model_copy(update={"name": f"{sample.name} ({run.name})"})
        samples[new_id] = sample
        variants[old_id].append(new_id)
        if new_id != old_id:
            notes.append(
                f"'{old_id}' in {run.name} differs from the earlier sample of that name, "
                f"so it stands apart as '{new_id}'."
            )
    return new_ids


def _content(sample: SampleRecord) -> dict[str, object]:
    """An observable that was not measured is left out, since an earlier release may not have known of it."""
    unmeasured = dict.fromkeys(OBSERVABLES.keys() - set(sample.measured), True)
    return sample.model_dump(exclude=_DESCRIPTIVE | unmeasured)


def _with_warnings_of(later: SampleRecord, sample: SampleRecord) -> SampleRecord:
    """The fits of a later run may have warnings on their data that the earlier run lacks."""
    further = [note for note in later.notes_found if note.is_on_data and note.text not in sample.verdicts]
    notes = [note for note in sample.notes_found if note.text not in texts(further)] + further
    return sample.model_copy(update=fields_of_notes(notes, of_sample=True))


def _with_sample_ids(fit: FitRecord, new_ids: Mapping[str, str]) -> FitRecord:
    """A joint fit also has the ids in its parameters' names, as in `core.kappa`, and in its sentences."""
    if all(new_ids[old_id] == old_id for old_id in fit.samples):
        return fit
    record = fit.model_dump()
    record["samples"] = [new_ids[old_id] for old_id in fit.samples]
    for part in [*record["series"], record["advice"]]:
        if part and part["sample"]:
            part["sample"] = new_ids[part["sample"]]
    if len(fit.samples) > 1:
        _rename_parameters(record, fit.parameters, {old_id: new_ids[old_id] for old_id in fit.samples})
    return FitRecord.model_validate(record)


def _rename_parameters(
    record: dict[str, Any], parameters: Mapping[str, ParameterRecord], new_ids: Mapping[str, str]
) -> None:
    """In place, in a joint fit's record."""
    new_names = {}
    for name in [*record["parameters"], *(record["budget"]["sources"] if record["budget"] else [])]:
        old_id, _, parameter = name.rpartition(".")
        if old_id:
            new_names[name] = f"{new_ids[old_id]}.{parameter}"
    for key in ("parameters", "profiles", "budget", "posterior", "advice", "notes_found", "sensitivity"):
        record[key] = _renamed(record[key], new_names)
    for difference in (one for test in record["tests"].values() for one in test["differences"]):
        difference |= {key: new_ids[difference[key]] for key in ("sample", "less")}

    phrases = {name_of(old, parameters.get(old)): name_of(new, parameters.get(old)) for old, new in new_names.items()}
    phrases |= {f"measurement of {old}": f"measurement of {new}" for old, new in new_ids.items()}
    longest_first = sorted(phrases, key=len, reverse=True)  # since one id may begin as another does
    any_phrase = re.compile("|".join(map(re.escape, longest_first)))

    def reworded(text: str) -> str:
        return any_phrase.sub(lambda match: phrases[match[0]], text)

    record |= fields_of_notes(
        Note(**note | {"text": reworded(note["text"]), "sample": new_ids.get(note["sample"], "")})
        for note in record["notes_found"]
    )
    if record["advice"]:
        record["advice"]["text"] = reworded(record["advice"]["text"])


def _renamed(part: Any, new_names: Mapping[str, str]) -> Any:
    """Part of a record, with these names changed wherever they are a key or a value."""
    if isinstance(part, dict):
        return {new_names.get(key, key): _renamed(value, new_names) for key, value in part.items()}
    if isinstance(part, list):
        return [_renamed(value, new_names) for value in part]
    return new_names.get(part, part) if isinstance(part, str) else part


def _with_distinct_labels(fits: Sequence[tuple[str, FitRecord]]) -> list[FitRecord]:
    """Labels that several fits of one sample share get the names of their runs added."""
    uses = Counter((*fit.samples, fit.label) for _, fit in fits)
    taken: dict[tuple[str, ...], set[str]] = defaultdict(set)
    relabelled = []
    for run_name, fit in fits:
        label = fit.label
        if uses[(*fit.samples, label)] > 1:
            label = f"{label} ({run_name})"
        label = numbered(label, taken[tuple(fit.samples)])
        taken[tuple(fit.samples)].add(label.casefold())
        relabelled.append(fit.model_copy(update={"label": label}))
    return relabelled


def _all_versions(runs: Sequence[RunRecord]) -> dict[str, str]:
    versions = defaultdict(list)
    for run in runs:
        for library, version in run.versions.items():
            versions[library].append(version)
    return {library: ", ".join(dict.fromkeys(used)) for library, used in versions.items()}
