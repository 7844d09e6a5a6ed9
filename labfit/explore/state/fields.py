"""The fields in which a user says what their table's rock is. Each is a key of a sample file."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...sample.materials import MINERALS


class Field(NamedTuple):
    """A text box, or a menu if it has options."""

    key: str
    title: str
    example: str = ""
    unit: str = ""  # of a bare number, if the title names one
    options: Sequence[tuple[str, str]] = ()  # each one's value and words
    only_for: str = ""  # the material that needs it

    def applies(self, entries: Mapping[str, str]) -> bool:
        """A salinity is kept while the liquid is oil, but says nothing."""
        return self.only_for in ("", entries.get(f"{self.section}.material"))

    @property
    def section(self) -> str:
        return self.key.partition(".")[0]

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


class Group(NamedTuple):
    """Fields side by side, above the messages on them."""

    fields: Sequence[Field]
    when: str = "always"  # or "raw", if the table has masses or times; or "more", on request


MIXTURE, BY_VALUES = "mix", "values"  # in the menus of materials. A mixture's shares are under the key of that name


def _menu(key: str, title: str, names: Sequence[str], *others: tuple[str, str]) -> Field:
    options = [("", "– choose –"), *((name, name) for name in names), *others, (BY_VALUES, "another, by its values")]
    return Field(f"{key}.material", title, options=options)


def _more(*fields: Field) -> Group:
    return Group(fields, "more")


GROUPS = [
    Group([Field("porosity", "Porosity", "20.5 ± 0.5 %"), Field("name", "Name in the report", "Core 7")]),
    Group(
        [
            _menu("mineral", "Mineral", list(MINERALS), (MIXTURE, "a mixture")),
            Field("mineral.mix", "Its shares", "quartz: 80 %, clay: 20 %", only_for=MIXTURE),
        ]
    ),
    _more(
        Field("mineral.bulk_modulus", "Mineral's bulk modulus", "37 GPa"),
        Field("mineral.shear_modulus", "Its shear modulus", "44 GPa"),
        Field("mineral.density", "Grain density", "2.65 g/cm3"),
    ),
    Group(
        [
            _menu("liquid", "Liquid", ["water", "brine", "oil"]),
            Field("liquid.salinity", "Salinity", "35000 ppm", only_for="brine"),
            Field("liquid.api", "Its API gravity", "35", only_for="oil"),
        ]
    ),
    _more(
        Field("liquid.bulk_modulus", "Liquid's bulk modulus", "2.23 GPa"),
        Field("liquid.density", "Liquid's density", "1 g/cm3"),
        Field("liquid.viscosity", "Liquid's viscosity", "1 cP"),
    ),
    Group(
        [
            _menu("gas", "Gas, or oil", ["air", "nitrogen", "co2", "methane", "hydrocarbon-gas", "oil"]),
            Field("gas.gravity", "Gas gravity", "0.6", only_for="hydrocarbon-gas"),
            Field("gas.api", "API gravity", "35", only_for="oil"),
        ]
    ),
    _more(
        Field("gas.bulk_modulus", "Gas's bulk modulus", "0.142 MPa"),
        Field("gas.density", "Gas's density", "1.2 kg/m3"),
        Field("gas.viscosity", "Gas's viscosity", "0.018 cP"),
    ),
    Group([Field("sw", "Sw of all rows", "0, if the table has none and is dry")]),
    Group([Field("plug.length", "Length", "50.12", "mm"), Field("plug.diameter", "Diameter", "38.05", "mm")], "raw"),
    Group(
        [
            Field("plug.dry_mass", "Dry mass", "120.41", "g"),
            Field("plug.saturated_mass", "Saturated mass", "132.1", "g"),
        ],
        "raw",
    ),
    Group([Field("delay.vp", "Delay of P", "0.4 us"), Field("delay.vs", "Delay of S", "0.7 us")], "raw"),
    _more(Field("plug.weighed_with", "Weighed with", options=[("", "–"), ("air", "air"), ("gas", "the gas or oil")])),
    _more(
        Field("permeability", "Permeability", "100 mD"),
        Field("frequency", "Frequency", "1 MHz"),
        Field("effective_pressure", "Effective pressure", "10 MPa"),
    ),
    _more(Field("pore_pressure", "Pore pressure", "10 MPa"), Field("temperature", "Temperature", "40 °C")),
    _more(Field("dry.vp", "Dry Vp", "3.087 km/s"), Field("dry.vs", "Dry Vs", "1.999 km/s")),
    _more(Field("dry.poisson_ratio", "Dry Poisson's ratio", "0.15"), Field("dry.gas", "Dry in the gas", "air")),
    _more(
        Field("errors.vp", "Error of each Vp", "1 %"),
        Field("errors.vs", "Error of each Vs", "20 m/s"),
        Field("errors.sw", "Error of each Sw", "0.02"),
    ),
    _more(Field("calibration.vp", "Calibration of Vp", "1 %"), Field("calibration.vs", "Calibration of Vs", "2 %")),
]
FIELDS = {field.key: field for group in GROUPS for field in group.fields}

# Where a table has several plugs, each has a row of these.
OF_PLUG = (
    "porosity", "plug.length", "plug.diameter", "plug.dry_mass", "plug.saturated_mass", "mineral.density",
    "permeability", "dry.vp", "dry.vs",
)  # fmt: skip

# Of each further fluid that the table names.
OF_FLUID = (
    Field("name", "Name", "oil"),
    Field("api", "API gravity", "35"),
    Field("salinity", "Salinity", "35000 ppm"),
    Field("bulk_modulus", "Bulk modulus", "4.36 GPa"),
    Field("density", "Density", "1.26 g/cm3"),
    Field("viscosity", "Viscosity", "1 Pa s"),
)

# What may be said of a column of the table, besides its role.
OF_COLUMN = (
    Field("unit", "Unit"),
    Field("fill", "Sw or fluid"),
    Field("effective_pressure", "Pressure", unit="MPa"),
    Field("frequency", "Frequency"),
    Field("name", "Series"),
    Field("where", "Only rows with"),
)
OF_SHEET = (
    Field("range", "Cells", "A1:I15"),
    Field("fill", "Sw or fluid", "0.5, dry, brine"),
    Field("effective_pressure", "Pressure", "20", "MPa"),
)
