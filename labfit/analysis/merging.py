"""Several runs as one."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from ..quantities.observables import OBSERVABLES
from ..reading.targets import numbered
from ..results.records import FitRecord, RunRecord, SampleRecord, format_for
from .ranking import identity, ranked

# What may differ between two records of one sample, in the form that pydantic's `exclude` takes.
_DESCRIPTIVE: dict[str, Any] = {
    **dict.fromkeys(["name", "source", "notes", "assumed", "readings", "warnings", "verdicts", "checksums"], True),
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

    return RunRecord(
        format=format_for(samples.values()),
        name=" + ".join(dict.fromkeys(run.name for run in runs)),
        versions=_all_versions(runs),
        partial=next((f"{run.partial} ({run.name})" for run in runs if run.partial), None),
        notes=list(dict.fromkeys(notes)),
        samples=samples,
        fits=ranked(_with_distinct_labels(fits)),
        failures=[failure for run in runs for failure in run.failures],
    )


def _add_samples(
    run: RunRecord, samples: dict[str, SampleRecord], variants: dict[str, list[str]], notes: list[str]
) -> dict[str, str]:
    """Put the run's samples among `samples`, and return the id that each has there."""
    new_ids = {}
    for old_id, sample in run.samples.items():
        twins = [known for known in variants[old_id] if _content(samples[known]) == _content(sample)]
        if twins:
            new_ids[old_id] = twins[0]
            samples[twins[0]] = _with_verdicts(samples[twins[0]], sample.verdicts)
            continue

        new_id = new_ids[old_id] = numbered(old_id, {known.casefold() for known in samples})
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


def _with_verdicts(sample: SampleRecord, verdicts: list[str]) -> SampleRecord:
    """The fits of a later run may have verdicts on their data that the earlier run lacks."""
    return sample.model_copy(
        update={
            "verdicts": list(dict.fromkeys(sample.verdicts + verdicts)),
            "warnings": list(dict.fromkeys(sample.warnings + verdicts)),
        }
    )


def _with_sample_ids(fit: FitRecord, new_ids: Mapping[str, str]) -> FitRecord:
    series = [record.model_copy(update={"sample": new_ids[record.sample]}) for record in fit.series]
    return fit.model_copy(update={"samples": [record.sample for record in series], "series": series})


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
