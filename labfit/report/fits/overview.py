"""The first page of a report on several samples, and what shows only across them."""

from collections import Counter
from collections.abc import Sequence

from ...analysis import diagnostics
from ...inputs import units
from ...results.headline import POOR_R2, doubts
from ...results.order import in_order
from ...results.records import FitRecord, ParameterRecord, RunRecord
from ...results.tables import data_verdicts_of_run
from ...results.wording import SHORT_NAMES, WAVE_NAMES, figures, interval_text, value_text, weight_text
from ...words import listed
from ..canvas import Plot, Size
from ..document import MOST_CAUTIONS, Cell, Report
from . import diagnostic_plots, fit_plots
from .chapter import labelled, title_of

Groups = Sequence[Sequence[FitRecord]]  # the fits of each sample, the best first
MOST_THUMBNAILS = 9
_THUMBNAIL = Size(5.45, 5.6, top=0.8)


def _headline(group: Sequence[FitRecord]) -> list[FitRecord]:
    """The reference curves, then the best of each set of fits to the same values."""
    firsts = {fit.data_key: fit for fit in reversed(group) if not fit.is_reference}
    return [fit for fit in group if fit.is_reference] + [fit for fit in group if firsts.get(fit.data_key) is fit]


def add_overview(report: Report, run: RunRecord, groups: Groups) -> None:
    report.text(_answer(groups), "lead")
    on_data = data_verdicts_of_run(run)
    if len(on_data) > MOST_CAUTIONS:
        on_data[MOST_CAUTIONS:] = [f"... and {len(on_data) - MOST_CAUTIONS} more, in the statistics file."]
    report.cautions(on_data)
    single = [group for group in groups if len(group[0].samples) == 1]
    many = len(single) > MOST_THUMBNAILS
    if not many:
        _add_table(report, run, groups)
    else:
        report.text("The six samples that are fitted worst, by RMS misfit over mean velocity:", "intro")
        single = sorted(single, key=lambda group: -_relative_misfit(group[0]))[:6]
    thumbnails = []
    for group in single:
        name = group[0].samples[0]
        others = [fit for fit in _headline(group) if fit is not group[0]][:2] or group[1:2]
        plot = Plot(
            f"{name}-overview",
            _THUMBNAIL,
            fit_plots.draw_thumbnail,
            (run.samples[name], labelled([group[0], *others], name)),
        )
        thumbnails.append((plot, run.samples[name].name))
    report.figures(thumbnails, titles=True)
    if many:
        add_across_samples(report, run, groups)
        report.heading("Every sample")
        _add_table(report, run, groups)


def _relative_misfit(fit: FitRecord) -> float:
    predicted = fit.series[0].predicted[fit.waves[0]]
    return getattr(fit.statistics, f"rms_{fit.waves[0]}") * len(predicted) / sum(predicted)


def _answer(groups: Groups) -> str:
    best = [group[0] for group in groups]
    parts = []
    ratios = [
        own / min(rivals)
        for first, *others in groups
        if not first.is_reference
        and (own := getattr(first.statistics, f"rms_{first.waves[0]}"))
        and (
            rivals := [
                getattr(fit.statistics, f"rms_{first.waves[0]}")
                for fit in others
                if fit.is_reference and fit.data_key == first.data_key
            ]
        )
        and min(rivals)
    ]
    if ratios and max(ratios) < 1:
        span = " to ".join(dict.fromkeys(f"{100 * (1 - ratio):.0f}" for ratio in (max(ratios), min(ratios))))
        parts.append(
            f"Least squares lowers the RMS misfit by {span} % from the reference fits, "
            f"in {len(ratios)} of {len(groups)} samples."
        )
    if winners := Counter(fit.label for fit in best if fit.statistics.rank):
        parts.append(
            "Ranked first: "
            + listed([f"'{label}' in {count} sample{'s' * (count > 1)}" for label, count in winners.most_common(6)])
            + "."
        )
        doubted = [" + ".join(group[0].samples) for group in groups if group[0].statistics.rank and doubts(group)]
        if doubted:
            names = listed(doubted) if len(doubted) <= MOST_THUMBNAILS else f"{len(doubted):,} of them"
            parts.append(f"In {names} the winner has an R² under {POOR_R2}, or cross-validation prefers another fit.")
    if not parts:
        wave = best[0].waves[0]
        rms = sorted(value for fit in best if (value := getattr(fit.statistics, f"rms_{wave}")) is not None)
        parts.append(
            f"The {WAVE_NAMES[wave]} RMS misfit of the {len(groups)} samples runs from {figures(rms[0])} to "
            f"{figures(rms[-1])} m/s, with a median of {figures(rms[len(rms) // 2])}."
        )
    statuses = Counter(p.status for fit in best for p in fit.parameters.values() if p.interval)
    if statuses:
        parts.append(
            f"The data determine {statuses['determined']} of the {statuses.total()} fitted parameters, "
            f"limit {statuses['one-sided']} on one side only, and leave {statuses['undetermined']} undetermined."
        )
    return " ".join(parts)


