"""A study's rock: by its moduli, by a table of them, or from a laboratory sample."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..errors import InputError
from ..inputs import units
from ..inputs.document import Document
from ..inputs.forms import Form, Words, measured
from ..inputs.materials import Fluid, Mineral, MineralEntry, make_mineral
from ..inputs.sample_file import Permeability, Porosity, find_sample
from ..inputs.tables.roles import Role
from ..inputs.tables.table import grids_of, read_table, warn_of_leftovers
from ..models.frame import dry_point
from ..physics import elastic, mixing, substitution
from ..physics.types import Real

Modulus = Annotated[float, measured(units.MODULUS)]
K_DRY, MU_DRY = (
    Role("k_dry", units.MODULUS, "kdry kd drybulkmodulus"),
    Role("mu_dry", units.MODULUS, "mudry μdry gdry mu dryshearmodulus"),
)
POROSITY = Role("porosity", units.POROSITY, "porosity phi phit por poro")
_FRAME_ROLES = (
    replace(K_DRY, required=True),
    replace(MU_DRY, required=True),
    Role("effective_pressure", units.PRESSURE, "effectivepressure peff pe differentialpressure", required=True),
    replace(POROSITY, instead_of="effective_pressure"),
)


class RockForm(Form):
    sample: Words | None = Field(None, description="a laboratory sample, whose dry frame is used")
    porosity: Porosity | None = None
    permeability: Permeability | None = None
    mineral: MineralEntry | None = None
    k_dry: Modulus | None = None
    mu_dry: Modulus | None = None
    dry_density: Annotated[float, measured(units.DENSITY)] | None = Field(
        None, description="in place of the mineral's density"
    )


class VaryingRockForm(RockForm):
    frame: Any = Field(None, description="a table of k_dry and mu_dry against effective pressure, or against porosity")


@dataclass(frozen=True)
class FieldRock:
    """NaN stands for what a table of cells is left to give."""

    porosity: Real
    mineral: Mineral
    k_dry: Real
    mu_dry: Real
    permeability: float | None
    frame: Mapping[str, Any] | None = None

    def at(self, effective_pressure: Real, place: str) -> "FieldRock":
        """With the frame read from its table, if it has one."""
        if self.frame is None:
            return self
        key = "porosity" if "porosity" in self.frame else "effective_pressure"
        wanted, known = self.porosity if key == "porosity" else effective_pressure, self.frame[key]
        if wanted is None:
            raise InputError(
                f"{place}: the frame depends on effective pressure. Add overburden_pressure, with pore pressures."
            )
        outside = np.atleast_1d((wanted < known[0] * (1 - 1e-9)) | (wanted > known[-1] * (1 + 1e-9)))
        if outside.any():
            quantity = units.POROSITY if key == "porosity" else units.PRESSURE
            raise InputError(
                f"{place}: {key.replace('_', ' ')} "
                f"{quantity.show(np.atleast_1d(wanted)[outside][0])} is outside the frame's table, "
                f"{quantity.show(known[0])} to {quantity.show(known[-1])}. Extend the table; it is not extrapolated."
            )
        return replace(
            self,
            k_dry=np.interp(wanted, known, self.frame["k_dry"]),
            mu_dry=np.interp(wanted, known, self.frame["mu_dry"]),
        )

    def density(self, saturations: Sequence[Real], fluids: Sequence[Fluid]) -> Real:
        return elastic.bulk_density(
            self.porosity, self.mineral.density, mixing.voigt(saturations, [fluid.density for fluid in fluids])
        )

    def uniform(self, saturations: Sequence[Real], fluids: Sequence[Fluid]) -> Real:
        """The P-wave modulus with the fluids finely mixed."""
        k_fluid = mixing.reuss(saturations, [fluid.bulk_modulus for fluid in fluids])
        bulk = substitution.gassmann(
            k_fluid, k_dry=self.k_dry, k_mineral=self.mineral.bulk_modulus, porosity=self.porosity
        )
        return bulk + 4 / 3 * self.mu_dry

    def patchy(self, saturations: Sequence[Real], fluids: Sequence[Fluid]) -> Real:
        """The P-wave modulus with each fluid in patches of its own."""
        return mixing.reuss(saturations, [self.uniform([1.0], [fluid]) for fluid in fluids])


def make_rock(form: RockForm, document: Document, keys: Sequence[str], *, complete: bool = True) -> FieldRock:
    """Values beside `sample:` replace the sample's own. Raises InputError."""
    place = document.place(*keys)
    values: dict[str, Any] = dict.fromkeys(("porosity", "mineral", "k_dry", "mu_dry", "permeability"))
    if form.sample:
        values |= _from_sample(form.sample, document, keys)
    values |= {key: getattr(form, key) for key in values if key != "mineral" and getattr(form, key) is not None}
    try:
        if form.mineral:
            stand_in = (
                {"density": form.dry_density}
                if form.dry_density and not (form.mineral.material or form.mineral.mix or form.mineral.density)
                else {}
            )
            values["mineral"] = make_mineral(form.mineral.model_copy(update=stand_in))
    except ValueError as error:
        raise InputError(f"{document.place(*keys, 'mineral')}: {error}") from None
    frame = (
        _frame_table(form.frame, document, keys)
        if isinstance(form, VaryingRockForm) and form.frame is not None
        else None
    )
    if frame and (form.k_dry or form.mu_dry):
        raise InputError(f"{place}: has both a frame table and k_dry or mu_dry. Keep one.")
    needed = [
        "mineral",
        *["porosity"] * (complete or bool(form.dry_density)),
        *["k_dry", "mu_dry"] * (complete and not frame),
    ]
    if missing := [key for key in needed if values[key] is None]:
        raise InputError(
            f"{place}: the rock lacks {', '.join(missing)}. Add them with units, "
            "or name a laboratory sample with 'sample:'."
        )
    if form.dry_density:
        values["mineral"] = replace(values["mineral"], density=form.dry_density / (1 - values["porosity"]))
    values |= {key: np.nan for key in ("porosity", "k_dry", "mu_dry") if values[key] is None}
    rock = FieldRock(**values, frame=frame)
    porosity, k_dry = (
        ({"porosity": rock.porosity, **frame}["porosity"], frame["k_dry"]) if frame else (rock.porosity, rock.k_dry)
    )
    if np.any(k_dry > (1 - porosity) * rock.mineral.bulk_modulus):
        raise InputError(
            f"{place}: the dry frame is stiffer than its mineral allows. "
            "k_dry must be under (1 − porosity) times the mineral's bulk modulus."
        )
    return rock


