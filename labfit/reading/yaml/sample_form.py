"""The keys of a sample file."""

import functools
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationInfo, create_model

from ...quantities import units
from ...quantities.constants import FURTHER_OF_ROCK
from ...quantities.notation import split_number
from ...quantities.observables import OBSERVABLES, Observable
from ...quantities.plus_minus import StatedError, without_sign
from .forms import Form, Words, as_list, measured, one_of, read_quantity, shorthand
from .materials import FluidsEntry, GasEntry, LiquidEntry, MineralEntry, OilEntry, PorePressure, Temperature
from .table_form import TableForm
from .uncertainties import CalibrationForm

Velocity = Annotated[float, measured(units.VELOCITY)]
Porosity = Annotated[float, measured(units.POROSITY)]
Permeability = Annotated[float, measured(units.PERMEABILITY)]


Size = Annotated[float, measured(units.PLUG_SIZE)]
Mass = Annotated[float, measured(units.MASS)]
Delay = Annotated[float, measured(units.DELAY)]


class PlugForm(Form):
    may_be_blank = ("length", "diameter", "dry_mass", "saturated_mass")  # as `labfit new` leaves them

    length: Size | None = None
    diameter: Size | None = None
    dry_mass: Mass | None = Field(default=None, description="with empty pores")
    saturated_mass: Mass | None = Field(default=None, description="with the pores full of the liquid")
    weighed_with: Annotated[str, one_of("fluid", ("air", "gas", "oil"))] | None = Field(
        default=None, description="what filled the rest of the pores at each weighing: air, or the file's gas or oil"
    )


class DelayForm(Form):
    vp: Delay | None = None
    vs: Delay | None = None


def _read_error(observable: Observable, value: object, info: ValidationInfo) -> StatedError:
    value = without_sign(value)
    parts = split_number(value) if isinstance(value, str) else None
    unit = parts[1] if parts else None
    if unit == "" and observable.unit:
        raise ValueError(f"'{value}' could be in {', '.join(observable.error_quantity.usual)} or %. Write its unit.")
    if unit and units.FRACTION.knows(unit):
        return StatedError(read_quantity(value, units.RELATIVE_ERROR, info.context), is_relative=True)
    return StatedError(read_quantity(value, observable.error_quantity, info.context), is_relative=False)


def _error_field(observable: Observable) -> tuple[Any, None]:
    reader = BeforeValidator(functools.partial(_read_error, observable), json_schema_input_type=str)
    return Annotated[StatedError, reader] | None, None


_FIELDS: dict[str, Any] = {key: _error_field(observable) for key, observable in OBSERVABLES.items()}
_FIELDS["sw"] = (Annotated[float, measured(units.FRACTION.within(0, 0.3)), BeforeValidator(without_sign)] | None, None)
ErrorsForm: Any = create_model("ErrorsForm", __base__=Form, **_FIELDS)


class DryForm(Form):
    vp: Velocity | None = None
    vs: Velocity | None = None
    poisson_ratio: Annotated[float, measured(units.POISSON_RATIO)] | None = None
    gas: Words | None = Field(default=None, description="in which it was measured, such as air, if not the file's gas")


Ranges = Annotated[list[Words], shorthand(as_list, str | list[str])]
Saturation = Annotated[float, measured(units.SATURATION)]
Frequency = Annotated[float, measured(units.FREQUENCY)]
Pressure = Annotated[float, measured(units.PRESSURE)]
_RANGE = "the cells that hold the table, such as A1:I15"


_FURTHER: dict[str, Any] = {
    name: (Annotated[float, measured(constant.quantity)] | None, None) for name, constant in FURTHER_OF_ROCK.items()
}
_RockForm: Any = create_model("RockForm", __base__=TableForm, **_FURTHER)


class BlockForm(_RockForm):
    may_be_blank = ()

    name: Annotated[list[Words], shorthand(as_list, str | float | list[str | float])] = Field(
        [], description="blocks of one name are a series"
    )
    data: Any = None
    range: Ranges = Field([], description=_RANGE)
    sw: Saturation | None = None
    fluid: Words | None = Field(None, description="dry, wet, a key of fluids, or a material such as glycerine")
    frequency: Frequency | None = None
    effective_pressure: Pressure | None = None
    pore_pressure: Pressure | None = None
    porosity: Porosity | None = None
    permeability: Permeability | None = None
    temperature: Temperature | None = None
    mineral: MineralEntry | None = None
    liquid: LiquidEntry | None = None
    gas: GasEntry | None = None
    oil: OilEntry | None = None
    plug: PlugForm | None = None
    delay: DelayForm | None = None
    dry: DryForm | None = None
    errors: ErrorsForm | None = None
    calibration: CalibrationForm | None = None


