"""Two runs of one sample: which values and settings differ, and how the parameters have moved."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..quantities.constants import CONSTANTS
from ..quantities.observables import FLUID, OBSERVABLES
from ..quantities.rounding import NO_VALUE
from ..words import listed, numbers_text
from .as_sample import as_sample
from .order import by_samples, in_order
from .records import FitRecord, ParameterRecord, Rerun, RunRecord, SampleRecord, SeriesRecord
from .wording import as_stated, finding_text, heading_of, label_of, noun_of, spoken, value_text, with_unit

_SAME = 1e-9  # as a share
_MOST_NAMED = 12  # differences in one sentence
_NONE = "none"


def reruns_among(runs: Sequence[RunRecord]) -> list[Rerun]:
    """Each sample's fits against those of the last run before that has a sample of its id."""
    latest: dict[tuple[str, ...], tuple[RunRecord, list[FitRecord]]] = {}
    reruns = [rerun for run in runs for rerun in run.reruns]
    for run in runs:
        for ids, fits in by_samples(run.fits).items():
            if ids in latest:
                reruns.append(_rerun(*latest[ids], run, fits))
            latest[ids] = run, fits
    return [rerun for rerun in reruns if rerun.differences]


def _rerun(earlier: RunRecord, its_fits: Sequence[FitRecord], later: RunRecord, fits: Sequence[FitRecord]) -> Rerun:
    before, after = _counterparts(in_order(its_fits), in_order(fits))
    differences = []
    for series in after.series:
        sample_id = series.sample
        old = next(one for one in before.series if one.sample == sample_id)
        own = [*_in_values(earlier.samples[sample_id], later.samples[sample_id]), *_in_settings(old, series)]
        differences += [f"{text} of {sample_id}" for text in own] if len(after.series) > 1 else own
    differences += _in_whole_fit(before, after)
    firsts = [in_order(of_run)[0].label for of_run in (its_fits, fits) if len(of_run) > 1]
    if len(set(firsts)) > 1:
        differences.append(f"the fit that ranks first ('{firsts[0]}', then '{firsts[1]}')")
    old_parameters = before.model_parameters
    return Rerun(
        name=later.joined_names(after),
        runs=(earlier.name, later.name) if earlier.name != later.name else (f"{earlier.name} 1", f"{later.name} 2"),
        labels=(before.label, after.label),
        differences=differences,
        parameters={
            name: (old_parameters[name], new) for name, new in after.model_parameters.items() if name in old_parameters
        },
    )


def _counterparts(earlier: Sequence[FitRecord], later: Sequence[FitRecord]) -> tuple[FitRecord, FitRecord]:
    """The best later fit that has an earlier one of its label, or else of its model; failing that, the two best."""
    for key in ("label", "model"):
        for fit in later:
            for other in earlier:
                if getattr(fit, key) == getattr(other, key):
                    return other, fit
    return earlier[0], later[0]


