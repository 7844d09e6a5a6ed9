"""The keys of a sample file."""

import functools
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationInfo, create_model

from ...quantities import units
from ...quantities.notation import split_number
from ...quantities.observables import OBSERVABLES, Observable
from ...quantities.plus_minus import StatedError, without_sign
from .forms import Form, Words, as_list, measured, read_quantity, shorthand
from .materials import GasEntry, LiquidEntry, MineralEntry, OilEntry, PorePressure, Temperature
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


class SampleForm(TableForm):
    """A labfit sample: a rock, its fluids, and its velocities against saturation."""

    # `labfit new` leaves these blank. The porosity may follow from the plug; the report says if a model lacks the rest.
    may_be_blank = (*Form.may_be_blank, "porosity", "permeability", "frequency", "effective_pressure")
    stand_ins = {"gas": "oil"}

    name: Words | None = None
    source: Words | None = Field(None, description="who measured it, and where it is published")
    notes: Words | None = None
    method: Words | None = Field(None, description="how the saturation was changed")
    porosity: Porosity | None = Field(None, description="the total porosity, such as 26.8 %")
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
    data: Any = Field(description="the path of a table, or | with the table indented below it")
