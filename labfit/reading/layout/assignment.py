"""Finds the column of each role, by its header or by what `columns:` says."""

import re
from collections.abc import Sequence

from ...errors import InputError, suggestion, unknown
from ...quantities.findings import Findings
from ..cells.grid import Grid, cell_at, column_letters, is_numeric, without_brackets
from ..yaml.table_form import Chosen, ColumnForm, TableForm, declined_roles
from .header_rows import Header, first_data_row
from .headers import find_named, match_error_mark, match_header, resembles, roles_named_by, split_header
from .roles import BARE_HEADERS, CONFINING_PRESSURE, PRESSURES, Role, fold
from .table import Column, Table

# These keep a message short.
_MOST_OPTIONS_SHOWN = 6
_MOST_CHARACTERS_SHOWN = 300

_NO_ENTRY = ColumnForm()  # for a role that `columns:` does not mention
_NUMBERED_TWO = re.compile(r"(?<![\d.])2\b")  # as in Vp2 or 'Sw 2', but not in 'Vp 12' or 'Vp 0.2'


def assign_columns(
    grid: Grid, header: Header | None, roles: Sequence[Role], chosen: Chosen, *, takes_keys: bool
) -> Table:
    """A table that has its columns, but no rows yet. Raises InputError if they cannot be made out.

    `chosen` is what `columns:` says, and `takes_keys` whether the user has a place to write that.
    """
    table = Table(grid, [], header=header.names if header else [], takes_keys=takes_keys)
    asked_for = {key: entry.column for key, entry in chosen.items() if entry.column}
    table.declined = declined_roles(chosen)

    problems = []
    for role in sorted(roles, key=lambda role: _turn_of(role, is_asked_for=role.key in asked_for)):
        if role.key in table.declined or _has_rival(role, table):
            continue
        if role.is_half and role.key not in asked_for and _halves_are_unclear(role, table, roles):
            continue
        try:
            _assign(table, role, chosen.get(role.key, _NO_ENTRY))
        except ValueError as error:
            problems.append(str(error))

    halves = [key for key, column in table.columns.items() if column.role.is_half]
    if len(halves) == 1 and halves[0] not in asked_for:  # a lone Vsh may as well be a volume of shale
        del table.columns[halves[0]]

    if not problems:
        problems = _lacking_columns(table, roles)
    if problems:
        place = grid.place(header.rows[-1]) if header else grid.label
        raise InputError("\n".join(f"{place}: {problem}" for problem in problems))
    _assign_error_marks(table, roles, chosen)
    return table


def _turn_of(role: Role, *, is_asked_for: bool) -> tuple[bool, bool, bool]:
    """What was asked for comes first. Then a raw reading, or 'P-wave (µs)' would be Vp. A stand-in comes last."""
    return not is_asked_for, role.reading_of is None, role.instead_of is not None


def _has_rival(role: Role, table: Table) -> bool:
    """Whether a column that gives the same thing is already taken, as `vp` is to `dt`. A raw reading has none."""
    for column in table.columns.values():
        are_two_halves = role.is_half and column.role.is_half
        either_is_raw = role.reading_of or column.role.reading_of
        if column.role.gives == role.gives and not are_two_halves and not either_is_raw:
            return True
    return False


def _halves_are_unclear(half: Role, table: Table, roles: Sequence[Role]) -> bool:
    """Vs1 and Vs2 are two polarisations, unless a Vp2 or an Sw2 beside them shows that they are two series."""
    if half.instead_of in table.declined:
        return True
    unpolarised = [role for role in roles if role.key in ("sw", "vp")]
    for name in table.header:
        if _NUMBERED_TWO.search(split_header(name).name) and any(resembles(name, role) for role in unpolarised):
            return True
    return False


