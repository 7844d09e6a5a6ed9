"""Tables that the terminal, a notebook and the PDF all show."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, compress
from typing import Literal

from ..console import printable
from ..quantities.observables import ATTENUATIONS, OBSERVABLES
from ..quantities.rounding import NO_VALUE, decimals, figures
from ..words import listed
from .order import by_samples, ordered_groups
from .other_choices import range_text, ranges_under_choices
from .records import Failure, FitRecord, ParameterRecord, Range, RunRecord
from .wording import (
    UNDETERMINED,
    adequacy_text,
    amount,
    as_stated,
    constant_text,
    finding,
    heading_of,
    heading_with_sample,
    in_units,
    label_of,
    span_text,
    status_text,
    weight_text,
)

Table = list[list[str]]  # the header first
QUOTE_THE_WIDER = "Quote the wider intervals: they allow for typical errors in whatever you gave no ±."
_LEAST_PROBABILITY = 0.001  # below this the stated errors are refuted, and the exact figure adds nothing


def parameter_table(fit: FitRecord) -> Table:
    """A row for each parameter of the fit, whether it was varied or not, with what may be quoted of it."""
    wider, under_choices = _wider_intervals(fit), ranges_under_choices(fit)
    table = [["Parameter", "Value", "95 % interval", "With typical errors", "Under other choices"]]
    for key, parameter in fit.model_parameters.items():
        interval = span_text(parameter, parameter.interval) if parameter.bounds else status_text(parameter)
        cells = [interval, span_text(parameter, wider.get(key)), range_text(parameter, under_choices.get(key))]
        if parameter.status == "one-sided" and key in wider:  # a limit is to be quoted from the wider interval
            is_open = wider[key] == parameter.bounds
            parameter = parameter.model_copy(
                update={"interval": wider[key], "status": UNDETERMINED if is_open else "one-sided"}
            )
        table.append([heading_with_sample(key, parameter), finding(parameter).value, *cells])
    is_shown = [True, True, True, bool(wider), fit.sensitivity is not None]
    return [list(compress(row, is_shown)) for row in table]


def _wider_intervals(fit: FitRecord) -> Mapping[str, Range]:
    """With typical uncertainties for what was taken as exact. `constants: exact` says that it is meant to be."""
    if fit.budget is None or not fit.budget.left_out or fit.constants == "exact":
        return {}
    return fit.budget.intervals


def parameter_note(fit: FitRecord) -> str:
    """The line under `parameter_table`, on what to quote. It may be empty."""
    if fit.adequate is False and not fit.is_reference:
        return "Do not quote these as the rock's own, since the fit does not describe the data."
    if not _wider_intervals(fit):
        return ""
    return QUOTE_THE_WIDER


def with_keys(table: Table, keys: Iterable[str]) -> Table:
    """A table of parameters with a second column, of what files and programs call them."""
    return [[row[0], key, *row[1:]] for row, key in zip(table, ["Key", *keys], strict=True)]


def parameters_of(fit: FitRecord, sample_id: str) -> dict[str, ParameterRecord]:
    """Those of a fit's parameters that apply to one of its samples, without the id that a joint fit puts first."""
    parameters = {}
    for key, parameter in fit.parameters.items():
        owner, _, name = key.rpartition(".")
        if owner in ("", sample_id):
            parameters[name] = parameter
        elif owner not in fit.samples:  # the sample got another id when results were merged
            parameters[key] = parameter
    return parameters


def shared_parameters(fit: FitRecord) -> dict[str, ParameterRecord | None]:
    """Those that the samples of a joint fit have in common, by key."""
    return {key: fit.parameters.get(key) for key in fit.shared}


def constants_table(fit: FitRecord) -> Table:
    """A row for each uncertain constant, with how far the fit has pulled it."""
    table = [["Constant", "Known beforehand", "Fitted", "95 % interval", "Pull"]]
    for name, parameter in fit.parameters.items():
        stated = parameter.stated
        if stated is None:
            continue
        known = as_stated(name, stated.value, stated.deviation)
        if stated.typical:
            known += " (typical)"
        interval = NO_VALUE
        if parameter.interval:
            low, high = (constant_text(name, end, stated.deviation) for end in parameter.interval)
            interval = f"{low.split()[0]} to {high}"
        fitted = constant_text(name, parameter.value, stated.deviation)
        table.append([heading_of(name, parameter), known, fitted, interval, f"{decimals(stated.pull, 1)} σ"])
    return table


def statistics_table(fits: Sequence[FitRecord], *, brief: bool = False) -> Table:
    """A row for each fit, without the columns that are empty for all. `brief` leaves out R², AICc, BIC and CV."""
    winners = {_comparison(fit): fit for fit in fits if fit.statistics.rank == 1}
    rows = [_statistics_row(fit, winners.get(_comparison(fit)), brief) for fit in fits]
    header = [heading for heading in rows[0] if any(row[heading] != NO_VALUE for row in rows)]
    table = [header]
    for row in rows:
        table.append([row[heading] for heading in header])
    return table