def _from_sample(name: str, document: Document, keys: Sequence[str]) -> dict[str, Any]:
    sample = find_sample(name, document.folder, document.place(*keys, "sample"))
    document.findings.checksums |= sample.checksums
    document.findings.warnings += [
        f"{sample.id}: {warning}" for warning in sample.warnings if "sound speed" not in warning
    ]
    values = {"porosity": sample.porosity, "mineral": sample.mineral, "permeability": sample.permeability}
    dry = dry_point(sample, np.ones(len(sample.sw), bool))
    if dry.vp and dry.vs:
        values["k_dry"], values["mu_dry"] = elastic.moduli(dry.vp, dry.vs, dry.rho_bulk)
        document.findings.readings.append(
            f"The frame of {sample.id} is from its dry velocities, {dry.vp:.0f} and {dry.vs:.0f} m/s."
        )
    else:
        document.findings.problems.append(
            f"{document.place(*keys, 'sample')}: {sample.id} has no dry Vp and Vs. Add 'dry:' to it."
        )
    return values


def _frame_table(source: Any, document: Document, keys: Sequence[str]) -> dict[str, Any]:
    table = read_table(grids_of(source, document, "frame", None), _FRAME_ROLES, None, document.findings)
    document.findings.stop_on_problems()
    warn_of_leftovers(table, document.findings)
    columns = {key: column.values for key, column in table.columns.items()}
    along = columns["porosity" if "porosity" in columns else "effective_pressure"]
    if np.isnan(list(columns.values())).any() or len(set(along)) < max(len(along), 2):
        raise InputError(
            f"{document.place(*keys, 'frame')}: needs two or more full rows, each at its own pressure or porosity."
        )
    return {key: column[np.argsort(along)] for key, column in columns.items()}


def make_rocks(forms: Mapping[str, RockForm], document: Document, key: str) -> dict[str, FieldRock]:
    """Those that are in order; the others go to the document's problems."""
    rocks = {}
    for name, form in forms.items():
        try:
            rocks[name] = make_rock(form, document, [key, name])
        except InputError as error:
            document.findings.problems += str(error).splitlines()
    return rocks


def note_fixed_frames(rocks: Iterable[FieldRock], document: Document) -> None:
    """For a study in which the pressure changes."""
    if any("effective_pressure" not in (rock.frame or {}) for rock in rocks):
        document.findings.warnings.append(
            "The frame does not follow the pressure, which often matters more than the fluids do. "
            "To let it, give a 'frame:' table against effective pressure."
        )
