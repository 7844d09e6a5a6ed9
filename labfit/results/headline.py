"""The sentence that says which of a sample's fits is best."""

import math
from collections.abc import Sequence

from ..words import listed
from .order import in_order
from .records import FitRecord
from .wording import WAVE_NAMES, decimals, figures, weight_text

CLEAR_LEAD = 2.0  # in AICc
POOR_R2 = 0.6
_PLACES = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")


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
