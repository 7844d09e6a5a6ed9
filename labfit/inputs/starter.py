"""The commented sample file that `labfit new` writes."""

import json
import os
from pathlib import Path

from ..errors import InputError
from .document import Document
from .files import Findings
from .measurements import measurements
from .tables.column_checks import lookalikes
from .tables.columns import Table
from .tables.headers import match_header
from .tables.roles import SAMPLE_ROLES, SO, VP, VS
from .tables.series_checks import series_columns, where_line
from .tables.table import TableForm, grids_in_file, read_table, unused_text

_ROCK = """\
# A labfit sample. Fill in the four blanks, with units, then run:  labfit fit {command}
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


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def starter_text(table_path: Path | None, output: Path, sheet: str | None) -> tuple[str, list[str]]:
    """The file's text, and what the user should know about the table."""

    def rock(second_fluid: str = _GAS) -> str:
        command = _quoted(output.name) if " " in output.name else output.name
        return _ROCK.format(command=command, name=_quoted(output.stem), second_fluid=second_fluid)

    if table_path is None:
        return rock() + _DRY + _PASTED, []
    findings = Findings()
    grids = grids_in_file(table_path, sheet, findings)
    try:
        relative = Path(os.path.relpath(table_path, output.parent))
    except ValueError:  # on another drive
        relative = table_path.resolve()
    data = f"\ndata: {_quoted(relative.as_posix())}\n"
    try:
        table = read_table(grids, SAMPLE_ROLES, TableForm(), findings)
    except InputError as error:
        if "choose one of the sheets" in str(error) or "is empty" in str(error):
            raise
        blanks = (
            "columns:      # each a header, a letter or a number from 1, or such as {column: 2, "
            "unit: km/s}\n  sw:\n  vp:\n  vs:\n"
        )
        remarks = [*str(error).splitlines(), f"Say which column is which under 'columns:' in {output}."]
        return rock() + _DRY + data + (f"sheet: {_quoted(sheet)}\n" if sheet else "") + blanks, remarks

    columns = measurements(table, Document({}, str(table_path), findings=findings))
    name = next(name for name, grid in grids.items() if grid is table.grid)
    lines = [f"sheet: {_quoted(name)}"] * bool(name) + [
        f"columns:      # how its {len(columns['sw'])} rows were read; correct whatever is wrong"
    ]
    lines += _column_lines(table)
    read = {column.role.instead_of or key for key, column in table.columns.items()}
    unclear = [role.key for role in (VP, VS) if role.key not in read and (role is VP or lookalikes(table, role))]
    lines += [f"  {wave}:".ljust(34) + " # fill in its header or number, or none" for wave in unclear]
    if table.unused:
        lines.append(f"# Not used: {unused_text(table)}")
    if not findings.problems and (series := series_columns(table, columns["sw"])):
        lines.append(f"# {where_line(table, series)}   # to fit one series of the several that the table holds")
    has_oil = "so" in table.columns or any(match_header(name, SO)[0] for name in table.unused.values())
    dry = _DRY if "vs" in read or "vs" in unclear else _NO_SHEAR
    text = rock(_OIL if has_oil and "sg" not in table.columns else _GAS) + dry + data + "\n".join(lines) + "\n"
    return text, [*findings.problems, *findings.warnings]


def _column_lines(table: Table) -> list[str]:
    """A unit that the table states is left to it, so that the two cannot come to disagree."""
    lines = []
    for key, column in table.columns.items():
        is_unique = column.header and table.header.count(column.header) == 1
        entry = f"  {key}: {_quoted(column.header) if is_unique else column.index + 1}"
        lines.append(f"{entry:34} # in {' '.join((column.unit or 'fractions of one').split())}")
    return lines