def _cell(parameter: ParameterRecord | None) -> Cell:
    if parameter is None:
        return "–"
    if parameter.status == "undetermined":
        return value_text(parameter), "undetermined"
    return value_text(parameter), interval_text(parameter) if parameter.interval else ""


def _add_table(report: Report, run: RunRecord, groups: Groups) -> None:
    shown = [(i == 0, fit) for group in groups for i, fit in enumerate(_headline(group))]
    common = Counter(
        name for _, fit in shown for name, p in fit.parameters.items() if not p.derived and "." not in name
    )
    names = sorted(common, key=lambda name: (name in ("k_dry", "mu_dry"), -common[name]))[:4]
    weights = any(fit.statistics.weight is not None for _, fit in shown)
    rows: list[list[Cell]] = [
        ["Sample", "Fit", *(SHORT_NAMES.get(name, name) for name in names), "RMS Vp", "RMS Vs", *["Weight"] * weights]
    ]
    for first, fit in shown:
        own = fit.statistics
        cells = [_cell(fit.parameters.get(name)) for name in names]
        rows.append(
            [
                title_of(run, fit) * first,
                fit.label,
                *cells,
                figures(own.rms_vp),
                figures(own.rms_vs),
                *[weight_text(own.weight)] * weights,
            ]
        )
    unfitted = [name for wave, name in WAVE_NAMES.items() if all(wave not in fit.waves for _, fit in shown)]
    note = "RMS in m/s; 95 % intervals in small print." + "".join(f" {name} was not fitted." for name in unfitted)
    report.table(rows, "wlr", note + " Of ranked fits, only the first is listed." * weights)


def add_across_samples(report: Report, run: RunRecord, groups: Groups) -> None:
    single = [group for group in groups if len(group[0].samples) == 1]
    # One model and theory for all: a parameter means something else in another.
    kinds = Counter(
        kind for group in single for kind in dict.fromkeys((f.model, f.theory) for f in group if not f.is_reference)
    )
    trends = []
    kind = next((kind for kind, count in kinds.most_common(1) if count > 1), None)
    fits = [
        in_order(own)[0]
        for group in single
        if (own := [f for f in group if (f.model, f.theory) == kind and not f.is_reference])
    ]
    names = list(dict.fromkeys(name for fit in fits for name, p in fit.parameters.items() if p.bounds))
    for key, label, factor in (
        ("porosity", "Porosity (%)", 100),
        ("permeability", "Permeability (mD)", 1 / units.MILLIDARCY),
    ):
        for name in names:
            pairs = [
                (factor * x, fit.parameters[name])
                for fit in fits
                if fit.parameters[name].bounds and (x := getattr(run.samples[fit.samples[0]], key))
            ]
            if len(pairs) > 1:
                size = Size(4.1, 3.7, left=1.15) if len(names) in (4, 7, 8) else Size(5.45, 3.8)
                trends.append(
                    (
                        Plot(
                            f"{name}-against-{key}",
                            size,
                            fit_plots.draw_against,
                            (name, label, *zip(*pairs, strict=True)),
                            key + pairs[0][1].scale,
                        ),
                        "",
                    )
                )

    slopes = []
    for group in sorted(single, key=lambda group: run.samples[group[0].samples[0]].porosity):
        sample = run.samples[group[0].samples[0]]
        found = diagnostics.measured_states(sample, group[0].series[0])
        if found and len(diagnostic_plots.off_the_pole(found)[0]):
            slopes.append((f"{group[0].samples[0]}, φ {100 * sample.porosity:.2g} %", found, sample.porosity))
    if trends or len(slopes) > 1:
        report.heading("Across the samples")
    if trends and kind:
        report.text(
            f"Parameters of '{kind[0]}' under {kind[1]}, with 95 % intervals. A hollow point is undetermined.", "intro"
        )
        report.figures(trends)
    if len(slopes) > 1:
        steepness = [
            (porosity, diagnostics.slope_through_origin(*diagnostic_plots.off_the_pole(found)))
            for _, found, porosity in slopes
        ]
        pairs_in_order = [a[1] > b[1] for i, a in enumerate(steepness) for b in steepness[i + 1 :] if b[0] > a[0]]
        ranks = (
            f" Here the steeper line has the lower porosity in {sum(pairs_in_order):,} "
            f"of {len(pairs_in_order):,} pairs."
            if pairs_in_order
            else ""
        )
        caption = (
            "Berryman, Berge and Bonner's second diagram. A line for each sample. "
            f"Its slope is a mean of Vs², which ranks porosity among similar rocks but does not measure it.{ranks}"
        )
        report.figures(
            [
                (
                    Plot(
                        "porosity-slopes",
                        Size(17, 6, right=5.4),
                        diagnostic_plots.draw_porosity_slopes,
                        ([own[:2] for own in slopes],),
                    ),
                    caption,
                )
            ]
        )
