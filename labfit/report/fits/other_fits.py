"""The section on the fits that are not a sample's best: small plots, a table, and their warnings."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from ...plots.canvas import Plot, Size, shortened
from ...plots.content import along_of
from ...plots.fit_plots import draw_beside_best, labelled
from ...quantities.rounding import NO_VALUE
from ...results.notes_shown import follows_from_tables, said_once
from ...results.order import leading
from ...results.ranking import WIDE_LEAD
from ...results.records import FitRecord, ParameterRecord, RunRecord, SeriesRecord
from ...results.tables import parameters_of, shared_parameters
from ...results.wording import finding_text, is_of_dry_rock, label_of, name_of
from ...words import listed
from ..document import Captioned, Cell, Report
from .parameter_cells import ON_LIMITS, column_heading, parameter_cell

_MOST_COLUMNS = 6  # of parameters. Any further ones share the last column
_MOST_PANELS = 16
_THIRD, _QUARTER = Size(5.45, 3.9), Size(4.1, 3.4, left=1.25)
_BETTER_IN_FOURS = (4, 7, 8, 10, 11, 12, 13, 14, 15, 16)  # numbers of panels
_TITLE_CHARACTERS = 40


def add_other_fits(
    report: Report,
    run: RunRecord,
    best: FitRecord,
    to_list: Sequence[FitRecord],
    to_draw: Sequence[FitRecord],
    already_said: Collection[str],
    heading: str = "The other fits",
) -> None:
    """Adds the section, unless every fit has been listed and drawn beside the best one."""
    if not to_list and not to_draw:
        return
    report.heading(heading, 2)
    if to_draw:
        for sample_id in best.samples:
            _add_panels(report, run, sample_id, best, to_draw)
    if to_list:
        _add_table(report, best, to_list)
    warnings = [
        (f"'{fit.label}'", str(note))
        for fit in to_list
        if not _is_outclassed(fit, best)
        for note in fit.notes_found
        if not follows_from_tables(note) and str(note) not in already_said
    ]
    report.bullets(said_once(warnings, [f"'{fit.label}'" for fit in (best, *to_list)], "fit"))


def _is_outclassed(fit: FitRecord, best: FitRecord) -> bool:
    """Whether it is so far behind that its warnings would only say why."""
    if not (best.statistics.rank and fit.statistics.rank and fit.data_key == best.data_key):
        return False
    return (fit.statistics.aicc or 0.0) - (best.statistics.aicc or 0.0) > WIDE_LEAD


def _add_table(report: Report, best: FitRecord, fits: Sequence[FitRecord]) -> None:
    """A row for each fit, and for each sample of a joint fit."""
    usual = _usual_settings(fits)
    names: list[Cell] = []
    by_row: list[dict[str, ParameterRecord]] = []
    for fit in fits:
        for series in fit.series:
            names.append((fit.label, _how_it_differs(fit, series, usual, best)))
            parameters = parameters_of(fit, series.sample)
            by_row.append(
                {
                    key: parameter
                    for key, parameter in parameters.items()
                    if parameter.stated is None and not parameter.idle
                }
            )
    of_best = {key.rpartition(".")[2] for key in best.model_parameters}
    parts = [by_row]
    if any(len(row.keys() - set(_keys_with_columns(by_row, of_best))) > 1 for row in by_row):  # too many for one table
        parts = [[_some(row, of_frame=of_frame) for row in by_row] for of_frame in (False, True)]
    tables = [_table(names, part, of_best) for part in parts if any(part)]
    note = (
        f"95 % intervals are in small print. {ON_LIMITS} "
        f"Unless it says otherwise below a fit's label: {'; '.join(usual.values())}."
    )
    if any(_is_outclassed(fit, best) for fit in fits):
        note += f" The warnings on fits that are over {WIDE_LEAD:g} behind in AICc are only in the statistics file."
    report.table_in_parts(tables, "wr", "Parameters of the other fits.", note)


def _table(
    names: Sequence[Cell], by_row: Sequence[Mapping[str, ParameterRecord]], of_best: Collection[str]
) -> list[tuple[Cell, ...]]:
    any_of = {key: parameter for parameters in by_row for key, parameter in parameters.items()}
    keys = _keys_with_columns(by_row, of_best)
    columns: list[list[Cell]] = [["Fit", *names]]
    for key in keys:
        columns.append([column_heading(key, any_of[key]), *(parameter_cell(row.get(key)) for row in by_row)])
    if len(keys) < len(any_of):
        columns.append(["Others", *(_further_parameters(row, keys) for row in by_row)])
    return list(zip(*columns, strict=True))


def _some(parameters: Mapping[str, ParameterRecord], *, of_frame: bool) -> dict[str, ParameterRecord]:
    return {key: parameter for key, parameter in parameters.items() if is_of_dry_rock(key, parameter) == of_frame}


def _keys_with_columns(by_row: Sequence[Mapping[str, ParameterRecord]], of_best: Collection[str]) -> list[str]:
    """All if there is room. Otherwise the commonest, and of the rarest those that the best fit has too."""
    counts = Counter(key for parameters in by_row for key in parameters)
    keys = list(counts)
    if len(keys) > _MOST_COLUMNS + 1:
        chosen = sorted(keys, key=lambda key: (-counts[key], key not in of_best))[:_MOST_COLUMNS]
        keys = [key for key in keys if key in chosen]
    any_of = {key: parameter for parameters in by_row for key, parameter in parameters.items()}
    return sorted(keys, key=lambda key: is_of_dry_rock(key, any_of[key]))


def _further_parameters(parameters: Mapping[str, ParameterRecord], shown: Collection[str]) -> Cell:
    further = {key: parameter for key, parameter in parameters.items() if key not in shown}
    if len(further) == 1:
        ((key, parameter),) = further.items()
        return finding_text(parameter), name_of(key, parameter)
    lines = [f"{name_of(key, parameter)} {finding_text(parameter)}" for key, parameter in further.items()]
    return "\n".join(lines) or NO_VALUE


def _settings(fit: FitRecord, series: SeriesRecord) -> dict[str, str]:
    """The words for each. A model without κ has no choice of theory or solid."""
    settings = {}
    if "kappa" in parameters_of(fit, series.sample):
        settings = {"theory": f"theory {series.theory}", "solid": f"solid {series.solid}"}
    settings["frame"] = f"frame {series.frame}"
    if series.zone:
        settings["transition"] = f"transition {series.transition}"
    settings["waves"] = f"fitted to {listed([label_of(key) for key in series.waves])}"
    settings["constants"] = f"constants {fit.constants}"
    if len(fit.samples) > 1:
        names = [name_of(*shared) for shared in shared_parameters(fit).items()]
        settings["shared"] = f"shared: {', '.join(names) or 'nothing'}"
    return settings


def _usual_settings(fits: Sequence[FitRecord]) -> dict[str, str]:
    counts = Counter(pair for fit in fits for series in fit.series for pair in _settings(fit, series).items())
    usual: dict[str, str] = {}
    for setting, words in counts:
        if setting not in usual or counts[setting, words] > counts[setting, usual[setting]]:
            usual[setting] = words
    return usual


def _how_it_differs(fit: FitRecord, series: SeriesRecord, usual: Mapping[str, str], best: FitRecord) -> str:
    of_best = best.series[best.samples.index(series.sample)]
    differences = [series.sample] if len(fit.samples) > 1 else []
    if series.model != fit.label:
        differences.append(series.model)
    differences += [words for setting, words in _settings(fit, series).items() if words != usual[setting]]
    if series.excluded != of_best.excluded:
        differences.append("other rows")
    return "; ".join(differences)


def _add_panels(report: Report, run: RunRecord, sample_id: str, best: FitRecord, fits: Sequence[FitRecord]) -> None:
    sample, key = run.samples[sample_id], leading(best.waves)
    first, *others = labelled([best, *fits[:_MOST_PANELS]], sample_id)
    size = _QUARTER if len(others) in _BETTER_IN_FOURS else _THIRD
    panels = []
    for other in others:
        plot = Plot(
            f"{sample_id}-{key}-{other.label}",
            size,
            draw_beside_best,
            (sample, other, first, key),
            along_of(first.series),
        )
        panels.append(Captioned(plot, shortened(other.label, _TITLE_CHARACTERS)))
    caption = f"{label_of(key)} of each further fit, over that of '{best.label}' in grey."
    if len(best.samples) > 1:
        caption = f"{sample.name}: {caption}"
    if len(others) < len(fits):
        caption += f" These are the first {len(others)} of {len(fits)}."
    report.panels(panels, caption)
