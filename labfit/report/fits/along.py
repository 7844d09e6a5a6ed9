"""The x axis of a fit's plots, which is the condition that its sample has most levels of."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...quantities.observables import CONDITIONS, VARIABLES
from ...results.records import Curve, SampleRecord, SeriesRecord
from ..canvas import SATURATION, Axes, log_scale

SATURATION_LIMITS = (-0.02, 1.02)  # so that the points at 0 and 1 are whole


def along_of(series: SeriesRecord) -> str:
    """The key of that condition."""
    return series.drawn[0].along


def shown_values(values: ArrayLike, key: str) -> NDArray[np.float64]:
    """Values in SI, in the unit of their axis."""
    return VARIABLES[key].shown(np.asarray(values, float))


def x_of_rows(sample: SampleRecord, series: SeriesRecord) -> NDArray[np.float64]:
    return shown_values(sample.column(along_of(series)), along_of(series))


def x_of_curve(curve: Curve) -> NDArray[np.float64]:
    return shown_values(curve.column(curve.along), curve.along)


def is_among(sample: SampleRecord, row_numbers: Iterable[int]) -> NDArray[np.bool_]:
    """A mask of the rows with these numbers, which count from 1."""
    return np.isin(np.arange(1, len(sample.sw) + 1), list(row_numbers))


def varied_levels(series: SeriesRecord) -> list[dict[str, float]]:
    """For each curve, the conditions that tell it from the others."""
    held = [curve.held for curve in series.drawn]
    keys = [key for key in held[0] if len({levels[key] for levels in held}) > 1]
    return [{key: levels[key] for key in keys} for levels in held]


def x_label(along: str, samples: Iterable[SampleRecord]) -> str:
    """Sw is the liquid's saturation, also where that is an oil."""
    if along != "sw":
        return f"{CONDITIONS[along].label} ({CONDITIONS[along].unit})"
    if all(sample.liquid.name in ("", "water", "brine") for sample in samples):
        return SATURATION
    return "Liquid saturation Sw"


def set_x_axis(axes: Axes, sample: SampleRecord, curve: Curve) -> None:
    """Gives a report's plot its limits, scale and label. Plots that share their axes must agree in `curve.along`."""
    x = x_of_curve(curve)
    axes.set(xlim=SATURATION_LIMITS if curve.along == "sw" else (x[0], x[-1]), xlabel=x_label(curve.along, [sample]))
    if curve.along == "frequency":
        log_scale(axes, "x")
