"""Makes the fluids that a series' rows are in, from their names and their pore pressures."""

import contextlib
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..quantities import units
from ..quantities.levels import levels_of, stages_in_si
from ..sample.fillings import Filling
from ..sample.materials import DENSEST_THIN_GAS, Fluid
from ..sample.named_fluids import HANDBOOK_LIQUIDS, PURE_LIQUIDS, ROOM_PRESSURE
from ..words import listed
from .columns.measurements import Measurements
from .columns.row_fluids import Fluids, fluids_in, object_to_fluid
from .file_materials import read_fluid
from .fluid_checks import check_named_fluids
from .layout.meanings import DRY, WET, fluid_named, unknown_fluid
from .sample_rock import SeriesRock
from .yaml.document import Document
from .yaml.materials import COMPOSITIONS, ROOM_AIR, AnyFluidForm, LiquidForm, follows_state, make_fluid, state_of

ROLES = ("liquid", "gas")
_NOTABLE_PRESSURE = 2e6  # Pa: a change in pore pressure that the fluids would show
_MUCH_STIFFER = 1.4  # a ratio of two moduli that no pressure or temperature of a laboratory explains
_OWN = ""  # in place of a name, for the file's own liquid or gas


class _Held(NamedTuple):
    """The liquid or the gas of some rows."""

    name: str  # or _OWN; or DRY, for room air
    pressure: float = 0.0  # in Pa, or 0 if it is as the sample file has it


def read_fluids(document: Document, as_written: Mapping[str, Any], rock: SeriesRock, names: Collection[str]) -> Fluids:
    """What these names, which are all that the file's tables have, mean in a series of this rock."""
    fields, materials = rock.fields, rock.materials
    by_name = {}
    for name, form in fields.get("fluids", {}).items():
        try:
            fluid = make_fluid(form, fields.get("pore_pressure"), fields.get("temperature"), [])
            by_name[name] = replace(fluid, name=name)
        except ValueError as error:
            document.problem(["fluids", name], str(error))
    liquid, gas = materials.get("liquid"), materials.get("gas")
    forms = [_own_form(as_written, role) for role in ROLES] + list(fields.get("fluids", {}).values())
    return Fluids(
        liquid.name if liquid else "",
        gas.name.casefold() if gas else "",
        gas_is_thin=gas is None or gas.density <= DENSEST_THIN_GAS,
        listed=by_name,
        in_tables=names,
        follow_pressure=any(map(_follows_rows, forms)),
        are_known=bool(liquid and gas),
    )


def _own_key(fields: Mapping[str, Any], role: str) -> str:
    return "oil" if role == "gas" and fields.get("oil") else role


def _own_form(fields: Mapping[str, Any], role: str) -> LiquidForm | None:
    return fields.get(_own_key(fields, role))


def _follows_rows(form: LiquidForm | None) -> bool:
    """A fluid that states a pore pressure of its own keeps it."""
    return form is not None and follows_state(form) and form.pore_pressure is None


def _pore_pressures(measured: Measurements, document: Document) -> NDArray[np.float64]:
    """Each row's, as the middle reading of its stage; or 0, if the table has nothing to add to the sample file."""
    column = measured.columns.get("pore_pressure")
    if column is not None:
        levels = levels_of("pore_pressure", column)
        if len(levels.values) > 1 or document.data.get("pore_pressure") is None:
            return np.maximum(levels.values[levels.of_row], ROOM_PRESSURE)  # an open rock is at 0 on a gauge
    return np.zeros(len(measured.columns["sw"]))


def _held_by_rows(measured: Measurements, document: Document, fluids: Fluids, role: str) -> list[_Held | None]:
    """The liquid or the gas of each row, or None if it has none of that."""
    sw = measured.columns["sw"]
    rough_sw = np.where((sw == 0) | (sw == 1), sw, 0.5)  # so that few rows differ
    columns = (measured.fluids, rough_sw, _pore_pressures(measured, document))
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    held = {(name, sw, pressure): _held(name, sw, pressure, fluids, role) for name, sw, pressure in set(rows)}
    return [held[row] for row in rows]