def statistics_note(fits: Sequence[FitRecord], *, brief: bool = False) -> str:
    """The line under `statistics_table`, which gives its units and explains its headings."""
    keys = [key for key in OBSERVABLES if any(shown_statistic(fit, "rms", key) is not None for fit in fits)]
    subject = "RMS"
    if not brief and any(_is_cross_validated(fit) for fit in fits):
        subject = "RMS and cross-validated error (CV)"
    return f"{in_units(subject, keys)}; n values, k varied parameters."


def describe_repeats(fits: Sequence[FitRecord]) -> str:
    """A sentence to follow that line, if any of these fits is not shown for being the same as another."""
    repeats = [fit for fit in fits if fit.same_as]
    if not repeats:
        return ""
    if len(by_samples(fits)) > 1:
        return " With no row partly full, fits that are the same at every row are shown as one."
    labels_by_shown: dict[str | None, list[str]] = {}
    for fit in repeats:
        labels_by_shown.setdefault(fit.same_as, []).append(f"'{fit.label}'")
    clauses = [f"'{shown}' stands for {listed(labels)} too" for shown, labels in labels_by_shown.items()]
    return f" With no row partly full, {'; '.join(clauses)}."


def _is_cross_validated(fit: FitRecord) -> bool:
    return any(fit.statistics.of("cv", key) is not None for key in OBSERVABLES)


def _comparison(fit: FitRecord) -> tuple[str, ...]:
    """Equal for the fits that are ranked against each other."""
    return (fit.data_key, *sorted(fit.samples))


def _statistics_row(fit: FitRecord, winner: FitRecord | None, brief: bool) -> dict[str, str]:
    statistics = fit.statistics
    row = {"Fit": fit.label, "n": str(statistics.n), "k": str(statistics.k)}
    for key in OBSERVABLES:
        row[f"RMS {label_of(key)}"] = amount(shown_statistic(fit, "rms", key), key)
    if not brief:
        for key in OBSERVABLES:
            places = 2 if key == "vs" else 3  # Vs varies little with saturation, so its R² is seldom near 1
            row[f"R² {label_of(key)}"] = decimals(shown_statistic(fit, "r2", key), places)
    row["χ²"] = figures(statistics.chi2)
    row["P(χ²)"] = _probability_text(statistics.chi2_probability)
    if not brief:
        row["AICc"] = decimals(statistics.aicc, 1)
        row["BIC"] = decimals(statistics.bic, 1)
    row["ΔAICc"] = _gap_text(fit, winner)
    row["Weight"] = weight_text(statistics.weight)
    if brief:
        row["Describes the data"] = adequacy_text(fit.adequate)
    if not brief:
        for key in OBSERVABLES:
            row[f"CV {label_of(key)}"] = amount(statistics.of("cv", key), key)
    return row


def shown_statistic(fit: FitRecord, statistic: Literal["rms", "r2"], key: str) -> float | None:
    """A 1/Q that was not fitted has no background, so that its misfit says little of the model."""
    if key in ATTENUATIONS and key not in fit.waves and not fit.is_reference:
        return None
    return fit.statistics.of(statistic, key)


def _probability_text(probability: float | None) -> str:
    if probability is not None and probability < _LEAST_PROBABILITY:
        return f"<{_LEAST_PROBABILITY}"
    return figures(probability, 2)


def _gap_text(fit: FitRecord, winner: FitRecord | None) -> str:
    if winner is None or not fit.statistics.rank:
        return NO_VALUE
    return decimals((fit.statistics.aicc or 0.0) - (winner.statistics.aicc or 0.0), 1)


def overview_table(run: RunRecord) -> Table:
    """The brief statistics of every fit, sample by sample with the best first."""
    groups = ordered_groups(run.fits)
    if not groups:
        return [["Sample", "Fit"]]
    first_column = ["Sample"]
    for best, *rest in groups:
        first_column.append(best.joined_ids)
        first_column += ["" for _ in rest]
    table = statistics_table(list(chain.from_iterable(groups)), brief=True)
    return [[name, *row] for name, row in zip(first_column, table, strict=True)]


def as_text(table: Table) -> str:
    """Writes a table in aligned columns. Those of names are flush left."""
    left = 2 if table[0][1] in ("Fit", "Key") else 1
    table = [[printable(cell) for cell in row] for row in table]  # which may change their widths
    widths = [max(len(cell) for cell in column) for column in zip(*table, strict=True)]
    rule = ["-" * width for width in widths]
    lines = []
    for row in [table[0], rule, *table[1:]]:
        cells = list(zip(row, widths, strict=True))
        padded = [cell.ljust(width) for cell, width in cells[:left]]
        padded += [cell.rjust(width) for cell, width in cells[left:]]
        lines.append("  ".join(padded))
    return "\n".join(lines)


def failure_text(failure: Failure) -> str:
    """Says which file was refused or which fit stopped, and why."""
    if failure.label is None:
        return failure.message
    return f"{' + '.join(failure.samples)}, fit '{failure.label}': {failure.message}."
