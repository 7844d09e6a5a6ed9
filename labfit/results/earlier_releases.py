"""Gives results of labfit 1.0 and 1.1 the keys that they lack. Only here is a note known by its wording."""

import math
from collections.abc import Iterator

import numpy as np

from ..quantities.notes import UNSORTED, Note
from ..quantities.observables import OBSERVABLES
from .declared import builtin_parameter, frame_of
from .records import LEAST_CHANCE, FitRecord, ParameterRecord, RunRecord, SampleRecord, Statistics

_SAME_SHARE = 1e-9
# The kinds that anything is decided by, under the words that those releases had in them.
_KINDS = {
    "With typical uncertainties for what is taken as exact,": "budget",
    "The posterior has not converged": "not-converged",
    "these data": "status",
}


def brought_up_to_date(run: RunRecord) -> RunRecord:
    """What this release has saved stays as it is."""
    samples = {sample_id: _sample(sample) for sample_id, sample in run.samples.items()}
    return run.model_copy(update={"samples": samples, "fits": [_fit(fit, run) for fit in run.fits]})


def notes_of_sample(warnings: list[str], verdicts: list[str]) -> list[Note]:
    """`verdicts` are those of the warnings that may change the answer."""
    return [
        Note(UNSORTED, text, is_on_data=True) if text in verdicts else Note(UNSORTED, text, "note") for text in warnings
    ]


def likely_dry_errors(sample: SampleRecord) -> dict[str, float]:
    """Those releases did not save them. They were one share of each value, or else the usual error of a row."""
    dry_errors = {}
    for key in sample.dry.keys() & sample.errors.keys():
        errors = np.array(sample.errors[key], float)
        shares = errors / sample.column(key)
        is_one_share = np.nanmax(shares) - np.nanmin(shares) < _SAME_SHARE < np.nanstd(errors)
        usual = np.nanmedian(shares) * sample.dry[key] if is_one_share else np.nanmedian(errors)
        dry_errors[key] = sample.uncertainties.get(f"dry_{key}") or float(usual)
    return dry_errors


def _sample(sample: SampleRecord) -> SampleRecord:
    if "notes_found" in sample.model_fields_set:
        return sample
    return sample.model_copy(update={"notes_found": notes_of_sample(sample.warnings, sample.verdicts)})


def _fit(fit: FitRecord, run: RunRecord) -> FitRecord:
    if "notes_found" in fit.model_fields_set:
        return fit
    parameters = {key: _labelled(key, parameter, fit) for key, parameter in fit.parameters.items()}
    return fit.model_copy(
        update={"parameters": parameters, "notes_found": list(_notes_of_fit(fit, run))} | _judged(fit)
    )


def _judged(fit: FitRecord) -> dict[str, object]:
    """Its AIC, and whether it describes the data as far as χ² tells."""
    statistics = fit.statistics
    chance = statistics.chi2_probability
    return {
        "statistics": statistics.model_copy(update={"aic": _aic(statistics)}),
        "adequate": None if chance is None else chance >= LEAST_CHANCE,
    }


def _aic(statistics: Statistics) -> float | None:
    """The number K of parameters and noise levels was not saved, but follows from the gap between BIC and AICc."""
    n, k, bic, aicc = statistics.n, statistics.k, statistics.bic, statistics.aicc
    if bic is None or n < 1:
        return None
    by_count = {count: bic + count * (2 - math.log(n)) for count in range(k, k + len(OBSERVABLES) + 1)}
    if statistics.chi2 is not None:
        return by_count[k]
    for count, aic in by_count.items():
        if aicc is not None and n > count + 1 and abs(aic + 2 * count * (count + 1) / (n - count - 1) - aicc) < 1e-6:
            return aic
    return None


def _notes_of_fit(fit: FitRecord, run: RunRecord) -> Iterator[Note]:
    on_data = {text for sample_id in fit.samples for text in run.samples[sample_id].verdicts}
    joint_ids = fit.samples if len(fit.samples) > 1 else []
    for text in fit.warnings:
        sample_id = next((one for one in joint_ids if text.startswith(f"{one}: ")), "")
        if sample_id:
            text = text.removeprefix(f"{sample_id}: ")
        kind = next((kind for words, kind in _KINDS.items() if words in text and text not in on_data), UNSORTED)
        yield Note(kind, text, "note" if kind == "status" else "warning", sample=sample_id, is_on_data=text in on_data)


def _labelled(key: str, parameter: ParameterRecord, fit: FitRecord) -> ParameterRecord:
    sample_id, _, name = key.rpartition(".")
    for series in [series for series in fit.series if series.sample == sample_id] or fit.series:
        declared = builtin_parameter(series, name)
        if declared:
            return parameter.model_copy(
                update={"label": declared.label, "of_frame": name in frame_of(series).parameters}
            )
    return parameter