def _held(name: str, sw: float, pressure: float, fluids: Fluids, role: str) -> _Held | None:
    if sw == (0 if role == "liquid" else 1):
        return None
    if sw == 0 and name in (DRY, "air") and name not in fluids.listed:  # whatever pore pressure its line has
        return _Held(_OWN if fluids.is_own(name) and fluids.gas_is_thin else DRY)
    is_other = name != DRY and fluids.role_of(name) == role and not fluids.is_own(name)
    return _Held(name if is_other else _OWN, pressure)


def at_pressure_of_rows(
    document: Document, fields: Mapping[str, Any], measured: Measurements, fluids: Fluids
) -> dict[str, Any]:
    """By key, the forms of those of the file's fluids that no row holds at the file's pore pressure, at the rows'."""
    changed = {}
    for role in ROLES if measured.is_whole and _pore_pressures(measured, document).any() else ():
        form = _own_form(fields, role)
        if form is None or not _follows_rows(form):
            continue
        held = _held_by_rows(measured, document, fluids, role)
        pressures = sorted({one.pressure for one in held if one and one.name == _OWN and one.pressure})
        if role == "gas" and not pressures and any(held):
            pressures = [ROOM_PRESSURE]  # of the dry rows
        if pressures and not any(_is_stated(pressure, form, fields) for pressure in pressures):
            form = form.model_copy(update={"pore_pressure": pressures[len(pressures) // 2]})
            with contextlib.suppress(ValueError):  # then its rows get a warning
                make_fluid(form, None, fields.get("temperature"), [])
                changed[_own_key(fields, role)] = form
    return changed


def _is_stated(pressure: float, form: LiquidForm, fields: Mapping[str, Any]) -> bool:
    """Whether it is of one stage with that at which the file has this fluid."""
    stated = state_of(form, fields.get("pore_pressure"), None).pressure
    return not stages_in_si("pore_pressure", np.array([pressure, stated])).any()


class Fillings(NamedTuple):
    """Those of a series, with the number of each row's and of the dry point's. There are none if one would do."""

    fillings: tuple[Filling, ...]
    of_rows: NDArray[np.float64]
    of_dry_point: int


class SeriesFluids(NamedTuple):
    """All that goes into the fluids of one series."""

    document: Document
    as_written: Mapping[str, Any]  # the sample file's fields
    rock: SeriesRock  # whose fields have what the table adds
    names: Fluids
    measured: Measurements


class _Made(NamedTuple):
    fluid: Fluid
    pressure: float  # in Pa, or 0 if it follows none


def read_fillings(series: SeriesFluids) -> Fillings:
    """Whatever is wrong with a fluid goes to the document's findings."""
    by_role = [_held_by_rows(series.measured, series.document, series.names, role) for role in ROLES]
    of_rows = list(zip(*by_role, strict=True))
    kinds = list(dict.fromkeys(of_rows))  # a fluid is slow to compare, so that is not done for every row
    made_by_role: list[list[_Made | None]] = []
    for role, of_kinds in zip(ROLES, zip(*kinds, strict=True), strict=True):
        _check_held(series, [one for one in dict.fromkeys(of_kinds) if one], role)
        held = [*of_kinds, _gas_of_dry_point(series) if role == "gas" else None, _Held(_OWN)]
        made = {one: _made(series, one, role) for one in dict.fromkeys(held) if one}
        made_by_role.append([made[one] if one else None for one in held])
    *pairs, own = zip(*made_by_role, strict=True)

    distinct, present = _distinct(pairs, own), set(pairs)
    *of_each_kind, of_dry_point = (_number_of(pair, distinct, present) for pair in pairs)
    numbers = dict(zip(kinds, of_each_kind, strict=True))
    fillings: tuple[Filling, ...] = ()
    if len(distinct) > 1:
        liquids, gases = (_with_pressures(one_role) for one_role in zip(*distinct, strict=True))
        fillings = tuple(
            Filling(liquid.fluid, gas.fluid, liquid.pressure or None, gas.pressure or None)
            for liquid, gas in zip(liquids, gases, strict=True)
        )
    return Fillings(fillings, np.array([numbers[kind] for kind in of_rows], float), of_dry_point)


_Pair = tuple[Any, ...]  # a liquid and a gas as they are `_Made`, with None for one that a row has none of


def _distinct(pairs: Sequence[_Pair], own: _Pair) -> list[_Pair]:
    """The file's own first, and the rest in an order that owes nothing to the rows'.

    A dry or a full row goes with any partly full ones that hold its fluid, so that one curve runs through them all.
    """

    def order(pair: _Pair) -> list[tuple[str, float]]:
        return [(made.fluid.name, made.pressure) if made else ("", 0) for made in pair]

    distinct = [own]
    for pair in sorted(set(pairs), key=lambda pair: (None in pair, order(pair))):
        if not any(_goes_with(pair, whole) for whole in distinct):
            distinct.append(tuple(made or of_file for made, of_file in zip(pair, own, strict=True)))
    return distinct


def _goes_with(pair: _Pair, whole: _Pair) -> bool:
    return all(made in (None, other) for made, other in zip(pair, whole, strict=True))


def _number_of(pair: _Pair, distinct: Sequence[_Pair], of_rows: Collection[_Pair]) -> int:
    if pair == (None, None):  # that of a dry point without a gas of its own
        return 0
    fitting = [number for number, whole in enumerate(distinct) if _goes_with(pair, whole)]
    return min(fitting, key=lambda number: distinct[number] not in of_rows)


def _with_pressures(fluids: Sequence[_Made]) -> list[_Made]:
    """Each keeps its pressure only if that is what tells it from another."""
    counts = Counter(made.fluid.name for made in set(fluids))
    return [made if counts[made.fluid.name] > 1 else made._replace(pressure=0.0) for made in fluids]


def _gas_of_dry_point(series: SeriesFluids) -> _Held | None:
    dry, names = series.as_written["dry"], series.names
    written = dry.gas
    if written is None:  # it is in the gas as the file has that, whatever pore pressure the rows are at
        stated = state_of(_form_of(series, _OWN, "gas"), series.rock.fields.get("pore_pressure"), None)
        return _Held(_OWN, stated.pressure) if dry.vp or dry.vs else None
    name = fluid_named(written, tuple(names.listed))
    if not name or names.role_of(name) != "gas":
        fault = f"{written} is no gas. Name one, such as air." if name else unknown_fluid(written, names.listed)
        series.document.problem(["dry", "gas"], fault)
        return None
    return _held(name, 0, 0.0, names, "gas")


def _form_of(series: SeriesFluids, name: str, role: str) -> Any:
    if name == _OWN:
        return _own_form(series.as_written, role)
    if name == DRY:
        return ROOM_AIR
    return series.as_written["fluids"].get(name) or AnyFluidForm.model_construct(material=name)


def _made(series: SeriesFluids, held: _Held, role: str) -> _Made:
    """One that cannot be made is objected to, and the file's own stands in for it."""
    fields, form = series.rock.fields, _form_of(series, held.name, role)
    pressure = held.pressure if _follows_rows(form) else 0.0
    own_form = _own_form(fields, role)
    assert own_form is not None
    own = _Made(_own_fluid(series, role), state_of(own_form, fields.get("pore_pressure"), None).pressure)
    if held.name == _OWN and (not pressure or _is_stated(pressure, own_form, fields)):
        return own

    state = {"pore_pressure": pressure or fields.get("pore_pressure"), "temperature": fields.get("temperature")}
    try:
        if held.name in (*COMPOSITIONS, "gas") and held.name not in series.names.listed:
            example = COMPOSITIONS[held.name].example if held.name in COMPOSITIONS else "material: nitrogen"
            raise ValueError(f"which {held.name} is it? Add a line such as 'fluids: {{{held.name}: {{{example}}}}}'.")
        fluid = read_fluid(series.document, {role: form, **state}, role)
    except ValueError as error:
        _object_to(series, held, str(error))
        return own
    check_named_fluids({role: form, **state}, {}, series.document.findings)
    if held.name == _OWN:
        fluid = replace(fluid, name=own.fluid.name)
    elif held.name in series.names.listed:
        fluid = replace(fluid, name=held.name)
    return _Made(fluid, state_of(form, state["pore_pressure"], None).pressure)


def _own_fluid(series: SeriesFluids, role: str) -> Fluid:
    """One that the file gives by its values takes the table's name for it."""
    fluid, names = series.rock.materials[role], series.names
    in_tables = {name for name in names.in_tables if name not in ("", DRY, WET, "gas") and names.role_of(name) == role}
    its_names = [name for name in in_tables if names.is_own(name)]
    return replace(fluid, name=its_names[0]) if not fluid.name and len(its_names) == 1 else fluid


def _object_to(series: SeriesFluids, held: _Held, fault: str) -> None:
    findings = series.document.findings
    if held.name == _OWN:
        findings.warn("pore-pressure-varies", f"A fluid does not follow its rows' pore pressure: {fault}")
        return
    for table in series.measured.tables:
        if held.name in fluids_in(table):
            object_to_fluid(table, fluids_in(table).index(held.name), fault, findings)
            return
    series.document.problem(["dry", "gas"], fault)


def _check_held(series: SeriesFluids, held: Sequence[_Held], role: str) -> None:
    findings = series.document.findings
    for name in dict.fromkeys(one.name for one in held):
        pressures = [one.pressure for one in held if one.name == name and one.pressure]
        form = _form_of(series, name, role)
        if pressures and np.ptp(pressures) > _NOTABLE_PRESSURE and not _follows_rows(form):
            low, high = (units.PRESSURE.show(end) for end in (min(pressures), max(pressures)))
            findings.warn(
                "pore-pressure-varies",
                f"The pore pressure runs from {low} to {high}, but the {name or role} keeps one modulus and density. "
                "To have it follow the rows, give it by its material alone.",
            )
    if role == "liquid":
        _check_liquid_meant(series, {one.name for one in held})


def _check_liquid_meant(series: SeriesFluids, held: Collection[str]) -> None:
    """A table and a sample file may well have different words for one liquid, or one word for two."""
    names, findings, own = series.names, series.document.findings, series.rock.materials["liquid"]
    liquids = [name for name in names.in_tables if name and names.role_of(name) == "liquid"]
    by_name_alone = sorted(name for name in held if name != _OWN and name not in names.listed)
    may_be_meant = [name for name in by_name_alone if not own.name or (name, own.name) == ("water", "brine")]
    if may_be_meant and not any(map(names.is_own, liquids)):
        findings.warn(
            "own-liquid-unused",
            f"No row is in the sample file's liquid, and labfit's own values are taken for {listed(may_be_meant)}. "
            f"To have yours, give them under that name, as in 'fluids: {{{may_be_meant[0]}: ...}}'.",
        )
    for name in set(series.measured.fluids.tolist()) & {"water", *PURE_LIQUIDS, *HANDBOOK_LIQUIDS}:
        known = make_fluid(AnyFluidForm.model_construct(material=name), None, None, []).bulk_modulus
        if names.is_own(name) and not own.name and not 1 / _MUCH_STIFFER < own.bulk_modulus / known < _MUCH_STIFFER:
            findings.warn(
                "liquid-unlike-its-name",
                f"The rows in {name} are given the sample file's liquid, of {units.MODULUS.show(own.bulk_modulus)}, "
                f"but {name} has about {units.MODULUS.show(known, 2)}. If it is another, add "
                f"'fluids: {{{name}: {name}}}'.",
            )
    if "sw" in series.measured.derived and set(held) != {_OWN} and held:
        findings.warn(
            "weighed-in-liquid",
            "Sw is worked out from the plug's one saturated mass, which is taken to be in the sample file's liquid. "
            "For the rows in another, give Sw itself, or a block of their own name with its own 'liquid' and 'plug'.",
        )
