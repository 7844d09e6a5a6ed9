"""From a velocity back to the saturations that allow it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..results.order import in_order
from ..results.records import FitRecord, RunRecord, SeriesRecord
from ..results.tables import data_verdicts
from ..results.wording import WAVE_NAMES
from .diagnostics import measured_states, model_free


def choose_fit(run: RunRecord, sample: str | None, label: str | None, place: str) -> tuple[FitRecord, SeriesRecord]:
    """The named fit of the named sample; by default the only sample, and its best fit."""
    fitted = list(dict.fromkeys(name for fit in run.fits for name in fit.samples))
    if sample is None and label and "/" in label and label.split("/")[0] in fitted:
        sample, label = label.split("/", 1)
    if sample is None and len(fitted) != 1:
        raise InputError(
            f"{place}: holds {len(fitted)} fitted samples. Choose one with --sample: {', '.join(fitted[:30])}."
        )
    if sample is not None and sample not in fitted:
        raise InputError(f"{place}: {unknown('sample', sample, fitted)}")
    sample = sample or fitted[0]
    fits = [fit for fit in run.fits if sample in fit.samples]
    if label is not None:
        if not (named := [fit for fit in fits if fit.label == label]):
            raise InputError(f"{place}: {unknown('fit', label, [fit.label for fit in fits])}")
        fits = named
    fit = in_order([fit for fit in fits if len(fit.samples) == 1] or fits)[0]
    return fit, fit.series[fit.samples.index(sample)]


def allowed_velocities(fit: FitRecord, series: SeriesRecord, wave: str) -> tuple[Any, Any]:
    """Where 95 % of new measurements would fall: the curve's band and the noise, added in quadrature."""
    curve = np.array(getattr(series.curve, wave))
    low, high = series.curve.band.get(wave, (curve, curve))
    noise = np.sqrt(fit.threshold or 3.84) * series.noise[wave]
    return curve - np.hypot(curve - low, noise), curve + np.hypot(high - curve, noise)


def saturations(
    run: RunRecord, fit: FitRecord, series: SeriesRecord, velocities: Mapping[str, Any]
) -> list[dict[str, Any]]:
    """An answer for each row of velocities. NaN means not measured."""
    sample = run.samples[series.sample]
    if fit.threshold is None:
        raise InputError(
            f"The fit '{fit.label}' has too few points to show its own uncertainty. "
            "Choose one with fewer parameters with --fit."
        )
    for wave, column in velocities.items():
        if wave not in series.noise and np.isfinite(column).any():
            raise InputError(
                f"{series.sample} has no measured {WAVE_NAMES[wave]} to say how far its curve "
                f"can be trusted. Leave {wave} out."
            )
    allowed = {wave: allowed_velocities(fit, series, wave) for wave in series.noise}
    found = measured_states(sample, series)
    estimates = model_free(found, velocities["vp"], velocities["vs"]) if found else {}
    sw = np.array(series.curve.sw)
    measured = [value for row, value in enumerate(sample.sw, 1) if row not in series.excluded]
    driest, wettest = 0.0 if sample.dry else min(measured), max(measured)

    answers = []
    for i in range(len(velocities["vp"])):
        given = {wave: float(column[i]) for wave, column in velocities.items() if np.isfinite(column[i])}
        slack = [side for wave, value in given.items() for side in (value - allowed[wave][0], allowed[wave][1] - value)]
        ranges = _where_positive(sw, np.array(slack)) if given else []
        notes = [
            f"{WAVE_NAMES[wave]} was not fitted, so its misfit stands for its uncertainty."
            for wave in given
            if wave not in series.waves
        ]
        notes += data_verdicts(run, fit)
        if not series.curve.band and not fit.is_reference:
            notes.append("The fit has no intervals, so the ranges allow for noise but not for the curve's uncertainty.")
        if ranges and (ranges[0][0] < driest - 0.01 or ranges[-1][1] > wettest + 0.01):
            notes.append(
                f"The sample was measured only from Sw {driest:g} to {wettest:g}; "
                "beyond that the curve is extrapolated."
            )
        answers.append(
            {
                "sample": series.sample,
                "fit": fit.label,
                "vp": given.get("vp"),
                "vs": given.get("vs"),
                "ranges": ranges,
                "reason": None if ranges else _why_none(given, allowed),
                "model_free": {
                    key: _estimate(own.name, own.value, own.remark, i)
                    for key, own in estimates.items()
                    if "vs" in given
                },
                "notes": notes,
            }
        )
    return answers


def _estimate(name: str, values: Any, remark: str, i: int) -> dict[str, Any]:
    value = None if values is None or not np.isfinite(values[i]) else round(float(values[i]), 4)
    if value is not None and not -0.1 <= value <= 1.1:
        value, remark = None, "does not apply: the velocities lie outside this sample's dry and wet states"
    return {"name": name, "sw": None if value is None else min(max(value, 0.0), 1.0), "remark": remark}


def _where_positive(sw: Any, slack: Any) -> list[list[float]]:
    """The ranges over which every row of `slack` is at least zero, each being straight between the points."""
    start, end = slack[:, :-1], slack[:, 1:]
    with np.errstate(all="ignore"):
        crossing = start / (start - end)
    low = np.where(start >= 0, 0, np.where(end >= 0, crossing, 2)).max(axis=0)
    high = np.where(end >= 0, 1, np.where(start >= 0, crossing, -1)).min(axis=0)
    ranges: list[list[float]] = []
    for j in np.flatnonzero(low <= high):
        first, last = (round(float(sw[j] + share * (sw[j + 1] - sw[j])), 6) for share in (low[j], high[j]))
        if ranges and first - ranges[-1][1] < 1e-5:
            ranges[-1][1] = last
        else:
            ranges.append([first, last])
    return ranges


def _why_none(given: Mapping[str, float], allowed: Mapping[str, tuple[Any, Any]]) -> str:
    if given.get("vs", 0) > given.get("vp", np.inf):
        return "Vs is above Vp, so they seem swapped."
    for wave, value in given.items():
        slowest, fastest = allowed[wave][0].min(), allowed[wave][1].max()
        if not slowest <= value <= fastest:
            side = "above" if value > fastest else "below"
            return (
                f"{WAVE_NAMES[wave]} {value:.0f} m/s is {side} all that this fit allows, "
                f"which is {slowest:.0f} to {fastest:.0f} m/s."
            )
    return "Each velocity is possible, but not at the same saturation." if given else "This row has no velocity."
