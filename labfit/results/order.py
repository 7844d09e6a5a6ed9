"""Which samples, fits and observables are shown, in what order, and which of them together."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from ..quantities.observables import OBSERVABLES, VELOCITIES
from .records import FitRecord, SampleRecord, SeriesRecord

Groups = Sequence[Sequence[FitRecord]]  # the fits of each sample, or of each set of samples, with the best first
_MUCH_CLOSER = 0.5  # a ratio of two misfits


def by_samples(fits: Sequence[FitRecord]) -> dict[tuple[str, ...], list[FitRecord]]:
    """Groups the fits by their sample or, for a joint fit, by all of its samples."""
    groups = defaultdict(list)
    for fit in fits:
        groups[tuple(sorted(fit.samples))].append(fit)
    return dict(groups)


def ordered_groups(fits: Sequence[FitRecord]) -> list[list[FitRecord]]:
    """The fits of each sample, or set of samples, with the best first. One that only repeats another is not shown."""
    return [in_order([fit for fit in group if not fit.same_as]) for group in by_samples(fits).values()]


def in_order(fits: Sequence[FitRecord]) -> list[FitRecord]:
    """Sorts one sample's fits: the ranked ones, then the unranked, then the reference curves.

    Fits to the very same values form a comparison. Each comparison is listed by rank, and the largest comes first.
    But all that were fitted to attenuation come before the rest, since they use more of what was measured.
    """
    ranked = [fit for fit in fits if fit.statistics.rank]
    comparisons = [data_key for data_key, _ in Counter(fit.data_key for fit in ranked).most_common()]
    ranked.sort(key=lambda fit: (comparisons.index(fit.data_key), fit.statistics.rank))

    unranked = [fit for fit in fits if not fit.statistics.rank]
    is_one_comparison = len({fit.data_key for fit in fits}) == 1
    if is_one_comparison:  # BIC compares only fits to the same values. It settles the ties of the next sort
        unranked.sort(
            key=lambda fit: (round(fit.statistics.bic or math.inf, 2), fit.statistics.k, fit.intervals == "none")
        )
    unranked.sort(
        key=lambda fit: (bool(fit.same_as), fit.is_reference, fit.label != "best", fit.statistics.aicc is None)
    )
    return sorted(ranked + unranked, key=lambda fit: not fit.has_attenuation or fit.is_reference or bool(fit.same_as))


def without_attenuation(fits: Sequence[FitRecord]) -> list[FitRecord]:
    """If the first of one sample's fits was fitted to attenuation, the second ranking: of those that were not."""
    first, *rest = in_order(fits)
    return [fit for fit in rest if first.has_attenuation and not fit.has_attenuation and not fit.is_reference]


def preferred(fits: Sequence[FitRecord]) -> FitRecord:
    """The one to use unasked: the first, unless it follows the attenuation at a high price in all else."""
    first = in_order(fits)[0]
    for other in without_attenuation(fits)[:1]:
        key = leading(other.waves)
        if (other.statistics.of("rms", key) or 0.0) < _MUCH_CLOSER * (first.statistics.of("rms", key) or 0.0):
            return other
    return first


def main_fits(fits: Sequence[FitRecord]) -> list[FitRecord]:
    """Of one sample's fits in order: the reference curves, then the first of each set of fits to the same values."""
    first_by_data: dict[str, FitRecord] = {}
    second_ranking = {id(fit) for fit in without_attenuation(fits) if fit.statistics.rank}
    for fit in fits:
        if not fit.is_reference and id(fit) not in second_ranking:
            first_by_data.setdefault(fit.data_key, fit)
    return [*(fit for fit in fits if fit.is_reference), *first_by_data.values()]


def main_varied_fits(fits: Sequence[FitRecord]) -> list[FitRecord]:
    """Those without the reference curves; or the first of all, if there are no others."""
    return [fit for fit in main_fits(fits) if not fit.is_reference] or [fits[0]]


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


def by_plug(samples: Mapping[str, SampleRecord]) -> list[list[str]]:
    """The samples' ids, with those of one plug together."""
    plugs: dict[tuple[str, ...], list[str]] = {}
    for sample_id, sample in samples.items():
        plug: tuple[str, ...] = (sample_id,)
        if sample.plug_id:
            plug = (_name_of_file(sample), sample.plug_id)
        plugs.setdefault(plug, []).append(sample_id)
    return list(plugs.values())


def told_apart(samples: Mapping[str, SampleRecord]) -> tuple[str, dict[str, str]]:
    """A title of what their names have in common, and by id what is left of each, such as 'drying'."""
    records = list(samples.values())
    title = records[0].name if len(records) == 1 else ""
    names = [sample.name for sample in records]
    if len(records) > 1 and _are_of_one_file(records):
        in_common = [word for word in records[0].series if all(word in sample.series for sample in records)]
        title = ", ".join([_name_of_file(records[0]), *in_common])
        names = [", ".join(word for word in sample.series if word not in in_common) for sample in records]
    if not all(names) or len(set(names)) < len(names):
        names = list(samples)
    return title, dict(zip(samples, names, strict=True))


def _are_of_one_file(samples: Sequence[SampleRecord]) -> bool:
    return all(sample.series for sample in samples) and len({_name_of_file(sample) for sample in samples}) == 1


def _name_of_file(sample: SampleRecord) -> str:
    """A series' name is its file's, and then its own."""
    return sample.name.rpartition(", " + ", ".join(sample.series))[0]
