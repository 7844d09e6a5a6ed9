"""Minerals and fluids: by value, by name, mixed, or at a pressure and temperature."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from ..physics import fluids, mixing
from . import units
from .forms import Form, choose, measured, one_of, shorthand

ROOM_PRESSURE, ROOM_TEMPERATURE = 101_325.0, 293.15


@dataclass(frozen=True)
class Mineral:
    bulk_modulus: float
    shear_modulus: float | None
    density: float
    source: str = ""


@dataclass(frozen=True)
class Fluid:
    bulk_modulus: float
    density: float
    viscosity: float | None = None
    source: str = ""
    name: str = ""  # of its material, where the file names one


_SOURCES = {"clay": "Packwood (1997), with an assumed shear modulus"}
MINERALS = {
    name: Mineral(k * 1e9, mu * 1e9, rho, f"{name}: {_SOURCES.get(name, 'Carmichael (1989)')}")
    for name, (k, mu, rho) in {
        "quartz": (37.0, 44.0, 2650.0),
        "calcite": (76.8, 32.0, 2710.0),
        "dolomite": (94.9, 45.0, 2870.0),
        "clay": (21.0, 7.0, 2580.0),
        "feldspar": (37.5, 15.0, 2620.0),
        "plagioclase": (75.6, 25.6, 2630.0),
        "pyrite": (147.4, 132.5, 4930.0),
        "siderite": (123.7, 51.0, 3960.0),
    }.items()
}

# CoolProp's name, molar mass in kg/mol, Cp/Cv and viscosity in Pa s at 20 °C.
_PLAIN_GASES = {
    "air": ("Air", 0.028965, 1.40, 1.82e-5),
    "nitrogen": ("Nitrogen", 0.028013, 1.40, 1.76e-5),
    "co2": ("CO2", 0.044010, 1.29, 1.47e-5),
}
FLUIDS = {
    "water": "Batzle and Wang (1992)",
    "brine": "Batzle and Wang (1992); needs salinity",
    "oil": "dead oil, Batzle and Wang (1992); needs api or surface_density",
    "hydrocarbon-gas": "Batzle and Wang (1992); needs gravity",
    "methane": "hydrocarbon gas of gravity 0.55, Batzle and Wang (1992)",
    **dict.fromkeys(_PLAIN_GASES, "an ideal gas at room pressure; CoolProp above 0.2 MPa"),
}
_SPOKEN = {"hydrocarbon-gas": "gas", "co2": "CO2"}
_OWN_KEYS = {"brine": ("salinity",), "oil": ("api", "surface_density"), "hydrocarbon-gas": ("gravity",)}

Fraction = Annotated[float, measured(units.FRACTION)]
PorePressure = Annotated[float, measured(units.PORE_PRESSURE)]
Temperature = Annotated[float, measured(units.TEMPERATURE)]
MineralName = Annotated[str, one_of("mineral", MINERALS)]


class MineralForm(Form):
    material: MineralName | None = None
    mix: dict[MineralName, Fraction] | None = None
    bulk_modulus: Annotated[float, measured(units.MINERAL_MODULUS)] | None = None
    shear_modulus: Annotated[float, measured(units.MINERAL_MODULUS)] | None = None
    density: Annotated[float, measured(units.DENSITY)] | None = None


class LiquidForm(Form):
    material: Annotated[str, one_of("fluid", FLUIDS)] | None = None
    bulk_modulus: Annotated[float, measured(units.LIQUID_MODULUS)] | None = None
    density: Annotated[float, measured(units.LIQUID_DENSITY)] | None = None
    viscosity: Annotated[float, measured(units.VISCOSITY)] | None = None
    pore_pressure: PorePressure | None = None
    temperature: Temperature | None = None
    salinity: Annotated[float, measured(units.SALINITY)] | None = None
    api: Annotated[float, measured(units.NUMBER.within(0, 100))] | None = None
    surface_density: Annotated[float, measured(units.DENSITY.within(600, 1076))] | None = None
    gravity: Annotated[float, measured(units.NUMBER.within(0.3, 2.5))] | None = None


class GasForm(LiquidForm):
    bulk_modulus: Annotated[float, measured(units.GAS_MODULUS)] | None = None
    density: Annotated[float, measured(units.GAS_DENSITY)] | None = None
    viscosity: Annotated[float, measured(units.GAS_VISCOSITY)] | None = None


def _expand_mineral(value: Any) -> Any:
    if isinstance(value, str):
        return {"material": choose("mineral", value, MINERALS)}
    if isinstance(value, Mapping) and any(str(key).casefold() in MINERALS for key in value):
        return {"mix": value}
    return value


def _expand_fluid(value: Any) -> Any:
    return {"material": choose("fluid", value.replace("₂", "2"), FLUIDS)} if isinstance(value, str) else value


def _expand_oil(value: Any) -> Any:
    """Under the key `oil`, {api: 35} needs no `material`."""
    if isinstance(value, Mapping) and value.keys() & set(_OWN_KEYS["oil"]):
        return {"material": "oil", **value}
    return _expand_fluid(value)


MineralEntry = Annotated[
    MineralForm, shorthand(_expand_mineral, MineralName | MineralForm | dict[MineralName, Fraction])
]
LiquidEntry = Annotated[LiquidForm, shorthand(_expand_fluid, str | LiquidForm)]
GasEntry = Annotated[GasForm, shorthand(_expand_fluid, str | GasForm)]
OilEntry = Annotated[LiquidForm, shorthand(_expand_oil, str | LiquidForm)]


def make_mineral(form: MineralForm) -> Mineral:
    """Values given beside a name or a mixture replace its own. Raises ValueError with the cure."""
    values: dict[str, Any] = {"shear_modulus": None}
    if form.material and form.mix:
        raise ValueError("has both material and mix. Keep one.")
    if form.material:
        values = vars(MINERALS[form.material]).copy()
    elif form.mix:
        total = sum(form.mix.values())
        if abs(total - 1) > 0.0101:
            raise ValueError(f"the fractions add up to {100 * total:.4g} %. Make them add up to 100 %.")
        shares, parts = [share / total for share in form.mix.values()], [MINERALS[name] for name in form.mix]
        recipe = ", ".join(f"{100 * share:.3g} % {name}" for name, share in zip(form.mix, shares, strict=True))
        values = {
            "bulk_modulus": mixing.hill(shares, [part.bulk_modulus for part in parts]),
            "shear_modulus": mixing.hill(shares, [part.shear_modulus for part in parts]),
            "density": mixing.voigt(shares, [part.density for part in parts]),
            "source": f"Voigt-Reuss-Hill average of {recipe} ({'; '.join(part.source for part in parts)})",
        }
    return Mineral(**_with_given(values, form, ("bulk_modulus", "shear_modulus", "density"), "quartz"))


def make_fluid(form: LiquidForm, pressure: float | None, temperature: float | None, warnings: list[str]) -> Fluid:
    """The fluid at its own pressure and temperature, else at those given, else at the room's."""
    for key in {key for keys in _OWN_KEYS.values() for key in keys} - set(_OWN_KEYS.get(form.material or "", ())):
        if getattr(form, key) is not None:
            owner = next(name for name, keys in _OWN_KEYS.items() if key in keys)
            raise ValueError(f"{key} applies only with 'material: {owner}'. Add that, or remove {key}.")
    values: dict[str, Any] = {}
    if form.material:
        pressure, temperature = form.pore_pressure or pressure, form.temperature or temperature
        if (pressure or 0) > 2 * ROOM_PRESSURE and temperature is None:
            warnings.append(f"No temperature is given for the {form.material} at pressure, so 20 °C is assumed.")
        values = vars(_named_fluid(form, pressure or ROOM_PRESSURE, temperature or ROOM_TEMPERATURE, warnings)).copy()
        values["name"] = _SPOKEN.get(form.material, form.material)
    elif form.pore_pressure or form.temperature:
        raise ValueError(
            "pore_pressure and temperature apply only to a named material. Add 'material:', or remove them."
        )
    example = "air" if isinstance(form, GasForm) else "water"
    return Fluid(**_with_given(values, form, ("bulk_modulus", "density", "viscosity"), example))


