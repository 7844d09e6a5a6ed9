"""A sample file: the rock, its fluids and its measurements."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from ..errors import InputError, suggestion, unknown
from ..observables import VARIABLES
from . import bundled, units
from .document import Document
from .files import beside
from .forms import Form, Words, as_list, measured, shorthand, valid_fields
from .materials import (
    Fluid,
    GasEntry,
    LiquidEntry,
    MineralEntry,
    OilEntry,
    PorePressure,
    Temperature,
    make_fluid,
    make_mineral,
)
from .measurements import measurements
from .notation import split_number
from .sample import OPTIONAL_KEYS, Sample, with_columns
from .sample_checks import check_fluids, check_frame
from .stated_errors import ErrorsForm, stated_errors
from .tables.form import TableForm, table_form
from .tables.roles import SAMPLE_ROLES
from .tables.table import grids_of, read_table
from .targets import MOST_SUGGESTED, load_file_or_bundled

SampleSource: TypeAlias = Sample | str | os.PathLike[str] | Mapping[str, object]

_LEAST_GAS_DENSITY = 1e-3  # kg/m³. Biot's modulus divides by it
_VERY_HIGH_POROSITY = 0.5
_ASSUMABLE = (
    "porosity", "mineral", "liquid", "gas", "dry", "errors", *OPTIONAL_KEYS, "mineral.shear_modulus",
    *(f"{part}.{key}" for part in ("mineral", "liquid", "gas") for key in ("bulk_modulus", "density")),
    "oil", "oil.bulk_modulus", "oil.density", "oil.viscosity", "dry.vp", "dry.vs", "dry.poisson_ratio",
)  # fmt: skip

Velocity = Annotated[float, measured(units.VELOCITY)]
Porosity = Annotated[float, measured(units.POROSITY)]
Permeability = Annotated[float, measured(units.PERMEABILITY)]


class DryForm(Form):
    vp: Velocity | None = None
    vs: Velocity | None = None
    poisson_ratio: Annotated[float, measured(units.NUMBER.within(-0.9, 0.495))] | None = None


class SampleForm(TableForm):
    """A labfit sample: a rock, its fluids, and its velocities against saturation."""

    # `labfit new` leaves these blank, and the report says if a model lacks them.
    may_be_blank = (*Form.may_be_blank, "permeability", "frequency", "effective_pressure")
    stand_ins = {"gas": "oil"}

    name: Words | None = None
    source: Words | None = Field(None, description="who measured it, and where it is published")
    notes: Words | None = None
    method: Words | None = Field(None, description="how the saturation was changed")
    porosity: Porosity = Field(description="the total porosity, such as 26.8 %")
    permeability: Permeability | None = None
    frequency: Annotated[float, measured(units.FREQUENCY)] | None = None
    effective_pressure: Annotated[float, measured(units.PRESSURE)] | None = None
    pore_pressure: PorePressure | None = Field(None, description="absolute, for named fluids")
    temperature: Temperature | None = Field(None, description="for named fluids")
    mineral: MineralEntry = Field(
        description="a name such as quartz, or {bulk_modulus: 37 GPa, shear_modulus: 44 GPa, density: 2.65 g/cm3}"
    )
    liquid: LiquidEntry = Field(description="a name such as water, or {bulk_modulus: 2.23 GPa, density: 1 g/cm3}")
    gas: GasEntry = Field(description="a name such as air, or its bulk_modulus and density")
    oil: OilEntry | None = Field(None, description="in place of gas, such as {api: 35}")
    dry: DryForm = Field(default_factory=DryForm, description="the dry rock, if not the rows at Sw = 0")
    errors: ErrorsForm = Field(default_factory=ErrorsForm, description="one standard deviation")
    assumed: Annotated[list[Words], shorthand(as_list, str | list[str])] = Field(
        [], description="the keys whose values were not measured"
    )
    data: Any = Field(description="the path of a table, or | with the table indented below it")


def load_sample(source: SampleSource) -> Sample:
    """Read a sample: a rock, its fluids, and its velocities against saturation.

    Parameters
    ----------
    source : str, path or mapping
        The name of a bundled sample, the path of a sample file, or a mapping with a sample file's keys. In a mapping,
        plain numbers are SI, text may have a unit, and `data` may be a DataFrame or a mapping of columns. A Sample is
        returned as it is.

    Returns
    -------
    Sample
        In SI, with arrays `sw`, `vp` and `vs`. See its `warnings` for any choice that was made in reading it.

    Raises
    ------
    InputError
        With a line for each fault, which names its place and its cure.

    Examples
    --------
    >>> import labfit
    >>> labfit.load_sample("boise-sandstone").porosity
    0.268
    >>> rock = {"porosity": "20 %", "mineral": "quartz", "liquid": "water", "gas": "air"}
    >>> data = {"Sw (%)": [0, 50, 100], "Vp (km/s)": [3.1, 3.05, 3.4], "Vs (km/s)": [2.0, 1.97, 1.93]}
    >>> labfit.load_sample(rock | {"data": data}).vp
    array([3100., 3050., 3400.])
    """
    if isinstance(source, Sample):
        return source
    if isinstance(source, Mapping):
        return read_sample(Document(source, "sample"))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A sample is a bundled name, a path or a mapping, not {type(source).__name__}.")
    return find_sample(os.fspath(source), Path(), "load_sample")


def find_sample(name: str, folder: Path, place: str) -> Sample:
    """The sample at a path relative to `folder`, or the bundled one. `place` is where it was named, for the message."""
    document = load_file_or_bundled(beside(folder, name), bundled.samples().get(name), "sample")
    if document is None:
        nearby = [path.name for path in folder.glob("*.y*ml")][:MOST_SUGGESTED]
        cure = suggestion(name, [*bundled.samples(), *nearby])
        raise InputError(f"{place}: '{name}' is neither a file nor a bundled sample. {cure}")
    return read_sample(document)


def read_sample(document: Document) -> Sample:
    """The sample that a document describes. Reading goes on past a fault, so that InputError can name them all."""
    findings = document.findings
    fields = valid_fields(SampleForm, document)
    materials = read_materials(document, fields, ("mineral", "liquid", "gas"))
    _check_keys(document, fields, materials)
    dry = {key: value for key, value in vars(fields.get("dry", DryForm())).items() if value is not None}
    columns = _read_columns(document, fields, materials)
    errors, dry_errors = stated_errors(document, fields.get("errors", ErrorsForm()), columns, dry)
    if "porosity" in fields and {"mineral", "gas"} <= materials.keys():
        check_frame(document, fields["porosity"], materials["mineral"], materials["gas"], dry, columns)
    findings.stop_on_problems()

    for column in (*columns.values(), *errors.values()):
        column.flags.writeable = False
    stem = document.path.stem if document.path else "sample"
    label = document.label
    if document.path and bundled.is_bundled(document.path):
        label = document.path.name  # where labfit is installed is of no use in a message
    as_written = ("porosity", "permeability", "frequency", "effective_pressure", "method", "source", "notes")
    return Sample(
        id=stem,
        name=fields["name"] or stem,
        **materials,
        **{key: fields[key] for key in as_written},
        **with_columns({key: columns[key] for key in VARIABLES if key in columns}),
        errors=errors,
        dry=dry,
        dry_errors=dry_errors,
        assumed=tuple(key.replace("oil", "gas") for key in fields["assumed"]),
        readings=tuple(findings.readings),
        warnings=tuple(dict.fromkeys(findings.warnings)),
        verdicts=tuple(findings.verdicts),
        checksums=findings.checksums,
        label=label,
    )


def read_materials(document: Document, fields: Mapping[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    """Those of the named minerals and fluids that are in order; the others go to the document's problems.

    Where there are two fluids, `oil` may be written for `gas`. It is returned as "gas", which is the models' word.
    """
    oil_is_gas = fields.get("oil") is not None and "oil" not in keys
    if oil_is_gas:
        keys = tuple("oil" if key == "gas" else key for key in keys)
    materials: dict[str, Any] = {}
    for key in keys:
        if fields.get(key) is None:
            continue
        try:
            if key in ("mineral", "clay"):
                materials[key] = make_mineral(fields[key])
            else:
                materials[key] = _fluid(document, fields, key)
        except ValueError as error:
            document.problem([key], str(error))
    check_fluids(document, materials)
    if oil_is_gas and "oil" in materials:
        oil = materials.pop("oil")
        materials["gas"] = replace(oil, name=oil.name or "oil")
    return materials


def _fluid(document: Document, fields: Mapping[str, Any], key: str) -> Fluid:
    form, warnings = fields[key], document.findings.warnings
    if "study" in document.data and form.material and not (form.pore_pressure or fields.get("pore_pressure")):
        warnings.append(f"No pore_pressure is given for the {key}, so it is taken at 1 atm.")
    return make_fluid(form, fields.get("pore_pressure"), fields.get("temperature"), warnings)


def _which_is_oil(materials: Mapping[str, Any]) -> str | None:
    if not {"liquid", "gas"} <= materials.keys():
        return "gas"  # the file is refused for its fluids, and needs no second message
    return next((key for key in ("gas", "liquid") if materials[key].name == "oil"), None)


def _read_columns(
    document: Document, fields: Mapping[str, Any], materials: Mapping[str, Any]
) -> dict[str, NDArray[np.float64]]:
    """Nothing, if the keys that describe the table are at fault, or the table itself is."""
    if not {"data", *TableForm.model_fields} <= fields.keys():
        return {}
    try:
        form = table_form(fields)
        grids = grids_of(fields["data"], document, "data", form.sheet)
        table = read_table(grids, SAMPLE_ROLES, form, document.findings)
        return measurements(table, document, _which_is_oil(materials))
    except InputError as error:
        document.findings.problems.append(str(error))
        return {}


def _check_keys(document: Document, fields: Mapping[str, Any], materials: Mapping[str, Any]) -> None:
    if "mineral" in materials and materials["mineral"].shear_modulus is None:
        document.problem(["mineral"], "fill in shear_modulus with its unit (44 GPa for quartz), or name a material.")
    if "gas" in materials and materials["gas"].density < _LEAST_GAS_DENSITY:
        document.problem(["gas", "density"], "Biot's theory needs a gas with some density. Air has 1.2 kg/m3.")
    for i, key in enumerate(fields.get("assumed", [])):
        if key not in _ASSUMABLE:
            document.problem(["assumed", i], unknown("key", key, _ASSUMABLE))
    if "dry" in fields and fields["dry"].vs is not None and fields["dry"].poisson_ratio is not None:
        document.problem(["dry"], "has both vs and poisson_ratio, which stands for it. Keep one.")
    if fields.get("porosity", 0) > _VERY_HIGH_POROSITY:
        _question_porosity(document, fields["porosity"])


def _question_porosity(document: Document, porosity: float) -> None:
    """A bare 0.8 is read as a fraction, but is more likely a granite's 0.8 %."""
    written = str(document.data["porosity"])
    parts = split_number(written)
    is_bare = parts is not None and parts[1] == ""
    if is_bare and float(written.replace(",", ".")) <= 1:
        document.findings.warnings.append(
            f"porosity: {written} was read as {100 * porosity:g} %, which is very high. "
            f"If it is a percentage, write {written} %."
        )
