"""One series' materials and porosity, of which the table or the plug may give some."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ..quantities import units
from ..quantities.constants import PLUG_KEYS, TABLE_CONSTANTS, StatedConstants, show_constant, stated_value
from ..quantities.notation import split_number
from ..quantities.notes import Findings
from ..sample.materials import DENSEST_THIN_GAS, Mineral
from ..sample.plug import DENSITY_SHARE, with_derived
from ..words import listed
from .columns.measurements import Measurements
from .columns.row_fluids import holds_no_gas
from .columns.series import Series
from .entries import KeysRead
from .file_materials import read_materials
from .layout.block import name_of
from .yaml.document import Document
from .yaml.forms import ask_for
from .yaml.materials import ROOM_AIR, LiquidForm
from .yaml.sample_form import PlugForm, SampleForm

_VERY_HIGH_POROSITY = 0.5
_ANY_GRAIN_DENSITY = 2650.0  # kg/m³. It stands in for one that has been asked for, so that the checks can go on

_STAND_IN_LIQUID = LiquidForm.model_construct(material="water")  # of a dry rock, whose curves still run to Sw = 1


class SeriesRock(NamedTuple):
    """What is known of one series' rock. Whatever is at fault is lacking, or NaN."""

    fields: Mapping[str, Any]  # the file's, with those that only the table states
    stated: StatedConstants
    constants: StatedConstants  # those, and the ones that follow from the plug
    materials: Mapping[str, Any]

    def under(self, section: str) -> dict[str, float]:
        """The constants of `plug:` or `delay:`, by their keys there."""
        paths = {key: constant.keys for key, constant in TABLE_CONSTANTS.items() if key in self.constants}
        return {path[-1]: self.constants[key].value for key, path in paths.items() if path[0] == section}


def read_rock(document: Document, fields: Mapping[str, Any], stated: StatedConstants) -> SeriesRock:
    """Work out the constants that follow from the stated ones, and make the materials."""
    fields = {**fields, **_beside_the_plug(stated)}
    constants = stated
    if "dry_mass" in stated:  # without it, nothing follows from the plug
        constants = with_derived(stated, _liquid_density(document, fields), document.findings)
    return SeriesRock(fields, stated, constants, _materials(document, fields, constants))


def _beside_the_plug(constants: StatedConstants) -> dict[str, float]:
    """The constants that are keys of the file by themselves, such as the permeability."""
    return {
        key: stated.value
        for key, stated in constants.items()
        if TABLE_CONSTANTS[key].keys == (key,) and not math.isnan(stated.value)
    }


def _liquid_density(document: Document, fields: Mapping[str, Any]) -> float:
    """NaN if the liquid is at fault, which is reported when all the materials are read."""
    only_liquid = {key: value for key, value in fields.items() if key != "oil"}
    materials = read_materials(replace(document, findings=Findings()), only_liquid, ("liquid",))
    return materials["liquid"].density if materials else math.nan


def _materials(document: Document, fields: Mapping[str, Any], constants: StatedConstants) -> dict[str, Any]:
    """The mineral and the fluids. Unless the file gives a number for it, the grain density is the table's or plug's."""
    form = fields.get("mineral")
    keys = ("mineral", "liquid", "gas")
    if form is None or form.density is not None:
        return read_materials(document, fields, keys)
    may_follow_from_plug = {"length", "diameter", "dry_mass"} <= constants.keys()
    is_named = bool(form.material or form.mix)
    if not is_named and (may_follow_from_plug or "grain_density" in constants):
        fields = {**fields, "mineral": form.model_copy(update={"density": _ANY_GRAIN_DENSITY})}
    materials = read_materials(document, fields, keys)
    density = stated_value(constants, "grain_density")
    if "mineral" not in materials or math.isnan(density):
        return materials

    mineral, is_derived = materials["mineral"], constants["grain_density"].is_derived
    if is_named and is_derived:
        _compare_with_named(mineral, density, document.findings)
    origin = "density from the plug" if is_derived else "density from the table"
    source = f"{mineral.source}; {origin}" if is_named else origin
    return materials | {"mineral": replace(mineral, density=density, source=source)}


def _compare_with_named(mineral: Mineral, density: float, findings: Findings) -> None:
    """A rock is seldom one pure mineral, so it takes twice the usual difference."""
    if abs(density - mineral.density) > 2 * DENSITY_SHARE * mineral.density:
        findings.warn(
            "grain-density",
            f"The plug gives a grain density of {units.DENSITY.show(density)}, which is used, but the mineral that is "
            f"named has {units.DENSITY.show(mineral.density)}. Check the plug's size, its dry mass and the porosity; "
            "or give the mineral's density as a number.",
        )