def _assign(table: Table, role: Role, entry: ColumnForm) -> None:
    """Add the role's column, if there is one. Raises ValueError with the cure."""
    taken = {column.index: column.role for column in table.columns.values()}
    by_header = [j for j, name in enumerate(table.header) if j not in taken and match_header(name, role).names_role]
    if entry.column:
        indices = table.find_columns(entry.column)
        if not indices:
            raise ValueError(_no_such_column(table, role, entry.column))
        is_picked = indices != by_header or not find_named(table.header, entry.column)
    else:
        indices = _plain_one(table, role, by_header) if role.is_optional else by_header
        if not indices or (role.is_half and len(indices) > 1):
            return
        is_picked = False

    if len(indices) > 1:
        raise ValueError(_several_columns(table, role, indices))
    (index,) = indices
    if index in taken and not (role.error_of and taken[index].error_of):  # but one error may serve two observables
        raise ValueError(f"{taken[index].key} and {role.key} are the same column. Correct 'columns:'.")

    header = cell_at(table.header, index)
    unit = entry.unit or _stated_unit(header, role)
    table.columns[role.key] = Column(role, index, header, unit, unit_is_given=bool(entry.unit), is_picked=is_picked)


def _plain_one(table: Table, role: Role, indices: list[int]) -> list[int]:
    """The one column that surely has an optional role, or none. Q and 1/Q side by side say the same, so either does."""
    with_fitting_unit = []
    for j in indices:
        unit = match_header(table.header[j], role).unit
        if unit is None or role.quantity.knows(unit) or (role.error_of and unit == "%"):
            with_fitting_unit.append(j)
    names = {j: fold(split_header(table.header[j]).name) for j in with_fitting_unit}
    candidates = [j for j in with_fitting_unit if names[j] not in BARE_HEADERS] or with_fitting_unit
    forms = [role.forms.get(names[j]) for j in candidates]
    if len(set(forms)) < len(forms):
        return []
    return candidates[:1]


def _stated_unit(header: str, role: Role) -> str | None:
    match = match_header(header, role)
    if match.names_role:
        return match.unit
    return split_header(header).unit


def _no_such_column(table: Table, role: Role, wanted: str) -> str:
    sentences = [f"there is no column '{wanted}' for {role.key}."]
    if table.header:
        sentences.append(suggestion(wanted, [name for name in table.header if name]))
    sentences.append(f"A number from 1 to {table.grid.width} will do.")
    return " ".join(sentences)


def _several_columns(table: Table, role: Role, indices: list[int]) -> str:
    options = " or ".join(f"{j + 1} ('{table.header[j]}')" for j in indices[:_MOST_OPTIONS_SHOWN])
    problem = f"{role.key} could be column {options}."
    if table.takes_keys:
        return f"{problem} Choose with 'columns: {{{role.key}: {indices[0] + 1}}}'."
    return f"{problem} Rename all but one."


def _lacking_columns(table: Table, roles: Sequence[Role]) -> list[str]:
    """A problem for each required role that has neither a column nor a stand-in, or one if no role has a column."""
    problems = []
    for role in roles:
        if not role.required:
            continue
        stand_ins = [candidate.key for candidate in roles if role.key in (candidate.instead_of, candidate.reading_of)]
        if not any(key in table.columns for key in (role.key, *stand_ins)):
            problems.append(_no_column_for(table, role, stand_ins))
    if not table.columns and not problems:
        examples = " or ".join(role.key for role in roles[:2])
        problems.append(f"no column has a known header. Head them {examples}, with units.")
    return problems


def _no_column_for(table: Table, role: Role, stand_ins: list[str]) -> str:
    names = table.header
    if not names:  # then the row above the numbers was probably meant as the header
        names = table.grid.rows[max(first_data_row(table.grid) - 1, 0)]
    cure = f"Head it '{role.key}'"
    if table.takes_keys:
        cure += f", or give its header, number or letter as in 'columns: {{{role.key}: 1}}'"
    if "sg" in (role.key, *stand_ins):
        cure += ". A gas's saturation is 'sg'"
    if "mass" in stand_ins:
        cure += ", and the plug's mass at each step is 'mass'"
    if role.key == "sw" and table.columns.keys() & {"frequency", *PRESSURES}:
        cure += ". If all rows are dry, or all full, add a column of 0 or of 1"
    return f"found no {role.key} column among: {', '.join(names)[:_MOST_CHARACTERS_SHOWN]}. {cure}."


