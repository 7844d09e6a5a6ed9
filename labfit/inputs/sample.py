"""A sample file: the rock, its fluids and its measurements."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from dataclasses import fields as fields_of
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..errors import InputError, suggestion, unknown
from . import bundled, units
from .document import Document, load_document
from .files import DataVerdict, beside, exists
from .forms import Form, Words, as_list, measured, shorthand, valid_fields
from .materials import (
    Fluid,
    GasEntry,
    LiquidEntry,
    Mineral,
    MineralEntry,
    OilEntry,
    PorePressure,
    Temperature,
    make_fluid,
    make_mineral,
)
from .measurements import (
    WAVES,
    ErrorsForm,
    measurements,
    stated_errors,
)
from .sample_checks import check_fluids, check_frame
from .tables.roles import SAMPLE_ROLES
from .tables.table import TableForm, grids_of, read_table, table_form

Velocity = Annotated[float, measured(units.VELOCITY)]
Porosity = Annotated[float, measured(units.POROSITY)]
Permeability = Annotated[float, measured(units.PERMEABILITY)]


class DryForm(Form):
    vp: Velocity | None = None
    vs: Velocity | None = None
    poisson_ratio: Annotated[float, measured(units.NUMBER.within(-0.9, 0.495))] | None = None


class SampleForm(TableForm):
    """A labfit sample: a rock, its fluids, and its velocities against saturation."""

    may_be_blank = (
        *Form.may_be_blank,
        "permeability",
        "frequency",
        "effective_pressure",
    )  # the report says if they lack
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


@dataclass(frozen=True, eq=False)
class Sample:
    """A rock and its measurements, in SI. A velocity that was not measured is NaN."""

    id: str
    name: str
    porosity: float
    mineral: Mineral
    liquid: Fluid
    gas: Fluid
    sw: Any = field(repr=False)
    vp: Any = field(repr=False)
    vs: Any = field(repr=False)
    errors: Mapping[str, Any] = field(repr=False)  # a column for each of vp, vs and sw whose errors are stated
    dry: Mapping[str, float]  # what the file's `dry:` states
    dry_errors: Mapping[str, float] = field(repr=False)
    permeability: float | None
    frequency: float | None
    effective_pressure: float | None
    method: str | None
    source: str | None
    notes: str | None = field(repr=False)
    assumed: tuple[str, ...] = field(repr=False)
    readings: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    checksums: Mapping[Path, str] = field(repr=False)
    label: str = field(repr=False)  # how messages name its file
    verdicts: tuple[DataVerdict, ...] = field(default=(), repr=False)  # the warnings that may change the answer

    @property
    def waves(self) -> tuple[str, ...]:
        return tuple(wave for wave in WAVES if np.isfinite(getattr(self, wave)).any())

    def has(self, key: str) -> bool:
        """Whether the file gives a value such as 'frequency' or 'gas.viscosity'."""
        value: Any = self
        for part in key.split("."):
            value = getattr(value, part)
        return value is not None


def fingerprint(sample: Sample) -> str:
    """Equal for two samples only if all that they hold is equal."""

    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: plain(inner) for key, inner in value.items()}
        return value.tolist() if isinstance(value, np.ndarray) else value

    # Wording is left out: it has the path as it was typed, and one file can be reached in many ways.
    content = [plain(getattr(sample, own.name)) for own in fields_of(sample) if own.name not in _WORDING]
    return hashlib.sha256(repr(content).encode(errors="replace")).hexdigest()


_WORDING = ("label", "readings", "warnings", "verdicts")
OPTIONAL_KEYS = ("permeability", "frequency", "effective_pressure", "liquid.viscosity", "gas.viscosity")
_ASSUMABLE = (
    "porosity", "mineral", "liquid", "gas", "dry", "errors", *OPTIONAL_KEYS, "mineral.shear_modulus",
    *(f"{part}.{key}" for part in ("mineral", "liquid", "gas") for key in ("bulk_modulus", "density")),
    "oil", "oil.bulk_modulus", "oil.density", "oil.viscosity", "dry.vp", "dry.vs", "dry.poisson_ratio",
)  # fmt: skip


def load_sample(source: "str | os.PathLike[str] | Mapping[str, Any] | Sample") -> Sample:
    """A sample from a bundled name, the path of a sample file, or a mapping with a sample file's keys."""
    if isinstance(source, Sample):
        return source
    if isinstance(source, Mapping):
        return read_sample(Document(source, "sample"))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A sample is a bundled name, a path or a mapping, not {type(source).__name__}.")
    return find_sample(os.fspath(source), Path(), "load_sample")


def find_sample(name: str, folder: Path, place: str) -> Sample:
    path, shipped = beside(folder, name), bundled.samples().get(name)
    if exists(path) and (path.is_file() or not shipped):
        document = load_document(path)
        if shipped:
            document.findings.warnings.append(f"The file {path} is used, not the bundled sample of that name.")
        return read_sample(document)
    if shipped:
        return read_sample(load_document(shipped))
    nearby = [path.name for path in folder.glob("*.y*ml")][:200]
    raise InputError(
        f"{place}: '{name}' is neither a file nor a bundled sample. {suggestion(name, [*bundled.samples(), *nearby])}"
    )