def check_porosity(document: Document, constants: StatedConstants, series: Series) -> None:
    """Ask for a porosity that is lacking, and question one that may be a percentage without its sign."""
    if "porosity" not in constants:
        _ask_for_porosity(document, constants, series)
        return
    porosity = constants["porosity"]
    if porosity.value <= _VERY_HIGH_POROSITY or math.isnan(porosity.value):
        return
    if document.data.get("porosity") is not None:
        _question_bare_porosity(document, porosity.value)
    elif not porosity.is_derived:
        document.findings.note(
            "high-porosity",
            f"{porosity.place}: the porosity is read as {show_constant('porosity', porosity.value)}, which is very "
            "high. If it is a percentage, write % after it or in its header.",
            place=porosity.place,
        )


def _ask_for_porosity(document: Document, constants: StatedConstants, series: Series) -> None:
    """Unless it may yet follow from a plug or a table that is at fault."""
    plug = [key for key in PLUG_KEYS if key in constants]
    whole_plug_is_stated = len(plug) == len(PLUG_KEYS)
    may_be_in_table = document.findings.template or not {"series", "blocks", "plug_list"}.isdisjoint(document.data)
    if document.findings.problems and (whole_plug_is_stated or (may_be_in_table and not series.tables)):
        return
    message = "this is blank. Fill it in" if "porosity" in document.data else "this key is missing. Add it"
    message += ": the total porosity, such as 26.8 %."
    if plug:
        lacking = [key for key in PLUG_KEYS if key not in plug]
        message += f" Or let it follow from the plug, which lacks {listed(lacking)}."
    if series.not_listed:
        message = f"there is none. {series.not_listed}"
    elif series.labels:
        message += (
            f" If each series has its own, give that of '{name_of(series.labels)}' in the table, or under 'by_plug:'."
        )
    document.problem(["porosity"], message)


def _question_bare_porosity(document: Document, porosity: float) -> None:
    """A bare 0.8 is read as a fraction, but is more likely a granite's 0.8 %."""
    written = str(document.data["porosity"])
    parts = split_number(written)
    is_bare = parts is not None and parts[1] == ""
    if is_bare and float(written.replace(",", ".")) <= 1:
        document.findings.note(
            "high-porosity",
            f"porosity: {written} was read as {100 * porosity:g} %, which is very high. "
            f"If it is a percentage, write {written} %.",
        )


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
    document.findings.note(
        "dry-rows-in-air", "The dry rows are in air at 1 atm. No row holds the sample file's gas or oil."
    )
    data = {key: value for key, value in document.data.items() if key != "oil"}
    errors = {name: error for name, error in plus_minus.items() if not name.startswith("gas_")}
    return KeysRead(replace(document, data=data), {**fields, "gas": ROOM_AIR, "oil": None}, errors)


def lacks_liquid(keys: KeysRead) -> bool:
    """Whether none is given, as opposed to one that is at fault."""
    return "liquid" in keys.fields and keys.document.data.get("liquid") is None


def ask_how_it_was_weighed(rock: SeriesRock, measured: Measurements, findings: Findings) -> None:
    """Give a warning if Sw comes from masses, and the gas is dense enough to count in them."""
    gas = rock.materials.get("gas")
    is_said = rock.fields.get("plug", PlugForm()).weighed_with is not None
    if "sw" in measured.derived and gas and gas.name != "oil" and gas.density > DENSEST_THIN_GAS and not is_said:
        findings.warn(
            "weighed-in-gas",
            "How was the plug weighed? Sw is worked out as if air filled the rest of its pores, but the gas has "
            f"{gas.density:.0f} kg/m3. If that was in them on the balance, write 'weighed_with: gas' under 'plug:'; if "
            "not, 'weighed_with: air'.",
        )


def check_that_it_is_dry(document: Document, rock: SeriesRock, measured: Measurements) -> None:
    """Only then can a sample do without a liquid."""
    is_dry = bool(measured.columns) and (measured.columns["sw"] == 0).all() and "saturated_mass" not in rock.stated
    if is_dry:
        document.findings.note(
            "liquid-assumed", "All rows are dry, and no liquid is given. The curves take water for it."
        )
    elif measured.columns or not document.findings.template:
        document.problem(["liquid"], ask_for("liquid", SampleForm.model_fields["liquid"].description, document))
