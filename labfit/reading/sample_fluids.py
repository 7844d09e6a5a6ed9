"""The fluids of one series, where they are not simply the sample file's: a dry rock has no liquid, and holds air."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..quantities import units
from ..quantities.findings import Findings
from ..sample.named_fluids import ROOM_PRESSURE
from .columns.measurements import Measurements
from .columns.row_conditions import NOTABLE_PRESSURE
from .columns.row_fluids import DENSEST_THIN_GAS, holds_no_gas
from .columns.series import Series
from .entries import KeysRead
from .file_materials import read_materials
from .layout.table import Table
from .sample_rock import SeriesRock
from .yaml.document import Document
from .yaml.forms import ask_for
from .yaml.materials import GasForm, LiquidForm
from .yaml.sample_form import PlugForm, SampleForm

_ROOM_AIR = GasForm.model_construct(material="air", pore_pressure=ROOM_PRESSURE)
_STAND_IN_LIQUID = LiquidForm.model_construct(material="water")  # of a dry rock, whose curves still run to Sw = 1


def with_fluids_for_dry_rows(keys: KeysRead, series: Series) -> KeysRead:
    """The keys, with water for a liquid that is not given, and room air for a dense gas that no row holds."""
    document, fields, plus_minus = keys
    if lacks_liquid(keys):
        fields = {**fields, "liquid": _STAND_IN_LIQUID, "assumed": [*fields.get("assumed", []), "liquid"]}
    form = fields.get("oil") or fields.get("gas")
    if (
        form is None
        or not series.tables
        or not holds_no_gas(series.tables, "oil" if fields.get("oil") else form.material or "")
    ):
        return KeysRead(document, fields, plus_minus)
    gas = read_materials(replace(document, findings=Findings()), fields, ("gas",)).get("gas")
    if (gas is None and form.material != "air") or (gas is not None and gas.density <= DENSEST_THIN_GAS):
        return KeysRead(document, fields, plus_minus)
    document.findings.warnings.append("The dry rows are in air at 1 atm. No row holds the sample file's gas or oil.")
    data = {key: value for key, value in document.data.items() if key != "oil"}
    errors = {name: error for name, error in plus_minus.items() if not name.startswith("gas_")}
    return KeysRead(replace(document, data=data), {**fields, "gas": _ROOM_AIR, "oil": None}, errors)


def lacks_liquid(keys: KeysRead) -> bool:
    """Whether none is given, as opposed to one that is at fault."""
    return "liquid" in keys.fields and keys.document.data.get("liquid") is None


def ask_how_it_was_weighed(rock: SeriesRock, measured: Measurements, findings: Findings) -> None:
    """Give a verdict if Sw comes from masses, and the gas is dense enough to count in them."""
    gas = rock.materials.get("gas")
    is_said = rock.fields.get("plug", PlugForm()).weighed_with is not None
    if "sw" in measured.derived and gas and gas.name != "oil" and gas.density > DENSEST_THIN_GAS and not is_said:
        findings.add_verdict(
            "How was the plug weighed? Sw is worked out as if air filled the rest of its pores, but the gas has "
            f"{gas.density:.0f} kg/m3. If that was in them on the balance, write 'weighed_with: gas' under 'plug:'; if "
            "not, 'weighed_with: air'."
        )


def check_that_it_is_dry(document: Document, rock: SeriesRock, measured: Measurements) -> None:
    """Only then can a sample do without a liquid."""
    is_dry = bool(measured.columns) and (measured.columns["sw"] == 0).all() and "saturated_mass" not in rock.stated
    if is_dry:
        document.findings.warnings.append("All rows are dry, and no liquid is given. The curves take water for it.")
    elif measured.columns or not document.findings.template:
        document.problem(["liquid"], ask_for("liquid", SampleForm.model_fields["liquid"].description, document))


def note_pressure_of_fluids(tables: Sequence[Table], fields: Mapping[str, Any], findings: Findings) -> None:
    """A plain table's column of pore pressure does not reach a named liquid, as it did not in labfit 1.0."""
    liquid = fields.get("liquid")
    pores = [table.get("pore_pressure") for table in tables if "pore_pressure" in table.columns]
    if not pores or liquid is None or not liquid.material:
        return
    highest = float(np.nanmax(np.concatenate(pores), initial=0))
    if highest > NOTABLE_PRESSURE and fields.get("pore_pressure") is None and liquid.pore_pressure is None:
        findings.warnings.append(
            f"The {liquid.material} is taken at 1 atm, whatever the column of pore pressure says. To change that, "
            f"write 'liquid: {{material: {liquid.material}, pore_pressure: {units.PRESSURE.show(highest, 3)}}}'."
        )