def _with_given(values: dict[str, Any], form: Form, keys: tuple[str, ...], example: str) -> dict[str, Any]:
    given = {key: getattr(form, key) for key in keys if getattr(form, key) is not None}
    if given and values.get("source"):
        values["source"] += f"; {' and '.join(given)} as given"
    values |= given
    if missing := [key for key in ("bulk_modulus", "density") if key not in values]:
        raise ValueError(f"fill in {' and '.join(missing)} with units, or name a material such as {example}.")
    return values


def _named_fluid(form: LiquidForm, pressure: float, temperature: float, warnings: list[str]) -> Fluid:
    name = form.material or ""
    state = f"at {units.PRESSURE.show(pressure)} and {units.TEMPERATURE.show(temperature)}"
    if name in _PLAIN_GASES:
        return _plain_gas(name, pressure, temperature, state)
    if name in _OWN_KEYS and sum(getattr(form, key) is not None for key in _OWN_KEYS[name]) != 1:
        example = {"brine": "salinity: 35000 ppm", "oil": "api: 35", "hydrocarbon-gas": "gravity: 0.6"}[name]
        raise ValueError(f"{name} needs {' or '.join(_OWN_KEYS[name])}, as in {{material: {name}, {example}}}.")
    viscosity = None
    celsius = temperature - 273.15
    if name in ("water", "brine"):
        salinity = form.salinity or 0.0
        found = fluids.brine(pressure, temperature, salinity=salinity)
        viscosity = float(fluids.brine_viscosity(temperature, salinity=salinity))
        name += f" of {units.SALINITY.show(salinity, 6)}" if salinity else ""
        boiling = celsius > 100 and pressure < 1e5 * (celsius / 100) ** 4  # Duperray's rule for steam
        outside = "0 to 100 MPa, 0 to 350 °C, up to 320,000 ppm and above boiling pressure"
        valid = pressure <= 1e8 and 0 <= celsius <= 350 and salinity <= 0.32 and not boiling
    elif name == "oil":
        surface = form.surface_density or fluids.api_density(form.api)
        found = fluids.dead_oil(pressure, temperature, rho_surface=surface)
        name, outside = f"dead oil of {surface:.0f} kg/m3", "0 to 100 MPa and 0 to 200 °C"
        valid = pressure <= 1e8 and 0 <= celsius <= 200
    else:
        gravity = form.gravity or 0.55
        found = fluids.hydrocarbon_gas(pressure, temperature, gravity=gravity)
        reduced_pressure, reduced_temperature = fluids.pseudo_reduced(pressure, temperature, gravity)
        name, outside = f"gas of gravity {gravity:g}", "0 to 100 MPa, gravity 0.55 to 1.8, above the critical point"
        critical = reduced_temperature < 1 or (reduced_temperature < 1.1 and abs(reduced_pressure - 1) < 0.1)
        valid = pressure <= 1e8 and 0.55 <= gravity <= 1.8 and not critical
    if not (found.density > 0 and found.bulk_modulus > 0):
        raise ValueError(f"Batzle and Wang's relations fail for {name} {state}. Give bulk_modulus and density instead.")
    if not valid:
        warnings.append(f"The {name} {state} is outside the range of Batzle and Wang's relations ({outside}).")
    return Fluid(float(found.bulk_modulus), float(found.density), viscosity, f"{name} {state}, Batzle and Wang (1992)")


def _plain_gas(name: str, pressure: float, temperature: float, state: str) -> Fluid:
    coolprop_name, molar_mass, gamma, viscosity = _PLAIN_GASES[name]
    if pressure <= 2e5:
        density = pressure * molar_mass / (8.314462 * temperature)
        return Fluid(
            gamma * pressure,
            density,
            viscosity * (temperature / ROOM_TEMPERATURE) ** 0.76,
            f"{name} {state}, ideal gas",
        )
    try:
        from CoolProp.CoolProp import PropsSI
    except ImportError:
        raise ValueError(
            f'{name} at pressure needs CoolProp. Run pip install ".[coolprop]" in labfit\'s folder, '
            "or give bulk_modulus and density."
        ) from None
    try:
        density, speed, viscosity = (PropsSI(key, "P", pressure, "T", temperature, coolprop_name) for key in "DAV")
    except ValueError:
        raise ValueError(f"CoolProp has no single fluid phase of {name} {state}. Check both values.") from None
    return Fluid(density * speed**2, density, viscosity, f"{name} {state}, CoolProp (Bell et al., 2014)")
