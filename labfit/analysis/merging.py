"""Several runs as one."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..inputs.targets import numbered
from ..results.records import FitRecord, RunRecord, SampleRecord
from .ranking import ranked

_DESCRIPTIVE: dict[str, Any] = {
    **dict.fromkeys(["name", "source", "notes", "assumed", "readings", "warnings", "verdicts", "checksums"], True),
    **{material: {"name"} for material in ("mineral", "liquid", "gas")},  # which earlier results lack
}


def merge(runs: Sequence[RunRecord]) -> RunRecord:
    """A sample that two runs hold alike becomes one, and its fits are ranked together."""
    if len(runs) == 1:
        return runs[0]
    samples: dict[str, SampleRecord] = {}
    variants: dict[str, list[str]] = {}
    fits: list[tuple[str, FitRecord]] = []
    notes = [note for run in runs for note in run.notes]
    seen: dict[tuple[object, ...], int] = {}
    for number, run in enumerate(runs):
        ids = {}
        for old, sample in run.samples.items():
            content = sample.model_dump(exclude=_DESCRIPTIVE)
            twin = next(
                (new for new in variants.get(old, []) if samples[new].model_dump(exclude=_DESCRIPTIVE) == content), None
            )
            ids[old] = twin or numbered(old, {key.casefold() for key in samples})
            if twin is None:
                samples[ids[old]] = (
                    sample.model_copy(update={"name": f"{sample.name} ({run.name})"})
                    if any(other.name == sample.name for other in samples.values())
                    else sample
                )
                variants.setdefault(old, []).append(ids[old])
            else:  # the fits of this run may have verdicts on its data that the earlier run lacks
                verdicts = list(dict.fromkeys(samples[twin].verdicts + sample.verdicts))
                warnings = list(dict.fromkeys(samples[twin].warnings + sample.verdicts))
                samples[twin] = samples[twin].model_copy(update={"verdicts": verdicts, "warnings": warnings})
            if twin is None and ids[old] != old:
                notes.append(
                    f"'{old}' in {run.name} differs from the earlier sample of that name, "
                    f"so it stands apart as '{ids[old]}'."
                )
        for fit in run.fits:
            series = [own.model_copy(update={"sample": ids[own.sample]}) for own in fit.series]
            fit = fit.model_copy(update={"samples": [own.sample for own in series], "series": series})
            # The same fit twice would halve its own weight.
            key = (
                *fit.samples,
                fit.data_key,
                fit.model,
                fit.theory,
                fit.solid,
                fit.frame,
                round(fit.statistics.rms_vp or 0.0, 2),
                *((n, p.bounds or p.value) for n, p in fit.parameters.items()),
            )
            if seen.setdefault(key, number) != number:
                notes.append(f"A fit of {run.name} that an earlier run also holds is shown once.")
                continue
            fits.append((run.name, fit))

    labels = Counter((*fit.samples, fit.label) for _, fit in fits)
    taken: dict[tuple[str, ...], set[str]] = {}
    relabelled = []
    for source, fit in fits:
        used = taken.setdefault(tuple(fit.samples), set())
        label = numbered(f"{fit.label} ({source})" if labels[(*fit.samples, fit.label)] > 1 else fit.label, used)
        used.add(label.casefold())
        relabelled.append(fit.model_copy(update={"label": label}))
    keys = dict.fromkeys(key for run in runs for key in run.versions)
    return RunRecord(
        name=" + ".join(dict.fromkeys(run.name for run in runs)),
        versions={
            key: ", ".join(dict.fromkeys(run.versions[key] for run in runs if key in run.versions)) for key in keys
        },
        partial=next((f"{run.partial} ({run.name})" for run in runs if run.partial), None),
        notes=list(dict.fromkeys(notes)),
        samples=samples,
        fits=ranked(relabelled),
        failures=[failure for run in runs for failure in run.failures],
    )
