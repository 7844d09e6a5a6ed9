"""The keys of a time-lapse study's file."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..quantities import units
from ..reading.yaml.forms import Form, as_list, measured, one_of, shorthand
from ..reading.yaml.materials import GasEntry, LiquidEntry, PorePressure, Temperature
from ..reading.yaml.sample_form import Velocity
from ..reading.yaml.table_form import TableForm
from .rocks import Density, Pressure, VaryingRockForm
from .study import StudyForm

Angle = Annotated[float, measured(units.ANGLE)]
AngleList = Annotated[list[Angle], Field(min_length=1, max_length=61), shorthand(as_list, list[float | str])]


# The rock above or below the cells. It has no docstring, because `labfit schema` would publish one.
class HalfSpaceForm(Form):
    vp: Velocity
    vs: Velocity
    density: Density


class TimeLapseForm(TableForm, VaryingRockForm, StudyForm):
    """A labfit study of a column or section in a base and a monitor state."""

    cells: Any = Field(description="a table of layers or cells, pasted or by its path")
    above: HalfSpaceForm = Field(description="the rock above, as {vp: 2.3 km/s, vs: 1.1 km/s, density: 2.2 g/cm3}")
    below: HalfSpaceForm | None = Field(None, description="by default like the rock above")
    water: LiquidEntry
    oil: LiquidEntry | None = None
    gas: GasEntry
    pore_pressure: PorePressure | None = None
    temperature: Temperature | None = None
    overburden_pressure: Pressure | None = None
    patches: Annotated[str, one_of("kind of patches", ("oil-and-gas", "every-phase"))] | None = None
    wavelet: Annotated[str, one_of("wavelet", ("minimum-phase", "ricker"))] = "minimum-phase"
    frequency: Annotated[float, measured(units.FREQUENCY.within(2, 990))] = 25.0
    angles: AngleList = Field(np.radians(np.arange(0, 31, 5)).tolist())
    gather_at: Annotated[float, measured(units.LENGTH)] | None = Field(
        None, description="an x; by default where the change is largest"
    )
    signal_to_noise: Annotated[float, measured(units.NUMBER.within(0.01, 1e6))] = 10.0
