"""Which fits and observables are shown, and in what order."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

from ..quantities.observables import OBSERVABLES, VELOCITIES
from .records import FitRecord, SampleRecord, SeriesRecord


def by_samples(fits: Sequence[FitRecord]) -> dict[tuple[str, ...], list[FitRecord]]:
    """Groups the fits by their sample or, for a joint fit, by all of its samples."""
    groups = defaultdict(list)
    for fit in fits:
        groups[tuple(sorted(fit.samples))].append(fit)
    return dict(groups)


def ordered_groups(fits: Sequence[FitRecord]) -> list[list[FitRecord]]:
    """The fits of each sample, or set of samples, with the best first."""
    return [in_order(group) for group in by_samples(fits).values()]


def in_order(fits: Sequence[FitRecord]) -> list[FitRecord]:
    """Sorts one sample's fits: the ranked ones, then the unranked, then the reference curves.

    Fits to the very same values form a contest. Each contest is listed by rank, and the largest comes first.
    """
    ranked = [fit for fit in fits if fit.statistics.rank]
    contests = [data_key for data_key, _ in Counter(fit.data_key for fit in ranked).most_common()]
    ranked.sort(key=lambda fit: (contests.index(fit.data_key), fit.statistics.rank))

    unranked = [fit for fit in fits if not fit.statistics.rank]
    is_one_contest = len({fit.data_key for fit in fits}) == 1
    if is_one_contest:  # BIC compares only fits to the same values. It settles the ties of the next sort
        unranked.sort(key=lambda fit: (round(fit.statistics.bic or 0.0, 2), fit.intervals == "none"))
    unranked.sort(key=lambda fit: (fit.is_reference, fit.label != "best", fit.statistics.aicc is None))
    return ranked + unranked


def in_table_order(keys: Collection[str]) -> list[str]:
    """Sorts the keys of observables as the table of observables has them."""
    return [key for key in OBSERVABLES if key in keys]


def leading(keys: Collection[str]) -> str:
    """The observable that speaks for a fit where there is room for only one: Vp, if that is among them."""
    return in_table_order(keys)[0]


def drawn_observables(sample: SampleRecord, series: SeriesRecord) -> list[str]:
    """What was measured and is predicted; and both velocities, unless only moduli were measured."""
    return with_both_velocities([key for key in sample.measured if series.predicts(key)])


def with_both_velocities(keys: Collection[str]) -> list[str]:
    """These observables in order, with both velocities if either is among them, or if there are none."""
    if keys and set(keys).isdisjoint(VELOCITIES):
        return in_table_order(keys)
    return in_table_order({*keys, *VELOCITIES})


def shown_observables(samples: Iterable[SampleRecord]) -> list[str]:
    """The keys of the velocities, which are shown even as mere predictions, and of whatever else was measured."""
    keys = set(VELOCITIES)
    for sample in samples:
        if len(keys) == len(OBSERVABLES):  # no further sample can add one
            break
        keys.update(sample.measured)
    return in_table_order(keys)
