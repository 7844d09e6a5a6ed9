"""Whether a sample's rows single out one of its fits."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..order import in_order
from ..ranking import CLEAR_LEAD, TOO_FEW_PAIRS, WIDE_LEAD, identity
from ..records import FitRecord

# In AICc. Of several models that have a parameter to spare, one often gains 2 from the noise.
_LEAD_UNLESS_SIMPLER = 5.0
_LUCK, _USUAL_PARAMETERS = 35, 6
_BETTER, _FAR_BETTER = 1.05, 1.25  # ratios of two cross-validated errors


class Choice(NamedTuple):
    """Among the fits of one sample, or of one set of samples."""

    compared: list[FitRecord]  # those to the same values as the first of all, in their order
    tied: list[FitRecord]  # those of them that the rows cannot tell apart, or none if the first has won
    is_of_all: bool  # no fit to other values stands beside a lone one

    @property
    def first(self) -> FitRecord:
        """The one that is shown."""
        return self.compared[0]

    @property
    def best(self) -> FitRecord | None:
        return self.first if self.is_of_all and not self.tied and not self.is_moot else None

    @property
    def is_moot(self) -> bool:
        """Whether there are only a few dry and full rows. The pairs then say it all, and parameters would mislead."""
        return self.first.unranked == TOO_FEW_PAIRS

    @property
    def possible(self) -> list[FitRecord]:
        return self.tied or [self.first]

    @property
    def adequate(self) -> bool | None:
        """Whether any of those describes the data, or None if that is not known."""
        if any(fit.adequate for fit in self.possible):
            return True
        return False if all(fit.adequate is False for fit in self.possible) else None


def choice_among(fits: Sequence[FitRecord]) -> Choice:
    """The first wins only by a clear lead that does not rest on the small-sample term, if cross-validation agrees."""
    first, *rest = in_order([fit for fit in fits if not fit.same_as])
    rest = [fit for fit in rest if not fit.is_reference and identity(fit) != identity(first)]
    distinct: dict[object, FitRecord] = {}
    for fit in rest:
        if fit.data_key == first.data_key:
            distinct.setdefault(identity(fit), fit)
    others = list(distinct.values())
    tied = [fit for fit in others if not _is_beaten(fit, first)]
    is_of_all = bool(others) or all(fit.has_attenuation != first.has_attenuation for fit in rest)
    return Choice([first, *others], [first, *tied] if tied else [], is_of_all)


def _is_beaten(fit: FitRecord, first: FitRecord) -> bool:
    lead = lead_in_aic(first, fit)
    if not first.statistics.rank or lead is None:
        return False
    with_term = lead if fit.statistics.aicc is None else lead_in_aicc(first, fit)
    if lead < 0:  # the order rests on the small-sample term
        return False
    needed = CLEAR_LEAD if first.statistics.k < fit.statistics.k else _LEAD_UNLESS_SIMPLER
    if with_term < needed or min(lead, with_term) < lead_by_luck(first):
        return False
    # One row in a steep zone can decide a cross-validation, so it takes more to overturn a wide lead.
    return not _prediction_ratio(first, fit) > (_BETTER if lead < WIDE_LEAD else _FAR_BETTER)


def lead_by_luck(fit: FitRecord) -> float:
    """How far a wrong model can get ahead by passing near a few rows; or 0, if they are many.

    It gets twice as far if their noise is estimated, and so comes out small too. The figures are those that keep wrong
    winners rare on simulated samples.
    """
    lead = _LUCK / max(fit.statistics.n - _USUAL_PARAMETERS, 1)
    if fit.statistics.chi2 is None:
        lead *= 2
    return lead if lead > CLEAR_LEAD else 0.0


def lead_in_aicc(first: FitRecord, other: FitRecord) -> float:
    return (other.statistics.aicc or 0.0) - (first.statistics.aicc or 0.0)


def lead_in_aic(first: FitRecord, other: FitRecord) -> float | None:
    """The same without the small-sample term. It is None if either has as many parameters as values."""
    if first.statistics.aic is None or other.statistics.aic is None:
        return None
    return other.statistics.aic - first.statistics.aic


def _prediction_ratio(first: FitRecord, other: FitRecord) -> float:
    """The first's error on left-out rows over the other's, as a geometric mean of the observables'; or NaN."""
    ratios = []
    for key in first.waves:
        own, others = first.statistics.of("cv", key), other.statistics.of("cv", key)
        if own and others:
            ratios.append(own / others)
    return math.prod(ratios) ** (1 / len(ratios)) if ratios else math.nan
