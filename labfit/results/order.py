"""The order in which fits are shown."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from .records import FitRecord


def by_samples(fits: Sequence[FitRecord]) -> dict[tuple[str, ...], list[FitRecord]]:
    groups = defaultdict(list)
    for fit in fits:
        groups[tuple(sorted(fit.samples))].append(fit)
    return dict(groups)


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
