"""Water, oil and gas in every proportion, and how pressure and temperature change them (Packwood, 1997)."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..errors import InputError
from ..inputs import units
from ..inputs.document import Document
from ..inputs.forms import Form, Words, as_list, measured, shorthand, validate
from ..inputs.materials import Fluid, Fraction, GasEntry, LiquidEntry, PorePressure, Temperature
from ..inputs.sample_file import read_materials
from ..physics import mixing
from ..physics.types import Real
from ..results.wording import decimals
from .rocks import FieldRock, VaryingRockForm, make_rock, make_rocks, note_fixed_frames
from .study import Outcome, StudyForm

PHASES = ("water", "oil", "gas")
PATTERNS = ("uniform", "patchy", "across_layers", "along_layers")
Pressure = Annotated[float, measured(units.PRESSURE)]


class StateForm(Form):
    pore_pressure: PorePressure | None = None
    temperature: Temperature | None = None
    overburden_pressure: Pressure | None = None
    water: LiquidEntry | None = None
    oil: LiquidEntry | None = None
    gas: GasEntry | None = None


class MixtureForm(Form):
    water: Fraction = 0.0
    oil: Fraction = 0.0
    gas: Fraction = 0.0


class ThreePhaseForm(StateForm, VaryingRockForm, StudyForm):
    """A labfit study of water, oil and gas. It has one rock, or several under `rocks`."""

    rocks: dict[Words, VaryingRockForm] = {}
    states: dict[Words, StateForm] = Field({}, description="names, each with what differs; changes are from the first")
    saturations: Annotated[list[MixtureForm], shorthand(as_list, MixtureForm | list[MixtureForm])] = Field(
        [], description="mixtures to report"
    )
    step: Annotated[float, measured(units.FRACTION.within(0.005, 0.5))] = Field(
        0.02, description="of the saturation grid"
    )


def compute(document: Document) -> Outcome:
    form = validate(ThreePhaseForm, document)
    if form.rocks and (own := [key for key in VaryingRockForm.model_fields if getattr(form, key) is not None]):
        raise InputError(f"{document.place(own[0])}: with 'rocks:', each rock has its own {own[0]}. Move it there.")
    rocks = make_rocks(form.rocks, document, "rocks") if form.rocks else {"rock": make_rock(form, document, [])}
    states = {name: _state(form, own, document, name) for name, own in (form.states or {"base": StateForm()}).items()}
    lacking = [name for name, own in form.states.items() if not (own.pore_pressure or form.pore_pressure)]
    for name in lacking if len(lacking) < len(form.states) else ():
        document.problem(["states", name], "has no pore_pressure, but another state has. Add it.")
    if len({own.pore_pressure for own in form.states.values()}) > 1:
        note_fixed_frames(rocks.values(), document)
    chosen = np.array([[getattr(mixture, phase) for phase in PHASES] for mixture in form.saturations]).reshape(-1, 3)
    for i in np.flatnonzero(np.abs(chosen.sum(axis=1) - 1) > 1e-6):
        document.problem(["saturations", int(i)], f"these add up to {chosen[i].sum():.4g}. Make them add up to 1.")
    document.findings.stop_on_problems()

    count = round(1 / form.step)
    grid = np.array([(i, j, count - i - j) for i in range(count + 1) for j in range(count + 1 - i)]) / count
    table, points = _table(rocks, states, grid.T, document), _table(rocks, states, chosen.T, document)
    materials = {
        f"{phase}, {name}" if len(states) > 1 else phase: fluid
        for name, (fluids, _) in states.items()
        for phase, fluid in zip(PHASES, fluids, strict=True)
    }
    return Outcome(
        _conclusion(table, points, list(states), len(rocks) > 1), table, {"points": points}, materials, rocks
    )


def _state(form: ThreePhaseForm, own: StateForm, document: Document, name: str) -> tuple[list[Fluid], float | None]:
    """The three fluids and the effective pressure."""
    fields = {
        key: getattr(form, key) if getattr(own, key) is None else getattr(own, key) for key in StateForm.model_fields
    }
    for phase in PHASES:
        if fields[phase] is None:
            document.problem(
                [phase], "this key is missing. Add the fluid, by its material or by bulk_modulus and density."
            )
        elif (own.pore_pressure or own.temperature) and getattr(own, phase) is None and not fields[phase].material:
            document.findings.warnings.append(
                f"The {phase} is given by its values, so it does not follow the pressure and temperature of a state."
            )
    fluids = read_materials(document, fields, PHASES)
    known = fields["overburden_pressure"] is not None and fields["pore_pressure"] is not None
    return list(fluids.values()), fields["overburden_pressure"] - fields["pore_pressure"] if known else None


def _table(
    rocks: Mapping[str, FieldRock], states: Mapping[str, Any], saturations: Real, document: Document
) -> dict[str, Any]:
    parts = []
    for rock_name, rock in rocks.items():
        first = None
        for state, (fluids, effective_pressure) in states.items():
            own = _properties(rock.at(effective_pressure, document.place("states", state)), saturations, fluids)
            first = first or own
            changes = (
                {f"{key}_change": own[key] / first[key] - 1 for key in own if key[:3] in ("vp_", "ip_")}
                if len(states) > 1
                else {}
            )
            names = {"rock": np.full(saturations.shape[1], rock_name), "state": np.full(saturations.shape[1], state)}
            parts.append(names | dict(zip(("sw", "so", "sg"), saturations, strict=True)) | own | changes)
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}


def _properties(rock: FieldRock, saturations: Real, fluids: Sequence[Fluid]) -> dict[str, Any]:
    density = rock.density(saturations, fluids)
    layers = [rock.uniform([1.0], [fluid]) for fluid in fluids]
    moduli = (
        rock.uniform(saturations, fluids),
        rock.patchy(saturations, fluids),
        mixing.reuss(saturations, layers),
        mixing.along_layers(saturations, layers, [rock.mu_dry] * 3),
    )
    vp = {pattern: np.sqrt(modulus / density) for pattern, modulus in zip(PATTERNS, moduli, strict=True)}
    columns = {"density": density, "vs": np.sqrt(rock.mu_dry / density)}
    return (
        columns
        | {f"vp_{pattern}": own for pattern, own in vp.items()}
        | {f"ip_{pattern}": density * own for pattern, own in vp.items()}
    )


def _conclusion(table: Mapping[str, Any], points: Mapping[str, Any], states: Sequence[str], several_rocks: bool) -> str:
    def mixture(columns: Mapping[str, Any], row: int) -> str:
        shares = [
            f"{100 * columns[key][row]:.0f} % {phase}"
            for key, phase in zip(("sw", "so", "sg"), PHASES, strict=True)
            if columns[key][row]
        ]
        return ", ".join(shares) + f" in {columns['rock'][row]}" * several_rocks

    gap = np.where(table["state"] == states[0], table["vp_patchy"] / table["vp_uniform"] - 1, 0)
    row = int(gap.argmax())
    conclusion = f"Patches raise Vp over uniform mixing by up to {100 * gap[row]:.3g} % ({mixture(table, row)})."
    if len(states) > 1:
        columns = points if len(points["sw"]) == len(states) else table
        last = columns["state"] == states[-1]
        spans = [
            " to ".join(
                dict.fromkeys(decimals(100 * end(columns[f"vp_{pattern}_change"][last]), 1) for end in (min, max))
            )
            for pattern in PATTERNS[:2]
        ]
        where = f"with {mixture(points, 0)}" if columns is points else "over all mixtures"
        conclusion += (
            f" From '{states[0]}' to '{states[-1]}', {where}, "
            f"Vp changes by {spans[0]} % if uniform and by {spans[1]} % if patchy."
        )
    return conclusion
