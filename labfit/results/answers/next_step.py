"""What to measure next: to tell tied fits apart, or to narrow an interval."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...quantities.levels import is_within_reach
from ...quantities.rounding import to_figures
from ..records import WORTH_DOING, Curve, FitRecord, SampleRecord, SeriesRecord
from ..wording import conditions_text
from .choice import Choice, lead_by_luck

_LEAST_DISTANCE = 2.0  # between curves, in units of the noise. One more row could hardly part nearer ones
_SATURATIONS = np.linspace(0, 1, 51).round(2)


class _Gap(NamedTuple):
    distance: float
    place: str


def advice_on(fit: FitRecord) -> str:
    """The fit's own, if it gains enough to be worth the reading."""
    return fit.advice.text if fit.advice and fit.advice.narrowing >= WORTH_DOING else ""


def points_to_measure(curve: Curve, of_rows: NDArray[np.float64]) -> NDArray[np.float64]:
    """Round values along a curve that the experiment can reach. `of_rows` is the table's column of that condition."""
    points = _SATURATIONS
    if curve.along != "sw":
        points = np.unique([to_figures(point, 2) for point in curve.column(curve.along)])
    measured = of_rows[np.array(curve.rows) - 1] if curve.rows else of_rows
    return points[is_within_reach(curve.along, points, measured)]


def what_would_decide(choice: Choice, samples: Mapping[str, SampleRecord]) -> str:
    """A sentence on fits that are tied."""
    first = choice.first
    gaps = [_Gap(0.0, "")]
    for series in first.series:
        alike = [one for fit in choice.tied for one in fit.series if one.sample == series.sample]
        of_sample = f" of {series.sample}" if len(first.samples) > 1 else ""
        for curve in series.drawn:
            distance, place = _widest_gap(samples[series.sample], alike, curve)
            gaps.append(_Gap(distance, f"{of_sample} near {place}"))
    distance, place = max(gaps)

    if distance >= _LEAST_DISTANCE:
        text = f"To decide, measure more rows{place}, where they differ most"
        return text + (", or state the errors." if lead_by_luck(first) and first.statistics.chi2 is None else ".")
    return "Their curves agree within the noise, so only more precise or other measurements would decide."


def _widest_gap(sample: SampleRecord, fits: list[SeriesRecord], like: Curve) -> _Gap:
    """Along one of the first fit's curves, as far as the experiment reaches."""
    along, points = like.along, points_to_measure(like, sample.column(like.along))
    curves = [curve for fit in fits for curve in fit.drawn if curve.held == like.held]
    if not len(points):
        return _Gap(0.0, "")
    squares = np.zeros(len(points))
    for key in fits[0].waves:
        values = [np.interp(points, curve.column(along), curve.column(key)) for curve in curves if curve.column(key)]
        if values and fits[0].noise.get(key):
            squares += (np.ptp(values, axis=0) / fits[0].noise[key]) ** 2
    place = conditions_text({along: float(points[squares.argmax()]), **like.held}, like.fluid_name)
    return _Gap(float(np.sqrt(squares.max())), place)
