"""A run as an Excel workbook: parameters, statistics, data with residuals, curves, and any pairs, tests and choices.

Numbers are numbers, unrounded and in the units that reports show. Each heading is a key with its unit.
"""

import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from ..quantities.observables import CONDITIONS, FLUID, OBSERVABLES, VARIABLES
from .curve_table import EDGES, curve_rows, headings_of, saved_curves
from .dry_and_wet.pairs import pairs_of_run, pairs_table
from .order import shown_observables
from .records import DRY_ROW, FitRecord, ParameterRecord, RunRecord, SampleRecord, SeriesRecord
from .simpler_fits import describe_test
from .storage import statistic_names
from .tables import parameters_of
from .wording import display_unit, status_text

Value = str | float | None

# Excel's limits.
_MOST_ROWS = 1_048_575  # below the headings
_MOST_CHARACTERS = 32_767

_FIRST_HEADINGS = ("sample", "label", "model", "shared")  # which a plug-in's parameter might be called too
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_NARROWEST, _WIDEST = 11, 40  # characters in a column
_ROWS_FOR_WIDTH = 200  # that are looked at


class _Sheet(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Iterable[Sequence[Value]]


def workbook(run: RunRecord) -> bytes:
    """The contents of the .xlsx file."""
    book = Workbook(write_only=True)
    book.properties.creator = "labfit"
    for make_sheet in (_parameters, _statistics, _data, _curves, _pairs, _tests, _choices):
        title, headings, rows = make_sheet(run)
        remaining, number = iter(rows), 1
        while first_rows := list(islice(remaining, min(_ROWS_FOR_WIDTH, _MOST_ROWS))):
            sheet = book.create_sheet(title if number == 1 else f"{title} {number}")
            _write(sheet, headings, first_rows, islice(remaining, _MOST_ROWS - len(first_rows)))
            number += 1
    if not book.worksheets:
        book.create_sheet("No fits")
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _write(
    sheet: Any, headings: Sequence[str], first_rows: Sequence[Sequence[Value]], further_rows: Iterable[Sequence[Value]]
) -> None:
    for i, column in enumerate(zip(headings, *first_rows, strict=True), 1):
        longest = max(len(value) for value in column if isinstance(value, str))
        sheet.column_dimensions[get_column_letter(i)].width = min(max(longest + 3, _NARROWEST), _WIDEST)
    sheet.freeze_panes = "C2"
    header = [_cell(sheet, heading) for heading in headings]
    for cell in header:
        cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True)
    sheet.append(header)
    for row in chain(first_rows, further_rows):
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: Value) -> Any:
    """Text stays text even if it looks like a formula. A spreadsheet has no infinity, so that is text too."""
    if isinstance(value, float) and not math.isfinite(value):
        value = None if math.isnan(value) else str(value)
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value)[:_MOST_CHARACTERS])
    if cell.data_type != "s":
        cell.data_type, cell.quotePrefix = "s", True  # the prefix keeps it text when someone edits the cell
    return cell


def _with_unit(key: str, unit: str) -> str:
    return f"{key} ({unit})" if unit else key


def _from_mappings(title: str, rows: Sequence[dict[str, Value]], first: Sequence[str] = ()) -> _Sheet:
    headings = sorted(dict.fromkeys(chain.from_iterable(rows)), key=lambda heading: heading not in first)
    return _Sheet(title, headings, [[row.get(heading) for heading in headings] for row in rows])


def _parameters(run: RunRecord) -> _Sheet:
    """A row for each fit, and for each sample of a joint fit."""
    rows = []
    for fit in run.fits:
        for series in fit.series:
            row: dict[str, Value] = {"sample": series.sample, "label": fit.label, "model": series.model}
            if len(fit.series) > 1:
                row["shared"] = " ".join(fit.shared)
            for key, parameter in parameters_of(fit, series.sample).items():
                row |= _parameter_cells(f"parameter_{key}" if key in _FIRST_HEADINGS else key, parameter)
            rows.append(row)
    return _from_mappings("Parameters", rows, first=_FIRST_HEADINGS)


