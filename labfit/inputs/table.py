"""A table as people save it, to named columns in SI."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..errors import InputError, suggestion, unknown
from . import units
from .cells import Grid, grid_from_columns, grid_from_text, is_numeric, too_long
from .column_values import LOG_NULLS, MISSING, Digits, read_cells, to_si
from .document import Document
from .files import MEGABYTE, Findings, beside, decode, read_bytes
from .forms import Form, Words
from .headers import ColumnEntry, ColumnForm, Role, find_named, fold, match_header, split_header
from .workbook import grids_from_workbook

SIZE_LIMIT = 50 * MEGABYTE
MOST_ROWS = 100_000
_SUMMARY = re.compile(r"(grand )?(total|sum|mean|average|avg|median|min|max|std|stdev|sd)s?\W*", re.I)


class TableForm(Form):
    sheet: Words | None = Field(None, description="the sheet of a workbook, by name or number")
    columns: Annotated[dict[Words, ColumnEntry], Field(description="the header or number of each column, and its unit")] = {}
    where: Annotated[dict[Words, Words], Field(description="keeps the rows that have these values")] = {}


@dataclass
class Column:
    role: Role
    index: int
    header: str
    unit: str | None
    values: Any = None


@dataclass
class Table:
    grid: Grid
    rows: list[int]
    columns: dict[str, Column] = field(default_factory=dict)
    header: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)

    def get(self, key: str) -> Any:
        return self.columns[key].values if key in self.columns else None

    def place(self, row: int, key: str | None = None) -> str:
        return self.grid.place(self.rows[row], self.columns[key].index if key else None)


def grids_of(source: Any, document: Document, key: str, sheet: str | None, most_rows: int = MOST_ROWS) -> dict[str, Grid]:
    """The cells of a table that is pasted, named by its path, or passed from Python."""
    if hasattr(source, "items"):
        return {"": grid_from_columns(source, document.place(key), most_rows)}
    if not isinstance(source, str | Path):
        raise InputError(f"{document.place(key)}: expected the path of a table, or '|' with the table indented below it.")
    if isinstance(source, str) and "\n" in source.strip():
        return {"": grid_from_text(source, document.label, most_rows, getattr(source, "line", 0) + 1)}
    if len(re.findall(r"\d[,;\s]+\d", str(source))) > 3:
        raise InputError(f"{document.place(key)}: the rows have run together. Write '{key}: |' above a pasted table.")
    return grids_in_file(beside(document.folder, str(source)), sheet, document.findings, most_rows)


def grids_in_file(path: Path, sheet: str | None, findings: Findings, most_rows: int = MOST_ROWS) -> dict[str, Grid]:
    content = read_bytes(path, SIZE_LIMIT, findings)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old .xls workbook, or one with a password. Save it as .xlsx or CSV.")
    if content.startswith(b"PK\x03\x04"):
        return grids_from_workbook(content, str(path), sheet, most_rows)
    if sheet is not None:
        raise InputError(f"{path}: this is text and has no sheets. Remove 'sheet:'.")
    return {"": grid_from_text(decode(content, path, findings), str(path), most_rows)}


def read_table(
    grids: Mapping[str, Grid],
    roles: Sequence[Role],
    form: TableForm,
    findings: Findings,
    *,
    most_rows: int = MOST_ROWS,
    lenient: bool = False,
    keep_empty: bool = False,
) -> Table:
    """Raises InputError if the columns cannot be made out. Bad cells go to `findings`, and are NaN.

    `lenient` is for logs: impossible values are left for the caller to flag, and undeclared nulls and wrong units are put right with a warning.
    """
    label = next((grid.label for grid in grids.values()), "the workbook")
    chosen = {fold(key): entry for key, entry in form.columns.items()}
    for key in form.columns:
        if fold(key) not in [fold(role.key) for role in roles]:
            raise InputError(f"{label}: under 'columns:', {unknown('column', key, [role.key for role in roles])}")
    chosen = {role.key: chosen[fold(role.key)] for role in roles if fold(role.key) in chosen}

    headers = {name: _header_row(grid, roles, chosen) for name, grid in grids.items()}
    found = [name for name in grids if headers[name] is not None] or [name for name in grids if grids[name].rows]
    if not found:
        raise InputError(f"{label}: the table is empty. Add a header and rows.")
    if len(found) > 1:
        label = label.rsplit(", sheet", 1)[0]
        raise InputError(f"{label}: choose one of the sheets {', '.join(map(repr, found))} with 'sheet:' (or --sheet).")
    grid, header_row = grids[found[0]], headers[found[0]]
    if found[0]:
        findings.readings.append(f"The table is on sheet '{found[0]}'.")

    header = [] if header_row is None else grid.rows[header_row]
    first = _first_data_row(grid) if header_row is None else header_row + 1
    table = Table(grid, [], _assign(grid, header_row, roles, chosen), header)
    unit_row: list[str] = []
    if header_row is not None and first < len(grid.rows) and _is_unit_row(grid.rows[first], table):
        unit_row, first = grid.rows[first], first + 1
        for column in table.columns.values():
            if column.unit is None and (unit := _cell(unit_row, column.index).strip("()[] ")):
                column.unit = unit
    table.rows = _data_rows(table, range(first, len(grid.rows)), unit_row, findings)
    if not (keep_empty or lenient):
        indices = [column.index for column in table.columns.values()]
        table.rows = [i for i in table.rows if any(_cell(grid.rows[i], j).casefold() not in MISSING for j in indices)]
    if len(table.rows) > most_rows:
        raise too_long(grid.label, most_rows)
    selectors = [_select(table, unit_row, key, wanted, findings) for key, wanted in form.where.items()]
    if not table.rows:
        raise InputError(f"{grid.label}: there are no rows of numbers below the header. Add them.")
    used = {column.index for column in table.columns.values()} | set(selectors)
    table.unused = [name for j, name in enumerate(header) if name and j not in used]
    _convert(table, findings, lenient)
    if table.unused:
        findings.readings.append(f"Columns not used: {', '.join(table.unused)[:300]}.")
    return table


def _cell(row: Sequence[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def _first_data_row(grid: Grid) -> int:
    numeric = (i for i, row in enumerate(grid.rows) if i not in grid.comments and sum(map(is_numeric, row)) > 1)
    return next(numeric, len(grid.rows))


def _header_row(grid: Grid, roles: Sequence[Role], chosen: Mapping[str, ColumnForm]) -> int | None:
    """The row that names the most columns: the lowest of equals, and a comment only if there is no other."""
    best, best_score = None, (0.0, False)
    named = [entry.column for entry in chosen.values() if entry.column and not entry.column.isdecimal()]
    for i, row in enumerate(grid.rows[:500]):
        if sum(map(is_numeric, row)) > len(row) / 2:
            if best is not None and best_score[0] >= 2 and i not in grid.comments:
                break
            continue
        count = sum(any(match_header(cell, role)[0] for cell in row[:200] if cell) for role in roles)
        count += sum(bool(find_named(row, name)) for name in named)
        score = (min(count, 2) + 0.5 * (count > 1 and i not in grid.comments) + count / 100, i not in grid.comments)
        if count and score >= best_score:
            best, best_score = i, score
    return best


def _assign(grid: Grid, header_row: int | None, roles: Sequence[Role], chosen: Mapping[str, ColumnForm]) -> dict[str, Column]:
    header = [] if header_row is None else grid.rows[header_row]
    place = grid.label if header_row is None else grid.place(header_row)
    width = max(map(len, grid.rows))
    columns: dict[str, Column] = {}
    problems = []
    explicit = {key: entry.column for key, entry in chosen.items() if entry.column}
    for role in sorted(roles, key=lambda role: (role.key not in explicit, role.instead_of is not None)):
        wanted, unit = explicit.get(role.key), chosen[role.key].unit if role.key in chosen else None
        rivals = {role.instead_of} | {other.key for other in roles if other.instead_of == role.key}
        if (wanted or "").casefold() == "none" or rivals & columns.keys():
            continue
        if wanted:
            found = find_named(header, wanted) or ([int(wanted) - 1] if wanted.isdecimal() and 0 < int(wanted) <= width else [])
            if not found:
                hint = suggestion(wanted, filter(None, header)) if header else f"Give a number from 1 to {width}."
                problems.append(f"{place}: there is no column '{wanted}' for {role.key}. {hint}")
        else:
            taken = {column.index for column in columns.values()}
            found = [j for j, name in enumerate(header) if j not in taken and match_header(name, role)[0]]
        if len(found) > 1:
            options = " or ".join(f"{j + 1} ('{header[j]}')" for j in found[:6])
            problems.append(f"{place}: {role.key} could be column {options}. Choose with 'columns: {{{role.key}: {found[0] + 1}}}'.")
        if found:
            name = _cell(header, found[0])
            matches, stated = match_header(name, role)
            if twin := next((c for c in columns.values() if c.index == found[0]), None):
                problems.append(f"{place}: {twin.role.key} and {role.key} are the same column. Correct 'columns:'.")
            columns[role.key] = Column(role, found[0], name, unit or (stated if matches else split_header(name)[1]))
    for role in roles:
        if role.required and not problems and not {role.key, *(r.key for r in roles if r.instead_of == role.key)} & columns.keys():
            seen = header or (grid.rows[max(_first_data_row(grid) - 1, 0)] if grid.rows else [])
            problems.append(
                f"{place}: found no {role.key} column among: {', '.join(seen)[:300]}. "
                f"Head it '{role.key}', or give its header or number as in 'columns: {{{role.key}: 1}}'."
            )
    if not columns and not problems:
        problems.append(f"{place}: no column has a known header. Head them {' or '.join(role.key for role in roles[:2])}, with units.")
    if problems:
        raise InputError("\n".join(problems))
    return columns


def _is_unit_row(row: Sequence[str], table: Table) -> bool:
    cells = [(column, _cell(row, column.index).strip("()[] ")) for column in table.columns.values()]
    no_numbers = not any(is_numeric(cell) and cell != "1" for _, cell in cells)
    return no_numbers and any(cell not in ("", "-", "1") and column.role.quantity.knows(cell) for column, cell in cells)


def _data_rows(table: Table, candidates: range, unit_row: list[str], findings: Findings) -> list[int]:
    grid, indices = table.grid, [column.index for column in table.columns.values()]
    header, width = table.header, len(table.header)
    rows = []
    for i in candidates:
        row = grid.rows[i]
        if i in grid.comments or row in (header, unit_row):
            continue
        filled = [cell for cell in row if cell]
        if len(filled) == 1 and len(re.findall(r"[^\W\d]", filled[0])) > len(filled[0]) / 3:
            findings.warnings.append(f"{grid.place(i)} is text, and was skipped: '{filled[0][:60]}'.")
        elif filled[0][0].isalpha() and _SUMMARY.fullmatch(filled[0]):
            findings.warnings.append(f"{grid.place(i)} is a summary ('{filled[0]}'), and was skipped.")
        elif width and grid.layout != "sheet" and any(map(is_numeric, row[width:])) or (
            grid.layout == "aligned" and len(row) < (width or max(indices) + 1)
        ):
            findings.problems.append(
                f"{grid.place(i)}: has {len(row)} cells where the header has {width}, so the columns are unclear. "
                "Give every column a header, write NaN for a missing value, and use decimal points between commas."
            )
        else:
            rows.append(i)
    if skipped := sum(i in grid.comments for i in candidates):
        findings.readings.append(f"{skipped} comment line{'s' * (skipped > 1)} below the header skipped.")
    if width > len(indices) and grid.layout == "delimited":
        usual = int(np.median([len(grid.rows[i]) for i in rows] or [0]))
        for i in rows:
            if max(indices) >= len(grid.rows[i]) and len(grid.rows[i]) < usual - 1:
                findings.warnings.append(f"{grid.place(i)} is shorter than the other rows; its last cells count as missing.")
    return rows


def _select(table: Table, unit_row: list[str], key: str, wanted: str, findings: Findings) -> int:
    """Keeps the rows whose column `key` has the wanted value, and returns that column."""
    grid, header = table.grid, table.header
    found = find_named(header, key) or ([int(key) - 1] if key.isdecimal() and int(key) else [])
    if len(found) != 1:
        raise InputError(f"{grid.label}: under 'where:', {unknown('column', key, filter(None, header))}")
    index = found[0]
    unit = split_header(_cell(header, index))[1] or _cell(unit_row, index).strip("()[] ")
    cells = [_cell(grid.rows[i], index) for i in table.rows]
    if "" in cells and any(cells):
        raise InputError(f"{grid.place(table.rows[cells.index('')], index)}: '{key}' is empty, so 'where:' cannot place this row. Fill it in.")
    matching = {cell for cell in set(cells) if _same_value(cell, unit, wanted)}
    if not matching:
        present = ", ".join(list(dict.fromkeys(cells))[:12])
        raise InputError(f"{grid.label}: no row has {key} = {wanted}. Under 'where:', choose from: {present}.")
    table.rows = [i for i, cell in zip(table.rows, cells, strict=True) if cell in matching]
    findings.readings.append(f"{len(table.rows)} of {len(cells)} rows have {key} = {wanted}.")
    return index


def _same_value(cell: str, column_unit: str, wanted: str) -> bool:
    if cell.casefold() == wanted.strip().casefold():
        return True
    sides = [units.split_number(text) for text in (cell, wanted)]
    if sides[0] is None or sides[1] is None:
        return False
    numbers = [units.read_digits(d, decimal_comma=False) or units.read_digits(d, decimal_comma=True) or 0.0 for d, _ in (sides[0], sides[1])]
    cell_unit = sides[0][1] or column_unit
    wanted_unit = sides[1][1] or column_unit
    if fold(cell_unit) == fold(wanted_unit):
        return bool(np.isclose(numbers[0], numbers[1], rtol=1e-9, atol=0))
    return any(
        np.isclose(quantity.to_si(numbers[0], cell_unit), quantity.to_si(numbers[1], wanted_unit), rtol=1e-3)
        for quantity in (units.PRESSURE, units.TEMPERATURE, units.FREQUENCY)
        if quantity.knows(cell_unit) and quantity.knows(wanted_unit)
    )


def _convert(table: Table, findings: Findings, lenient: bool) -> None:
    grid = table.grid
    cells = {key: [_cell(grid.rows[i], column.index) for i in table.rows] for key, column in table.columns.items()}
    digits = {key: read_cells(column) for key, column in cells.items()}
    commas = any(column.point is None for column in digits.values())
    for key, column in sorted(table.columns.items(), key=lambda item: item[1].role.error_of is not None):
        name = f"column '{column.header}'" if column.header else f"column {column.index + 1}"

        def refuse(row: int, message: str, key: str = key, name: str = name) -> None:
            findings.problems.append(f"{table.place(row, key)}, {name}: {message}")

        for row in digits[key].unreadable[:30]:
            refuse(row, f"'{cells[key][row][:70]}' is not a number. Correct it, or leave the cell empty.")
        quantity, unit = column.role.quantity, column.unit
        measure = table.columns.get(column.role.error_of or "")
        relative = bool(measure) and key != "sw_error" and "%" in (unit, *digits[key].units.values())
        if relative:
            quantity = units.FRACTION.within(1e-9, 0.5, "relative error")
        elif unit is None and measure:
            unit = measure.unit
        elif unit is None and grid.layout == "python":
            quantity = replace(quantity, usual=tuple(u for u in quantity.usual if quantity.to_si(1.0, u) == 1) or quantity.usual)
        try:
            if lenient and key != "depth":
                digits[key], unit = _log_column(digits[key], quantity, unit, name, findings)
            values, column.unit = to_si(digits[key], quantity, unit, table_has_commas=commas, refuse=refuse)
        except ValueError as error:
            refuse(0, str(error))
            column.values = np.full(len(table.rows), np.nan)
            continue
        for row in np.flatnonzero(~np.isnan(values) & ~quantity.possible(values))[:30] if not lenient else ():
            refuse(row, f"{cells[key][row]} {column.unit} is impossible; the range is {quantity.limits}. Correct it.".replace("  ", " "))
            values[row] = np.nan
        # Twelve digits are more than any measurement has, and make a value the same in every unit.
        with np.errstate(all="ignore"):
            scale = 10.0 ** (11 - np.floor(np.log10(np.abs(np.where(values == 0, 1, values)))))
            values = np.where(np.isfinite(scale * values), np.round(values * scale) / scale, values)
        column.values = values * measure.values if relative and measure else values
        reading = f"{key} is {name}, in {column.unit or 'fractions of one'}"
        guessed = unit is None and not digits[key].units and grid.layout != "python" and np.isfinite(values).any()
        if guessed and column.unit == "m":
            findings.warnings.append(f"{reading}: it states no unit. If it is in feet, add 'columns: {{{key}: {{unit: ft}}}}'.")
        elif guessed and column.unit and len(quantity.usual) > 1:
            findings.warnings.append(f"{reading}: it states no unit, and only that one is possible.")
        else:
            findings.readings.append(f"{reading}.")


def _log_column(digits: Digits, quantity: units.Quantity, unit: str | None, name: str, findings: Findings) -> tuple[Digits, str | None]:
    """Without the nulls that loggers write unannounced, and with its unit unless the values contradict it."""

    def cleaned(values: Any) -> Any:
        return None if values is None else np.where(np.isin(values, LOG_NULLS) | (np.abs(values) > 1e20) | ((values <= 0) & (quantity.low > 0)), np.nan, values)

    digits = digits._replace(point=cleaned(digits.point), comma=cleaned(digits.comma))

    def read_in(trial: str | None) -> str | None:
        try:
            return to_si(digits, quantity, trial, table_has_commas=False, refuse=lambda *_: None)[1]
        except ValueError:
            return None

    if unit is not None and quantity.knows(unit) and read_in(unit) is None and (possible := read_in(None)) is not None:
        findings.warnings.append(
            f"The {name} is said to be in {unit}, but its values are impossible in that unit. It is read in {possible or 'fractions'}, the only one that fits."
        )
        return digits, possible
    return digits, unit
