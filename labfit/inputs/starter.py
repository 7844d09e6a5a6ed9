"""The commented sample file that `labfit new` writes."""

import json
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .document import Document
from .files import Findings
from .measurements import measurements
from .tables.assignment import given_by
from .tables.column_checks import lookalikes
from .tables.columns import Column, Table
from .tables.form import TableForm
from .tables.headers import match_header
from .tables.roles import SAMPLE_ROLES, SO, VS
from .tables.series_checks import series_columns, where_line
from .tables.table import find_table_sheet, grids_in_file, read_table, unused_text

_ROCK = """\
# A labfit sample. Fill in the four blanks, with units, then run:  labfit fit {file_name}
name: {name}
source:       # optional: who measured it, and when

porosity:     # total, such as 26.8 %
mineral:      # quartz, or {{quartz: 80 %, clay: 20 %}},
              #   or {{bulk_modulus: 37 GPa, shear_modulus: 44 GPa, density: 2.65 g/cm3}}
liquid:       # water, or {{material: brine, salinity: 35000 ppm}},
              #   or {{bulk_modulus: 2.23 GPa, density: 1 g/cm3, viscosity: 1 cP}}
{second_fluid}

# Optional. Remove the # from those that you know.
# permeability: 1000 mD       # with frequency: for White's model and patch sizes
# frequency: 1 MHz
# pore_pressure: 10 MPa       # with temperature: for named fluids, which are otherwise at room conditions
# temperature: 40 C
# errors: {{vp: 1 %, vs: 20 m/s}}   # one standard deviation; otherwise estimated from the fit
"""
_GAS = "gas:          # air, or its values like the liquid's. `labfit list` names all the materials"
_OIL = "oil:          # {api: 35}, or its values like the liquid's"
_DRY = "# dry: {vp: 3.087 km/s, vs: 1.999 km/s}   # if it was measured, and is not a row at Sw = 0\n"
_NO_SHEAR = """
# The table has no Vs, and Vp alone cannot tell the bulk from the shear modulus. Fill this in too:
dry:
  poisson_ratio:    # of the dry rock, such as 0.15; or replace this line by its vs
"""
_PASTED = """
# Paste your cells below the header, indented alike; or replace the | by the path of a table.
data: |
  Sw (%), Vp (m/s), Vs (m/s)
"""
_BLANK_COLUMNS = """\
columns:      # each a header, a letter or a number from 1, or such as {column: 2, unit: km/s}
  sw:
  vp:
  vs:
"""
_ENTRY_WIDTH = 34  # of a line under `columns:`, so that the comments after them are aligned


class Starter(NamedTuple):
    """The text of a new sample file, and what the user should know about its table."""

    text: str
    remarks: list[str]


def starter_text(table_path: Path | None, output: Path, sheet: str | None) -> Starter:
    """A sample file to be saved as `output`, which reads the table at `table_path` or has room to paste one."""
    if table_path is None:
        return Starter(_rock_text(output, _GAS) + _DRY + _PASTED, [])
    findings = Findings()
    grids = grids_in_file(table_path, sheet, findings)
    # Outside the `try`, since `columns:` is no cure for an empty table or a choice of sheets.
    sheet_name = find_table_sheet(grids, SAMPLE_ROLES, [], Findings(), takes_keys=True).name
    try:
        table = read_table(grids, SAMPLE_ROLES, TableForm(), findings)
    except InputError as error:
        text = _rock_text(output, _GAS) + _DRY + _data_text(table_path, output, sheet) + _BLANK_COLUMNS
        return Starter(text, [*str(error).splitlines(), f"Say which column is which under 'columns:' in {output}."])

    sw = measurements(table, Document({}, str(table_path), findings=findings))["sw"]
    text = _rock_text(output, _second_fluid_line(table))
    text += _dry_text(table)
    text += _data_text(table_path, output, sheet_name)
    text += _columns_text(table, sw, findings)
    return Starter(text, [*findings.problems, *findings.warnings])


def _quoted(text: str) -> str:
    """The text in double quotes, as both JSON and YAML read it."""
    return json.dumps(text, ensure_ascii=False)


def _rock_text(output: Path, second_fluid_line: str) -> str:
    file_name = output.name
    if " " in file_name:  # it stands in a command
        file_name = _quoted(file_name)
    return _ROCK.format(file_name=file_name, name=_quoted(output.stem), second_fluid=second_fluid_line)


def _second_fluid_line(table: Table) -> str:
    has_unused_oil_column = any(match_header(name, SO).names_role for name in table.unused.values())
    has_oil = "so" in table.columns or has_unused_oil_column
    if has_oil and "sg" not in table.columns:
        return _OIL
    return _GAS


def _dry_text(table: Table) -> str:
    if _is_read(table, "vs") or "vs" in _unclear_waves(table):
        return _DRY
    return _NO_SHEAR


def _is_read(table: Table, key: str) -> bool:
    return any(given_by(column.role) == key for column in table.columns.values())


def _unclear_waves(table: Table) -> list[str]:
    """The waves whose column the user has to name: Vp if none was found, and Vs only if one looks like it."""
    waves = []
    if not _is_read(table, "vp"):
        waves.append("vp")
    if not _is_read(table, "vs") and lookalikes(table, VS):
        waves.append("vs")
    return waves


def _data_text(table_path: Path, output: Path, sheet: str | None) -> str:
    try:
        path = Path(os.path.relpath(table_path, output.parent))
    except ValueError:  # on another drive
        path = table_path.resolve()
    text = f"\ndata: {_quoted(path.as_posix())}\n"
    if sheet:
        text += f"sheet: {_quoted(sheet)}\n"
    return text


def _columns_text(table: Table, sw: NDArray[np.float64], findings: Findings) -> str:
    """The `columns:` that say how the table was read, and comments on what else it holds."""
    lines = [f"columns:      # how its {len(sw)} rows were read; correct whatever is wrong"]
    for key, column in table.columns.items():
        # The unit is only a comment, so that the file and the table's header cannot come to disagree.
        unit = " ".join((column.unit or "fractions of one").split())
        lines.append(_entry_line(f"{key}: {_column_reference(table, column)}", f"in {unit}"))
    for wave in _unclear_waves(table):
        lines.append(_entry_line(f"{wave}:", "fill in its header or number, or none"))
    if table.unused:
        lines.append(f"# Not used: {unused_text(table)}")
    if not findings.problems:
        series = series_columns(table, sw)
        if series:
            lines.append(f"# {where_line(table, series)}   # to fit one series of the several that the table holds")
    return "\n".join(lines) + "\n"


def _column_reference(table: Table, column: Column) -> str:
    """The column's header if no other has it, and otherwise its number."""
    if table.has_unique_header(column.index):
        return _quoted(column.header)
    return str(column.index + 1)


def _entry_line(entry: str, comment: str) -> str:
    return f"  {entry}".ljust(_ENTRY_WIDTH) + f" # {comment}"