def _assign_error_marks(table: Table, roles: Sequence[Role], chosen: Chosen) -> None:
    """Take a column headed only ±, 'error' or 'SD' as the errors of the column on its left."""
    for role in roles:
        if role.error_of not in table.columns or role.key in table.columns or role.key in table.declined:
            continue
        measured = table.columns[role.error_of]
        index = measured.index + 1
        if table.column_at(index) is not None:
            continue
        header = cell_at(table.header, index)
        mark = match_error_mark(header, measured.role)
        if mark.names_role:
            given_unit = chosen.get(role.key, _NO_ENTRY).unit
            unit = given_unit or mark.unit or None
            table.columns[role.key] = Column(role, index, header, unit, by_position=True)


def take_unit_row(table: Table, row: int) -> int:
    """Take the units from this row of the grid, if it holds them. Returns the first row that may be data."""
    grid = table.grid
    if row >= len(grid.rows) or not _is_unit_row(grid.rows[row], table):
        return row
    table.unit_row = ["" if grid.is_merged(row, j) else cell for j, cell in enumerate(grid.rows[row])]
    for column in table.columns.values():
        unit = without_brackets(cell_at(table.unit_row, column.index))
        if unit and column.unit is None:
            column.unit = unit
    return row + 1


def _is_unit_row(row: Sequence[str], table: Table) -> bool:
    """Whether the row holds a unit for one of the columns that are used, and a number for none."""
    has_unit = False
    for column in table.columns.values():
        cell = without_brackets(cell_at(row, column.index))
        if cell in ("", "-", "1"):  # a fraction's unit, but just as well a value or a gap
            continue
        if is_numeric(cell) and not column.role.is_optional:  # such a column may have a scale there, as 1e-3
            return False
        if column.role.quantity.knows(cell):
            has_unit = True
    return has_unit


def warn_of_doubtful_columns(table: Table, roles: Sequence[Role], chosen: Chosen, findings: Findings) -> None:
    """Warn of the columns that are used, and may not be what they are taken for."""
    letters = {column_letters(j) for j in range(len(table.header))}
    for key, column in table.columns.items():
        named_role = _contradicted_role(column, roles)
        if named_role is not None:
            findings.add_verdict(
                f"The {column.name} is read as {key}, as 'columns:' asks, but its header says {named_role.key}. If "
                f"the header is right, change {key} to {named_role.key} there; if not, correct the header."
            )
        written = chosen.get(key, _NO_ENTRY).column
        if written in letters and written not in (column.header, column_letters(column.index)):
            findings.warnings.append(f"Under 'columns:', {written} is taken as the {column.name}, not as a letter.")
        if column.index in table.grid.hidden_columns:
            findings.add_verdict(
                f"The {column.name} is hidden in the workbook, yet it is read as {key}. Unhide it to check it."
            )
        if table.grid.merged and not column.role.is_constant:
            _warn_of_merged_cells(table, column, findings)


def _contradicted_role(column: Column, roles: Sequence[Role]) -> Role | None:
    """The role that a column's header names, if `columns:` gives it one that means something else."""
    if match_header(column.header, column.role).names_role:
        return None
    named = roles_named_by(column.header, roles)
    if not named or (named[0] is CONFINING_PRESSURE and column.role.key in PRESSURES):  # such as a bare 'Pressure'
        return None
    # A slowness or a travel time that is read as a velocity is known by its unit, but Sg that is read as Sw is not.
    if named[0].gives == column.role.gives and not column.role.quantity.is_fraction:
        return None
    return named[0]


def _warn_of_merged_cells(table: Table, column: Column, findings: Findings) -> None:
    rows = [i for i in table.rows if table.grid.is_merged(i, column.index)]
    if not rows:
        return
    message = (
        f"A merged cell of {column.name} gives its value to {table.grid.lines_text(rows)} too. "
        "Unmerge it if that is not meant."
    )
    if column.role.may_be_empty:  # a measurement, which then counts twice
        findings.add_verdict(message)
    else:  # repeats at one saturation share its cell on purpose
        findings.warnings.append(message)


def chosen_columns(form: TableForm, roles: Sequence[Role], label: str) -> dict[str, ColumnForm]:
    """What `columns:` says, under the roles' own spelling of their keys. `label` names the table in a refusal."""
    role_keys = {fold(role.key): role.key for role in roles}
    chosen = {}
    for written, entry in form.columns.items():
        if fold(written) not in role_keys:
            raise InputError(f"{label}: under 'columns:', {unknown('column', written, role_keys.values())}")
        chosen[role_keys[fold(written)]] = entry
    return chosen