class OwnForm(Form):
    may_be_blank = ()

    porosity: Porosity | None = None
    permeability: Permeability | None = None
    mineral: MineralEntry | None = None
    plug: PlugForm | None = None
    delay: DelayForm | None = None
    dry: DryForm | None = None


class PlugListForm(TableForm):
    data: Any = Field(description="the path of a table with a row for each plug")
    range: Ranges = Field([], description=_RANGE)


def _expand_plug_list(value: object) -> object:
    """Let `plugs.csv` stand for {data: plugs.csv}. From Python, a mapping of columns is a table too."""
    if isinstance(value, Mapping) and not value.keys().isdisjoint(PlugListForm.model_fields):
        return value
    return {"data": value}


# Each block and plug is checked by itself, once its ± have been taken out.
ByPlug = Annotated[dict[Words, dict[Any, Any]], shorthand(lambda plugs: plugs, dict[str, OwnForm])]
Blocks = Annotated[list[dict[Any, Any]], shorthand(as_list, list[BlockForm]), Field(min_length=1)]
PlugList = Annotated[dict[Any, Any], shorthand(_expand_plug_list, str | PlugListForm)]


class SampleForm(_RockForm):
    """A labfit sample: a rock, its fluids, and its velocities against saturation."""

    # `labfit new` leaves these blank. The porosity may follow from the plug; the report says if a model lacks the rest.
    may_be_blank = (*Form.may_be_blank, "porosity", "permeability", "frequency", "effective_pressure", "liquid")
    stand_ins = {"gas": "oil"}

    name: Words | None = None
    source: Words | None = Field(None, description="who measured it, and where it is published")
    notes: Words | None = None
    method: Words | None = Field(None, description="how the saturation was changed")
    porosity: Porosity | None = Field(None, description="the total porosity, such as 26.8 %")
    permeability: Permeability | None = None
    frequency: Frequency | None = None
    effective_pressure: Pressure | None = None
    pore_pressure: PorePressure | None = Field(None, description="absolute, for named fluids")
    temperature: Temperature | None = Field(None, description="for named fluids")
    mineral: MineralEntry = Field(
        description="a name such as quartz, or {bulk_modulus: 37 GPa, shear_modulus: 44 GPa, density: 2.65 g/cm3}"
    )
    liquid: LiquidEntry | None = Field(
        None, description="a name such as water, or {bulk_modulus: 2.23 GPa, density: 1 g/cm3}"
    )
    gas: GasEntry = Field(description="a name such as air, or its bulk_modulus and density")
    oil: OilEntry | None = Field(None, description="in place of gas, such as {api: 35}")
    fluids: FluidsEntry = Field({}, description="any others that rows are in, by the names that the table has for them")
    plug: PlugForm = Field(default_factory=PlugForm, description="for masses and travel times")
    delay: DelayForm = Field(default_factory=DelayForm, description="of the transducers, taken off travel times")
    series: Annotated[list[Words], shorthand(as_list, str | int | list[str | int])] = Field(
        [], description="the columns whose values split the table; or auto, for sheets, blocks and groups of columns"
    )
    dry: DryForm = Field(default_factory=DryForm, description="the dry rock, if not the rows at Sw = 0")
    errors: ErrorsForm = Field(default_factory=ErrorsForm, description="one standard deviation")
    calibration: CalibrationForm = Field(
        default_factory=CalibrationForm, description="one standard deviation of an error that all rows share"
    )
    assumed: Annotated[list[Words], shorthand(as_list, str | list[str])] = Field(
        [], description="the keys whose values were not measured"
    )
    data: Any = Field(None, description="the path of a table, or | with the table indented below it")
    range: Ranges = Field([], description=_RANGE)
    sw: Saturation | None = Field(None, description="of all rows, such as 0 for a dry rock")
    plug_list: PlugList | None = Field(None, description="a table with a row of constants for each plug")
    by_plug: ByPlug = Field({}, description="by its name: the constants that are one plug's alone")
    blocks: Blocks | None = Field(None, description="rectangles of cells, and what holds for the rows of each")
