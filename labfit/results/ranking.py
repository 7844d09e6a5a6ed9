"""Which fits may be compared, and how they compare."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from ..words import listed
from .records import FitRecord
from .wording import WAVE_NAMES, decimals, figures, weight_text

CLEAR_LEAD = 2.0  # in AICc
POOR_R2 = 0.6
_PLACES = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")


def by_samples(fits: Sequence[FitRecord]) -> dict[tuple[str, ...], list[FitRecord]]:
    groups = defaultdict(list)
    for fit in fits:
        groups[tuple(sorted(fit.samples))].append(fit)
    return dict(groups)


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


def in_order(fits: Sequence[FitRecord]) -> list[FitRecord]:
    """One sample's fits: each contest by rank, the largest first; then the unranked; then the reference curves."""
    sizes = Counter(fit.data_key for fit in fits if fit.statistics.rank)

    def key(fit: FitRecord) -> tuple[object, ...]:
        if fit.statistics.rank:
            return 0, -sizes[fit.data_key], list(sizes).index(fit.data_key), fit.statistics.rank
        return (
            1 + fit.is_reference,
            fit.label != "best",
            fit.statistics.aicc is None,
            fit.statistics.bic or 0.0 if _one_contest(fits) else 0.0,
        )

    return sorted(fits, key=key)


def _one_contest(fits: Sequence[FitRecord]) -> bool:
    return len({fit.data_key for fit in fits}) == 1


def conclusion(fits: Sequence[FitRecord]) -> str:
    """The headline on one sample's fits: which is best, and what speaks against it."""
    found = doubts(fits)
    return _lead(fits) + (f" However, {', and '.join(found)}." if found else "")


def doubts(fits: Sequence[FitRecord]) -> list[str]:
    """What keeps the first of one sample's fits from being a plain winner, as clauses."""
    best, *others = in_order(fits)
    found = []
    poor = {
        WAVE_NAMES[wave]: decimals(r2, 3 if POOR_R2 - r2 < 0.005 else 2)
        for wave in best.waves
        if (r2 := getattr(best.statistics, f"r2_{wave}")) is not None and r2 < POOR_R2
    }
    if poor and not best.is_reference:
        found.append(f"it explains little of the variation in {listed([f'{own} (R² {poor[own]})' for own in poor])}")

    # The product of the waves' errors weighs them as the likelihood does. Vp is asked after alone too, since it
    # carries most of what tells the models apart.
    rivals = [fit for fit in others if best.statistics.rank and fit.statistics.rank and fit.data_key == best.data_key]
    for waves in (best.waves, best.waves[:1]):
        errors = [(_prediction_error(fit, waves), fit.label) for fit in rivals]
        ahead = sorted(pair for pair in errors if pair[0] < 0.999 * _prediction_error(best, waves))
        if ahead:
            place = _PLACES[len(ahead)] if len(ahead) < len(_PLACES) else f"in place {len(ahead) + 1}"
            scope = "" if waves == best.waves else f" in {WAVE_NAMES[waves[0]]}"
            found.append(f"cross-validation puts it {place}{scope}, with '{ahead[0][1]}' first")
            break
    return found


def _prediction_error(fit: FitRecord, waves: Sequence[str]) -> float:
    """NaN if the fit was not cross-validated, so that it is neither ahead of another nor behind."""
    errors = [getattr(fit.statistics, f"cv_{wave}") for wave in waves]
    return math.nan if None in errors else math.prod(errors)


def _lead(fits: Sequence[FitRecord]) -> str:
    best, *others = in_order(fits)
    rms = " and ".join(
        f"{figures(getattr(best.statistics, f'rms_{wave}'))} m/s in {WAVE_NAMES[wave]}" for wave in best.waves
    )
    rivals = [fit for fit in others if fit.statistics.rank and fit.data_key == best.data_key]
    if best.statistics.rank:
        gaps = [(fit.statistics.aicc or 0.0) - (best.statistics.aicc or 0.0) for fit in rivals]
        close = [f"'{fit.label}'" for fit, gap in zip(rivals, gaps, strict=True) if gap < CLEAR_LEAD]
        lead = (
            f"'{best.label}' ranks first of {len(rivals) + 1} (Akaike weight "
            f"{weight_text(best.statistics.weight)}, RMS {rms})"
        )
        if close:
            return f"{lead}, but these data cannot tell it from {listed(close)}."
        return f"{lead}, {'well ' if gaps[0] > 10 else ''}ahead of '{rivals[0].label}' by {gaps[0]:.1f} in AICc."
    wave = best.waves[0]
    references = [
        f"{figures(getattr(fit.statistics, f'rms_{wave}'))} m/s for '{fit.label}'"
        for fit in others
        if fit.is_reference and [s.excluded for s in fit.series] == [s.excluded for s in best.series]
    ]
    against = (
        f", against {'a ' + WAVE_NAMES[wave] + ' RMS of ' if len(best.waves) > 1 else ''}{listed(references[:3])}"
        if references
        else ""
    )
    unranked = "; the fits cannot be ranked" if any(not fit.is_reference for fit in others) else ""
    return f"'{best.label}' has an RMS misfit of {rms}{against}{unranked}."
