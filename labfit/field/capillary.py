"""Lithologies at one capillary pressure, and so at different saturations (Knight, Dvorkin and Nur, 1998)."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..errors import InputError
from ..inputs import units
from ..inputs.document import Document
from ..inputs.forms import Words, as_list, measured, shorthand, valid_fields
from ..inputs.materials import Fraction, GasEntry, LiquidEntry, PorePressure, Temperature
from ..inputs.sample_file import read_materials
from ..physics import mixing, patches
from ..physics.types import Real
from .rocks import FieldRock, RockForm, make_rocks
from .study import Outcome, StudyForm


class LithologyForm(RockForm):
    fraction: Annotated[float, measured(units.FRACTION.within(1e-9, 1))] = Field(description="of the volume")
    irreducible_saturation: Fraction | None = None
    threshold_pressure: Annotated[float, measured(units.CAPILLARY_PRESSURE)] | None = None


class CapillaryForm(StudyForm):
    """A labfit study of lithologies at capillary equilibrium."""

    lithologies: Annotated[dict[Words, LithologyForm], Field(min_length=1)] = Field(
        description="names, each with its fraction and rock"
    )
    liquid: LiquidEntry
    gas: GasEntry
    pore_pressure: PorePressure | None = None
    temperature: Temperature | None = None
    sw: Annotated[list[Fraction], Field(min_length=1), shorthand(as_list, float | str | list[float | str])] | None = (
        None
    )


def compute(document: Document) -> Outcome:
    fields = valid_fields(CapillaryForm, document)
    materials = read_materials(document, fields, ("liquid", "gas"))
    forms = fields.get("lithologies", {})
    rocks = make_rocks(forms, document, "lithologies")
    drainage = {name: _drainage(forms[name], rock, document, name) for name, rock in rocks.items()}
    fractions = np.array([form.fraction for form in forms.values()])
    if forms and abs(fractions.sum() - 1) > 0.0101:
        document.problem(["lithologies"], f"the fractions add up to {fractions.sum():.4g}. Make them add up to 1.")
    document.findings.stop_on_problems()

    fractions /= fractions.sum()
    pores = fractions * [rock.porosity for rock in rocks.values()]
    irreducible, threshold = np.array(list(drainage.values())).T
    lowest = float(pores @ irreducible / pores.sum())
    if irreducible.min() >= 1:
        raise InputError(
            f"{document.place('lithologies')}: all are too tight to drain. Give a measured irreducible_saturation."
        )
    entry = threshold[irreducible < 1]

    def saturations(pressure: Real) -> Real:
        return patches.capillary_saturation(pressure, threshold=threshold[:, None], irreducible=irreducible[:, None])

    def overall(pressure: Real) -> Real:
        return pores @ saturations(pressure) / pores.sum()

    def columns(sw: Real) -> dict[str, Any]:
        pressure = _invert(overall, sw, entry.min())
        own = saturations(pressure)
        fluids = list(materials.values())
        table = {"sw": sw, "capillary_pressure": pressure} | _bounds(rocks, fractions, own, fluids, FieldRock.uniform)
        for name, pattern in (("uniform", FieldRock.uniform), ("patchy", FieldRock.patchy)):
            table[f"vp_{name}"] = _bounds(rocks, fractions, [sw] * len(rocks), fluids, pattern)["vp_lower"]
        return table | {f"sw_{name}": column for name, column in zip(rocks, own, strict=True)}

    kinks = np.sort(overall(entry))
    dense = np.r_[np.arange(101) / 100, 1 - np.geomspace(1e-4, 0.009, 8), kinks]
    curve = columns(np.unique(np.r_[dense[dense > lowest + 0.002], (1 + lowest) / 2].round(9)))
    for i, sw in enumerate(fields["sw"] or []):
        if sw <= lowest:
            document.problem(
                ["sw", i],
                f"no equilibrium exists at {sw:g}: "
                f"the irreducible saturation of the whole is {lowest:.4f}. Ask for more.",
            )
    document.findings.stop_on_problems()

    excess = curve["vp_lower"] - curve["vp_uniform"]
    peak = int(np.abs(excess).argmax())
    effect = (
        f"Capillary equilibrium puts Vp up to {abs(excess[peak]):.0f} m/s "
        f"{'above' if excess[peak] > 0 else 'below'} the uniform curve, at Sw {curve['sw'][peak]:.2f}"
        if abs(excess[peak]) >= 0.5
        else "At capillary equilibrium Vp follows the uniform curve"
    )
    conclusion = (
        f"{effect}. Sw cannot fall to {lowest:.2f}, "
        f"and the bounds on Vp differ by at most {(curve['vp_upper'] - curve['vp_lower']).max():.1f} m/s."
    )
    lithologies = {
        name: {"fraction": fraction, "irreducible_saturation": own[0], "threshold_pressure": own[1]}
        for (name, own), fraction in zip(drainage.items(), fractions, strict=True)
    }
    details = {"lowest_sw": lowest, "kinks": kinks[kinks < 1 - 1e-12], "lithologies": lithologies, "curve": curve}
    return Outcome(conclusion, columns(np.array(fields["sw"])) if fields["sw"] else curve, details, materials, rocks)


def _drainage(form: LithologyForm, rock: FieldRock, document: Document, name: str) -> tuple[float, float]:
    """The irreducible saturation and the threshold pressure."""
    irreducible, threshold = form.irreducible_saturation, form.threshold_pressure
    if irreducible is not None and threshold is not None:
        return irreducible, threshold
    if rock.permeability is None:
        document.problem(
            ["lithologies", name], "add permeability, or both irreducible_saturation and threshold_pressure."
        )
        return np.nan, np.nan
    estimated = ["irreducible saturation"] * (irreducible is None) + ["threshold pressure"] * (threshold is None)
    document.findings.readings.append(f"For {name}, permeability gives the {' and '.join(estimated)}.")
    if irreducible is None:
        irreducible = float(patches.irreducible_saturation(porosity=rock.porosity, permeability=rock.permeability))
        if irreducible in (0, 1):
            document.findings.warnings.append(
                f"The correlation puts the irreducible saturation of {name} outside 0 to 1, "
                f"so it is taken as {irreducible:g}."
            )
    return irreducible, threshold or float(patches.threshold_pressure(rock.permeability))


def _invert(overall: Callable[[Real], Real], sw: Real, entry: float) -> Real:
    """The pressure at each saturation, by bisection. At Sw = 1 it is the highest that keeps every rock full."""
    low, high = np.zeros(len(sw)), np.full(len(sw), 60.0)
    for _ in range(60):
        middle = (low + high) / 2
        wetter = overall(entry * np.exp(middle)) > sw
        low, high = np.where(wetter, middle, low), np.where(wetter, high, middle)
    return entry * np.exp(low)


def _bounds(
    rocks: Mapping[str, FieldRock],
    fractions: Real,
    saturations: Real,
    fluids: Sequence[Any],
    pattern: Callable[..., Real],
) -> dict[str, Any]:
    states = [(rock, [sw, 1 - sw]) for rock, sw in zip(rocks.values(), saturations, strict=True)]
    density = mixing.voigt(fractions, [rock.density(own, fluids) for rock, own in states])
    bulk = [pattern(rock, own, fluids) - 4 / 3 * rock.mu_dry for rock, own in states]
    bounds = dict(
        zip(
            ("lower", "upper"),
            mixing.hashin_shtrikman(fractions, bulk, [rock.mu_dry for rock in rocks.values()]),
            strict=True,
        )
    )
    vp = {f"vp_{side}": np.sqrt((k + 4 / 3 * mu) / density) for side, (k, mu) in bounds.items()}
    return vp | {f"vs_{side}": np.sqrt(mu / density) for side, (_, mu) in bounds.items()} | {"density": density}
