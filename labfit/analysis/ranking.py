"""Which fits may be compared, and how they compare."""

import math
from collections.abc import Sequence

from ..results.order import by_samples
from ..results.records import FitRecord
from ..results.wording import WAVE_NAMES
from ..words import listed


def ranked(fits: Sequence[FitRecord]) -> list[FitRecord]:
    """The fits with their weights and ranks, or the reason that they have none."""
    updated = {}
    for group in by_samples(fits).values():
        varied = [fit for fit in group if not fit.is_reference]
        for fit in group:
            same = [other for other in varied if other.data_key == fit.data_key]
            scores = sorted(other.statistics.aicc for other in same if other.statistics.aicc is not None)
            own, weight, rank, reason = fit.statistics.aicc, None, None, None
            if fit.is_reference:
                reason = "a reference curve, which varies nothing"
            elif own is None:
                reason = "its AICc is undefined, with so few values"
            elif len(scores) > 1:
                weight = math.exp((scores[0] - own) / 2) / sum(math.exp((scores[0] - score) / 2) for score in scores)
                rank = scores.index(own) + 1
            elif len(same) > 1:
                reason = "no other fit to the same values has an AICc"
            else:
                reason = _difference(fit, varied)
            statistics = fit.statistics.model_copy(update={"weight": weight, "rank": rank})
            updated[id(fit)] = fit.model_copy(update={"statistics": statistics, "unranked": reason})
    return [updated[id(fit)] for fit in fits]


ALONE = "it is the only fit to these values that varies anything"


def _difference(fit: FitRecord, varied: Sequence[FitRecord]) -> str:
    others = [other for other in varied if other is not fit]
    if not others:
        return ALONE
    if all(other.waves != fit.waves for other in others):
        return (
            f"it alone is fitted to {listed([WAVE_NAMES[wave] for wave in fit.waves])}, "
            "so its values differ from the others'"
        )
    return "it is fitted to other values or errors than the rest (excluded rows, waves or an added dry point)"
