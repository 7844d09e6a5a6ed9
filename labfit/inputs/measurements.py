"""A sample's table as columns of saturation, velocity and error."""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BeforeValidator, ValidationInfo

from ..words import counted, exclusion, numbers_text
from . import units
from .document import Document
from .files import Findings
from .forms import Form, measured, read_quantity
from .sample_checks import check_rows
from .tables.column_checks import check_unused_columns
from .tables.columns import Column, Table
from .tables.headers import fold
from .tables.series_checks import check_series
from .tables.table import unused_text

WAVES = ("vp", "vs")
ANISOTROPIC = 0.03  # two shear polarisations that differ by more than this differ by more than their picks
_USUAL_ERRORS = (3e-4, 0.03)  # as shares of the velocity


class StatedError(NamedTuple):
    size: float
    relative: bool


def _velocity_error(value: Any, info: ValidationInfo) -> StatedError:
    parts = units.split_number(value) if isinstance(value, str) else None
    if parts and not parts[1]:
        raise ValueError(f"'{value}' could be in m/s, km/s or %. Write its unit.")
    relative = bool(parts) and units.FRACTION.knows(parts[1] if parts else "")
    return StatedError(
        read_quantity(value, units.FRACTION.within(1e-9, 0.5) if relative else units.VELOCITY_ERROR, info.context),
        relative,
    )


VelocityError = Annotated[StatedError, BeforeValidator(_velocity_error, json_schema_input_type=str)]


class ErrorsForm(Form):
    vp: VelocityError | None = None
    vs: VelocityError | None = None
    sw: Annotated[float, measured(units.FRACTION.within(0, 0.3))] | None = None


def measurements(table: Table, document: Document, oil_is: str | None = "gas") -> dict[str, Any]:
    """The columns sw, vp and vs and any of errors. The table loses its rows that have no velocity.

    `oil_is` says which of the sample's fluids a column of oil saturation is that of: "liquid", "gas", or neither.
    """
    findings = document.findings
    saturation = next(key for key in ("sw", "sg", "so") if key in table.columns)
    columns = {"sw": _liquid_saturation(table, saturation, oil_is, findings)} | velocities(table, findings)
    check_rows(table, columns, saturation, findings)
    has_velocity = np.isfinite(columns["vp"]) | np.isfinite(columns["vs"])
    if not has_velocity.any():
        return columns
    _keep_rows(table, has_velocity, findings)
    columns = {key: column[has_velocity] for key, column in columns.items()}
    if findings.problems and not np.isfinite(columns["sw"]).all():
        return columns

    for wave in WAVES:
        is_read = any(wave in (key, column.role.instead_of) for key, column in table.columns.items())
        if is_read and (gaps := int(np.isnan(columns[wave]).sum())):
            findings.warnings.append(f"{wave} is missing in {gaps} of the {len(table.rows)} rows.")
    _drop_doubtful_errors(table, columns, document)
    check_series(table, columns["sw"], findings)
    check_unused_columns(table, columns, findings)
    _check_hidden_rows(table, findings)
    if table.unused:
        findings.warnings.append(f"Columns not used: {unused_text(table)}.")
    return columns | {key: column.values for key, column in table.columns.items() if column.role.error_of}


def _liquid_saturation(table: Table, key: str, oil_is: str | None, findings: Findings) -> Any:
    values = table.get(key)
    if key == "so" and oil_is is None:
        findings.problems.append(
            f"{table.place(0, key)}: the saturation is an oil's, but no fluid of this sample is named as oil. Write "
            "'oil:' in place of 'gas:'; or, if the oil is the liquid, head the column 'sw'."
        )
    if key == "sw" or (key == "so" and oil_is == "liquid"):
        return np.clip(values, 0, 1)
    findings.readings.append(f"Sw is one less the {'gas' if key == 'sg' else 'oil'} saturation.")
    return np.clip(np.round(1 - values, 12), 0, 1)


def _keep_rows(table: Table, kept: Any, findings: Findings) -> None:
    if kept.all():
        return
    rows = np.array(table.rows)
    findings.warnings.append(f"Left out for having no velocity: {table.grid.lines_text(rows[~kept].tolist())}.")
    table.rows = rows[kept].tolist()
    for column in table.columns.values():
        column.values = column.values[kept]