def _changed(noun: str, old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[str]:
    """Both have a text for each thing, under its name. `noun` goes before that name."""
    for name in dict.fromkeys([*old, *new]):
        if old.get(name, _NONE) != new.get(name, _NONE):
            yield f"{noun}{name} ({old.get(name, _NONE)}, then {new.get(name, _NONE)})"


def _in_values(old: SampleRecord, new: SampleRecord) -> Iterator[str]:
    yield from _changed("the ", _constants(old), _constants(new))
    if len(old.sw) != len(new.sw):
        yield f"the number of rows ({len(old.sw)}, then {len(new.sw)})"
        return
    columns = {noun_of(key): (old.column(key), new.column(key)) for key in {**old.conditions, **new.conditions}}
    columns |= {label_of(key): (old.column(key), new.column(key)) for key in OBSERVABLES}
    nothing = [None] * len(new.sw)
    for key in dict.fromkeys([*old.errors, *new.errors]):
        errors = (np.array(sample.errors.get(key, nothing), float) for sample in (old, new))
        columns[f"the error of {label_of(key)}"] = (next(errors), next(errors))
    for name, pair in columns.items():
        rows = np.flatnonzero(~np.isclose(*pair, rtol=_SAME, atol=0, equal_nan=True)) + 1
        if len(rows):
            yield f"{name} in {'every row' if len(rows) == len(new.sw) else numbers_text('row', rows.tolist())}"
    if old.fillings[1:] != new.fillings[1:] and FLUID in new.conditions:
        yield "the properties of the rows' other fluids"


def _constants(record: SampleRecord) -> dict[str, str]:
    """By their nouns, as a sample file would have them."""
    texts = {}
    for name, value in (as_sample(record, "").constants | dict(record.fluid_state.items())).items():
        constant, deviation = CONSTANTS[name], record.uncertainties.get(name)
        texts[constant.noun] = as_stated(name, value, deviation) if deviation else constant.show(value)
    return texts


def _in_settings(old: SeriesRecord, new: SeriesRecord) -> Iterator[str]:
    """The choices that only some models have are left out where the model is another."""
    keys = ["model", "frame"] + (["theory", "solid", "transition"] if old.model == new.model else [])
    if old.model != new.model and "kappa" in old.values.keys() & new.values.keys():
        keys += ["theory", "solid"]

    def settings(series: SeriesRecord) -> dict[str, str]:
        texts = {key: str(getattr(series, key)) for key in keys}
        texts["observables"] = listed([label_of(key) for key in series.waves])
        return texts | {"rows excluded": listed([str(row) for row in series.excluded]) or _NONE}

    yield from _changed("the ", settings(old), settings(new))


def _in_whole_fit(old: FitRecord, new: FitRecord) -> Iterator[str]:
    def settings(fit: FitRecord) -> dict[str, str]:
        texts = {f"'{key}'": str(getattr(fit, key)) for key in ("constants", "outliers", "intervals", "seed")}
        return texts | {"'shared'": listed(fit.shared) or _NONE}

    def parameters(fit: FitRecord) -> dict[str, str]:
        of_both = [name for name in new.model_parameters if name in old.model_parameters]
        return {spoken(name, fit.parameters[name]): _as_set(fit.parameters[name]) for name in of_both}

    yield from _changed("the setting ", settings(old), settings(new))
    yield from _changed("", parameters(old), parameters(new))


def _as_set(parameter: ParameterRecord) -> str:
    """One from the dry point follows from the frame, which is named itself."""
    if parameter.bounds and parameter.confined:
        return f"within {with_unit(parameter, *parameter.bounds)}"
    return "not held" if parameter.bounds or parameter.derived else f"held at {value_text(parameter)}"


def describe_rerun(rerun: Rerun) -> str:
    """What differs."""
    differences = rerun.differences[:_MOST_NAMED]
    if len(rerun.differences) > _MOST_NAMED:
        differences.append(f"{len(rerun.differences) - _MOST_NAMED} more")
    return f"{rerun.name}: the runs '{rerun.runs[0]}' and '{rerun.runs[1]}' differ in {listed(differences)}."


def rerun_table(rerun: Rerun) -> list[list[str]]:
    """Each parameter of both fits with its interval, and whether the later value lies outside the earlier interval."""
    headings = [f"{label} ({run})" for label, run in zip(rerun.labels, rerun.runs, strict=True)]
    table = [["Parameter", *headings, "Moved"]]
    for name, (old, new) in rerun.parameters.items():
        table.append([heading_of(name, new), finding_text(old), finding_text(new), _how_far(old, new)])
    return table


def _how_far(old: ParameterRecord, new: ParameterRecord) -> str:
    """By what is shown. Of a later one that is only limited, all that its interval allows counts."""
    if finding_text(old) == finding_text(new):
        return "no"
    if old.interval is None:
        return NO_VALUE
    low, high = new.interval if new.interval and new.status != "determined" else (new.value, new.value)
    return "within its interval" if low <= old.interval[1] and old.interval[0] <= high else "beyond its interval"