def _parameter_cells(key: str, parameter: ParameterRecord) -> dict[str, Value]:
    unit, factor = display_unit(parameter)
    cells: dict[str, Value] = {_with_unit(key, unit): factor * parameter.value}
    for ending, end in zip(EDGES, parameter.interval or (math.nan, math.nan), strict=True):
        cells[_with_unit(key + ending, unit)] = factor * end
    return cells | {f"{key}_status": status_text(parameter)}


def _statistics(run: RunRecord) -> _Sheet:
    names = statistic_names(shown_observables(run.samples.values()))
    rows = []
    for fit in run.fits:
        row: dict[str, Value] = {"sample": fit.joined_ids, "label": fit.label}
        row["name"] = run.joined_names(fit)
        row |= {setting: getattr(fit, setting) for setting in ("model", "theory", "solid", "frame", "transition")}
        row |= {"waves": " ".join(fit.waves), "constants": fit.constants, "intervals": fit.intervals}
        for name in names:
            statistic, _, key = name.partition("_")
            value = getattr(fit.statistics, name)
            if statistic in ("rms", "cv"):
                observable = OBSERVABLES[key]
                row[_with_unit(name, observable.unit)] = None if value is None else observable.shown(value)
            else:
                row[name] = value
        rows.append(row | {"warnings": " ".join(fit.warnings)})
    return _from_mappings("Statistics", rows)


def _data(run: RunRecord) -> _Sheet:
    """Each row of each sample's table, once for each of its fits."""
    samples = run.samples.values()
    conditions = [key for key in CONDITIONS if any(np.isfinite(sample.column(key)).any() for sample in samples)]
    with_errors = {key for sample in samples for key in sample.errors}
    columns = []  # each a variable's key, and the ending of its heading
    for key in (*conditions, *shown_observables(samples)):
        endings = ["", "_error"] if key in with_errors else [""]
        if key in OBSERVABLES:
            endings += ["_fit", "_residual", "_use"]
        columns += [(key, ending) for ending in endings]
    if any(sample.fluid_by_row for sample in samples):
        columns.insert(len(conditions) + ("sw" in with_errors), (FLUID, ""))
    headings = [
        key + end if end == "_use" or key == FLUID else _with_unit(key + end, VARIABLES[key].unit)
        for key, end in columns
    ]
    return _Sheet("Data", ["sample", "label", "row", *headings], _data_rows(run, columns))


def _data_rows(run: RunRecord, columns: Sequence[tuple[str, str]]) -> Iterator[list[Value]]:
    for fit in run.fits:
        for series in fit.series:
            sample = run.samples[series.sample]
            cells = [_data_column(sample, fit, series, key, ending) for key, ending in columns]
            if sample.dry.keys() & OBSERVABLES.keys():
                yield [series.sample, fit.label, "dry", *(_dry_cell(sample, series, *column) for column in columns)]
            for number, row in enumerate(zip(*cells, strict=True), 1):
                yield [series.sample, fit.label, number, *row]


def _data_column(sample: SampleRecord, fit: FitRecord, series: SeriesRecord, key: str, ending: str) -> list[Value]:
    if key == FLUID:
        return [*sample.fluid_names] or [None] * len(sample.sw)
    measured = sample.column(key)
    if ending == "_use":
        uses = dict.fromkeys(series.set_aside.get(key, ()), "set aside") | dict.fromkeys(series.excluded, "excluded")
        usual = "fitted" if key in series.waves and not fit.is_reference else "not fitted"
        return [uses.get(row, usual) if np.isfinite(value) else None for row, value in enumerate(measured, 1)]
    missing = [None] * len(measured)
    fitted = np.array(series.predicted.get(key, missing), float)
    errors = np.array(sample.errors.get(key, missing), float)
    in_si = {"": measured, "_error": errors, "_fit": fitted, "_residual": measured - fitted}[ending]
    return VARIABLES[key].shown(in_si).tolist()