def read_materials(document: Document, fields: Mapping[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    """Those of the named minerals and fluids that are in order; the others go to the document's problems.

    Where there are two fluids, `oil` may be written for `gas`. It is returned as "gas", which is the models' word.
    """
    oil_is_gas = fields.get("oil") is not None and "oil" not in keys
    made: dict[str, Any] = {}
    for key in ["oil" if key == "gas" and oil_is_gas else key for key in keys]:
        if fields.get(key) is None:
            continue
        try:
            made[key] = make_mineral(fields[key]) if key in ("mineral", "clay") else _fluid(document, fields, key)
        except ValueError as error:
            document.problem([key], str(error))
    check_fluids(document, made)
    if oil_is_gas and "oil" in made:
        oil = made.pop("oil")
        made["gas"] = replace(oil, name=oil.name or "oil")
    return made


def _fluid(document: Document, fields: Mapping[str, Any], key: str) -> Fluid:
    form, warnings = fields[key], document.findings.warnings
    if "study" in document.data and form.material and not (form.pore_pressure or fields.get("pore_pressure")):
        warnings.append(f"No pore_pressure is given for the {key}, so it is taken at 1 atm.")
    return make_fluid(form, fields.get("pore_pressure"), fields.get("temperature"), warnings)


def _which_is_oil(materials: Mapping[str, Any]) -> str | None:
    if not {"liquid", "gas"} <= materials.keys():
        return "gas"  # the file is refused for its fluids, and needs no second message
    return next((key for key in ("gas", "liquid") if materials[key].name == "oil"), None)


def read_sample(document: Document) -> Sample:
    findings = document.findings
    fields = valid_fields(SampleForm, document)
    materials = read_materials(document, fields, ("mineral", "liquid", "gas"))
    _check_keys(document, fields, materials)
    dry = {key: value for key, value in vars(fields.get("dry", DryForm())).items() if value is not None}

    columns: dict[str, Any] = {}
    if {"data", *TableForm.model_fields} <= fields.keys():
        try:
            form = table_form(fields)
            table = read_table(grids_of(fields["data"], document, "data", form.sheet), SAMPLE_ROLES, form, findings)
            columns = measurements(table, document, _which_is_oil(materials))
        except InputError as error:
            findings.problems.append(str(error))
    errors, dry_errors = stated_errors(document, fields.get("errors", ErrorsForm()), columns, dry)
    if "porosity" in fields and {"mineral", "gas"} <= materials.keys():
        check_frame(document, fields["porosity"], materials["mineral"], materials["gas"], dry, columns)
    findings.stop_on_problems()

    for column in (*columns.values(), *errors.values()):
        column.flags.writeable = False
    stem = document.path.stem if document.path else "sample"
    return Sample(
        id=stem,
        name=fields["name"] or stem,
        **materials,
        **{key: columns[key] for key in ("sw", *WAVES)},
        **{
            key: fields[key]
            for key in ("porosity", "permeability", "frequency", "effective_pressure", "method", "source", "notes")
        },
        errors=errors,
        dry=dry,
        dry_errors=dry_errors,
        assumed=tuple(key.replace("oil", "gas") for key in fields["assumed"]),
        readings=tuple(findings.readings),
        warnings=tuple(dict.fromkeys(findings.warnings)),
        verdicts=tuple(findings.verdicts),
        checksums=findings.checksums,
        label=document.path.name if document.path and bundled.is_bundled(document.path) else document.label,
    )


def _check_keys(document: Document, fields: Mapping[str, Any], materials: Mapping[str, Any]) -> None:
    if "mineral" in materials and materials["mineral"].shear_modulus is None:
        document.problem(["mineral"], "fill in shear_modulus with its unit (44 GPa for quartz), or name a material.")
    if "gas" in materials and materials["gas"].density < 1e-3:
        document.problem(["gas", "density"], "Biot's theory needs a gas with some density. Air has 1.2 kg/m3.")
    for i, key in enumerate(fields.get("assumed", [])):
        if key not in _ASSUMABLE:
            document.problem(["assumed", i], unknown("key", key, _ASSUMABLE))
    if "dry" in fields and fields["dry"].vs is not None and fields["dry"].poisson_ratio is not None:
        document.problem(["dry"], "has both vs and poisson_ratio, which stands for it. Keep one.")
    written = str(document.data.get("porosity"))
    if (
        fields.get("porosity", 0) > 0.5
        and (units.split_number(written) or "  ")[1] == ""
        and float(written.replace(",", ".")) <= 1
    ):
        document.findings.warnings.append(
            f"porosity: {written} was read as {100 * fields['porosity']:g} %, which is very high. "
            f"If it is a percentage, write {written} %."
        )