def _drop_doubtful_errors(table: Table, columns: Mapping[str, Any], document: Document) -> None:
    """A column headed only ± is used if its meaning is plain, the fit can use it, and `errors:` is silent."""
    written = document.data.get("errors")
    general = {key for key in (*WAVES, "sw") if isinstance(written, Mapping) and written.get(key) is not None}
    waves = [wave for wave in WAVES if np.isfinite(columns[wave]).any()]

    def has_errors(wave: str) -> bool:
        return wave in general or f"{wave}_error" in table.columns

    for key in (*WAVES, "sw"):
        column = table.columns.get(f"{key}_error")
        if column is None or not column.by_position:
            continue
        is_whole = not (np.isnan(column.values) & np.isfinite(columns[key])).any()
        if key == "sw":
            is_plain = all(map(has_errors, waves))
        else:  # after both velocities, it may be meant for both
            earlier = [own.role.key for own in table.columns.values() if own.index < column.index]
            is_plain = all(has_errors(wave) for wave in waves if wave in earlier)
            is_plain = is_plain and not _may_be_poisson_s_ratio(column, columns[key])
        if is_whole and is_plain and key not in general:
            document.findings.warnings.append(
                f"Column {column.index + 1} ('{column.header}') is taken as one standard deviation of {key}, "
                f"in {column.unit or 'fractions of one'}."
            )
        else:
            table.unused[column.index] = table.columns.pop(column.role.key).header


def _may_be_poisson_s_ratio(column: Column, velocity: Any) -> bool:
    """σ stands for that too. As an error in m/s it would be tiny, and in km/s huge."""
    shares = (column.values / velocity)[np.isfinite(column.values * velocity)]
    is_usual = len(shares) > 0 and _USUAL_ERRORS[0] < np.median(shares) < _USUAL_ERRORS[1]
    return fold(column.header) in ("σ", "sigma") and not is_usual


def _check_hidden_rows(table: Table, findings: Findings) -> None:
    grid = table.grid
    hidden = [row for row, i in enumerate(table.rows) if grid.lines[i] in grid.hidden_lines]
    if not hidden:
        return
    numbers = [row + 1 for row in hidden]
    cure = f"use {exclusion(numbers)}" if len(hidden) <= 40 else "pick the others with 'where:'"
    findings.add_verdict(
        f"Hidden or filtered out in the workbook, yet fitted: {numbers_text('row', numbers)} of the data "
        f"({grid.lines_text([table.rows[row] for row in hidden])}). To leave that out, delete it or {cure}.",
        [set(range(len(table.rows))) - set(hidden)],
    )


def velocities(table: Table, findings: Findings) -> dict[str, Any]:
    """vp and vs, from whichever columns give them; NaN where the table has none."""
    found = {}
    for wave in WAVES:
        columns = [column for key, column in table.columns.items() if wave in (key, column.role.instead_of)]
        if len(columns) == 2:
            found[wave] = _mean_of_polarisations(columns[0], columns[1], findings)
        else:
            found[wave] = columns[0].values if columns else np.full(len(table.rows), np.nan)
    return found


def _mean_of_polarisations(first: Column, second: Column, findings: Findings) -> Any:
    mean = (first.values + second.values) / 2
    both = np.isfinite(mean)
    single = np.fmax(first.values, second.values)  # whichever was measured
    note = f"vs is the mean of {first.name} and {second.name}."
    if alone := int((np.isfinite(single) & ~both).sum()):
        note += f" In {counted(alone, 'row')} it is the only one of them that was measured."
    findings.warnings.append(note)
    splitting = np.abs(first.values - second.values)[both] / mean[both]
    if both.any() and (splitting.mean() > ANISOTROPIC or np.quantile(splitting, 0.75) > 1.5 * ANISOTROPIC):
        findings.add_verdict(
            f"The two shear velocities differ by {100 * splitting.mean():.1f} % on average, and by up to "
            f"{100 * splitting.max():.1f} %. That means anisotropy, which every model here leaves out, and their mean "
            f"is what is fitted. To fit one alone, add 'columns: {{vs: {first.index + 1}}}'."
        )
    return np.where(both, mean, single)


def stated_errors(
    document: Document, form: ErrorsForm, columns: dict[str, Any], dry: Mapping[str, float]
) -> tuple[dict[str, Any], dict[str, float]]:
    """A column's errors where it has them, and the file's `errors:` elsewhere."""
    errors, dry_errors = {}, {}
    for key in ("vp", "vs", "sw") if columns else ():
        stated, column, values = getattr(form, key), columns.get(f"{key}_error"), columns[key]
        size, relative = (stated, False) if key == "sw" else stated or (None, False)
        if size is not None:
            general = size * values if relative else np.full(len(values), size)
            column = general if column is None else np.where(np.isnan(column), general, column)
        if column is None or not np.isfinite(column).any() or not np.isfinite(values).any():
            continue
        if (lacking := np.flatnonzero(np.isnan(column) & np.isfinite(values))).size:
            document.problem(
                ["data"],
                f"row {lacking[0] + 1} has a {key} but no error for it. Fill it in, "
                f"or add 'errors: {{{key}: ...}}' for such rows.",
            )
        errors[key] = column
        if key in dry:
            dry_errors[key] = float(np.nanmedian(column)) if size is None else size * dry[key] if relative else size
    if "sw" in errors and not errors["sw"].any():
        del errors["sw"]
    return errors, dry_errors