def _dry_cell(sample: SampleRecord, series: SeriesRecord, key: str, ending: str) -> Value:
    """The same for what the sample file states under `dry:`, which is in no row of its table."""
    if key == "sw":
        return None if ending else 0.0
    if key not in sample.dry:
        return None
    if ending == "_use":
        return "set aside" if DRY_ROW in series.set_aside.get(key, ()) else "dry point"
    measured, fitted = sample.dry[key], series.curve.column(key)[0]
    if sample.in_filling(sample.dry_filling).gas != sample.in_filling(series.curve.filling).gas:
        fitted = math.nan  # the curve is in another gas
    error = sample.uncertainties.get(f"dry_{key}", math.nan)
    return VARIABLES[key].shown({"": measured, "_error": error, "_fit": fitted, "_residual": measured - fitted}[ending])


def _curves(run: RunRecord) -> _Sheet:
    keys = {key: key for key in CONDITIONS}  # of the variable in each column
    for key in OBSERVABLES:
        keys |= {key + ending: key for ending in ("", *EDGES)}
    curves = list(saved_curves(run))
    for _, _, columns in curves:
        columns |= {heading: VARIABLES[keys[heading]].shown(columns[heading]) for heading in keys.keys() & columns}
    headings = headings_of(curves)
    with_units = [_with_unit(heading, VARIABLES[keys[heading]].unit if heading in keys else "") for heading in headings]
    return _Sheet("Curves", ["sample", "label", *with_units], curve_rows(curves, headings))


def _pairs(run: RunRecord) -> _Sheet:
    variables = (
        dict.fromkeys(("k_dry", "mu_dry", "k_wet", "mu_wet", "k_gassmann"), VARIABLES["bulk_modulus"]) | CONDITIONS
    )
    columns = {}
    for key, column in pairs_table(pairs_of_run(run)).items():
        if key in variables:
            columns[_with_unit(key, variables[key].unit)] = variables[key].shown(np.array(column)).tolist()
        else:
            columns[key] = column
    return _Sheet("Dry and wet", list(columns), zip(*columns.values(), strict=True))


def _tests(run: RunRecord) -> _Sheet:
    """A row for each test, or for each of its differences."""
    rows: list[dict[str, Value]] = []
    for fit in run.fits:
        for name, test in fit.tests.items():
            row: dict[str, Value] = {"sample": fit.joined_ids, "label": fit.label, "test": name}
            row |= {"p_value": test.p_value, "p_low": test.p_interval[0], "p_high": test.p_interval[1]}
            row |= {"simulations": test.simulations, "answer": describe_test(test, fit, run.samples)}
            for one in test.differences:
                unit, factor = display_unit(fit.parameters[f"{one.sample}.{one.parameter}"])
                numbers = zip(("", *EDGES), (one.value, *one.interval), strict=True)
                of_difference = {"parameter": _with_unit(one.parameter, unit), "of": one.sample, "less": one.less}
                rows.append(row | of_difference | {f"difference{end}": factor * number for end, number in numbers})
            if not test.differences:
                rows.append(row)
    return _from_mappings("Tests", rows)


def _choices(run: RunRecord) -> _Sheet:
    rows: list[dict[str, Value]] = []
    for fit in run.fits:
        for choice in fit.choices:
            row: dict[str, Value] = {"sample": fit.joined_ids, "label": fit.label, "choice": choice.label}
            row |= {"aicc": choice.aicc, "delta_aicc": choice.gap}
            values, reserved = choice.held | choice.values, set(row)
            for key, parameter in fit.model_parameters.items():
                unit, factor = display_unit(parameter)
                heading = _with_unit(f"parameter_{key}" if key in reserved else key, unit)
                row[heading] = factor * values.get(key, math.nan)
            rows.append(row)
    return _from_mappings("Other choices", rows)
