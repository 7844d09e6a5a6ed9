"""A sample's table as columns of saturation, velocity and error."""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BeforeValidator, ValidationInfo

from . import units
from .columns import Table
from .document import Document
from .forms import Form, measured, read_quantity
from .sample_checks import check_rows, check_series

WAVES = ("vp", "vs")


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


def measurements(table: Table, document: Document) -> dict[str, Any]:
    """The columns sw, vp and vs and any of errors, without the rows that have no velocity."""
    findings = document.findings
    saturation = "sw" if "sw" in table.columns else "sg"
    sw = table.get("sw") if saturation == "sw" else np.round(1 - table.get("sg"), 12)
    columns = {"sw": np.clip(sw, 0, 1)} | velocities(table)
    columns |= {key: column.values for key, column in table.columns.items() if column.role.error_of}
    if saturation == "sg":
        findings.readings.append("Sw is one less the gas saturation.")
    measured_rows = np.isfinite(columns["vp"]) | np.isfinite(columns["vs"])
    check_rows(table, columns, saturation, findings)
    check_series(table, columns, findings)
    for wave, slowness in zip(WAVES, ("dt", "dts"), strict=True):
        if table.columns.keys() & {wave, slowness} and (gaps := int(np.isnan(columns[wave][measured_rows]).sum())):
            findings.warnings.append(f"{wave} is missing in {gaps} of the {measured_rows.sum()} rows.")
    if not measured_rows.all():
        findings.readings.append(f"{(~measured_rows).sum()} of the rows have no velocity, and are left out.")
    return {key: column[measured_rows] for key, column in columns.items()}


def velocities(table: Table) -> dict[str, Any]:
    """vp and vs, from velocity or slowness; NaN where the table has neither."""
    found = {}
    for wave, slowness in zip(WAVES, ("dt", "dts"), strict=True):
        key = wave if wave in table.columns else slowness
        found[wave] = table.get(key) if key in table.columns else np.full(len(table.rows), np.nan)
    return found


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
