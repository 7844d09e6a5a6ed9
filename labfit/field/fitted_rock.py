"""A study's rock from saved results: the fitted frame, and its pressure law if it has one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError
from ..files import beside
from ..models.constants import with_effects
from ..models.declaration import ANY_FRAME, PRESSURE_LAW
from ..models.pressure_frame import moduli_at
from ..physics.elastic import Moduli
from ..physics.types import Real
from ..quantities import units
from ..quantities.findings import Findings
from ..reading.yaml.document import Document
from ..results.extrapolation import range_of_fit
from ..results.records import FitRecord, RunRecord, SampleRecord, SeriesRecord
from ..results.remarks import some_names
from ..results.selection import chosen_fits, first_choice
from ..results.storage import read_results
from ..results.tables import data_verdicts, parameters_of
from ..results.wording import condition_text, range_text, spoken
from ..sample.materials import Mineral
from ..sample.sample import constants_in
from ..words import listed

_ROUNDING = 1e-9  # relative; a change of unit must not put a pressure at the range's end outside it
_AS_GOOD_AS_CONNECTED = 0.99


@dataclass(frozen=True)
class FrameLaw:
    """A fitted pressure law. It serves wherever a `FrameTable` does."""

    parameters: Mapping[str, float]
    measured: tuple[float, float]  # the lowest and highest effective pressure of the fit
    findings: Findings = field(repr=False)  # the study's
    follows_porosity = False

    @property
    def k_dry(self) -> float:
        """The stiffest that it gets."""
        return self.parameters["k_limit"]

    def moduli_at(self, wanted: Real, place: str) -> Moduli:
        """It warns of a pressure beyond the measured ones. A negative one raises an InputError that begins `place`."""
        pressures, (low, high) = np.atleast_1d(wanted), self.measured
        if (pressures < 0).any():
            raise InputError(f"{place}: the pore pressure is above the overburden pressure. Correct one of them.")
        if ((pressures < low * (1 - _ROUNDING)) | (pressures > high * (1 + _ROUNDING))).any():
            self.findings.warnings.append(
                f"The frame was fitted {range_text('effective_pressure', low, high)}, and is extrapolated beyond that."
            )
        return moduli_at(self.parameters, wanted)


def fitted_values(
    path: str, name: str | None, document: Document, keys: Sequence[str], *, may_vary: bool
) -> dict[str, Any]:
    """Those fields of a `FieldRock` that a saved fit gives. Raises InputError.

    `name` is the sample's id, or ID/LABEL. Unless the frame `may_vary`, it is that of the middle pressure.
    """
    run = read_results(beside(document.folder, path), document.findings)
    fit, series = _chosen(run, name, document.place(*keys, "sample" if name else "fit"))
    sample, show = run.samples[series.sample], units.MODULUS.show
    values = {"permeability": sample.permeability, **_as_the_fit_has_them(sample, fit, series)}
    origin = f"The frame of {series.sample} is that of the fit '{fit.label}'"
    if series.frame == "pressure" and may_vary:
        law = {key: series.values[key] for key in PRESSURE_LAW}
        measured = range_of_fit(run.samples, fit, series, "effective_pressure") or (0.0, np.inf)
        values["frame"] = FrameLaw(law, measured, document.findings)
        document.findings.readings.append(f"{origin}, with its pressure law.")
    else:
        values |= {"k_dry": series.k_dry, "mu_dry": series.mu_dry}
        document.findings.readings.append(f"{origin}: {show(series.k_dry)} and {show(series.mu_dry)}.")
    doubts = [*data_verdicts(run, fit), *_doubts(sample, fit, series, may_vary)]
    document.findings.warnings += [f"{series.sample}: {doubt}" for doubt in doubts]
    return values


def _chosen(run: RunRecord, name: str | None, place: str) -> tuple[FitRecord, SeriesRecord]:
    """The named fit of the named sample; by default the only sample, and its preferred fit."""
    samples, labels = [name] if name else [], []
    if name and name not in run.samples and "/" in name:
        samples, labels = ([part] for part in name.split("/", 1))
    chosen = chosen_fits(run, samples, labels, place)
    if len(chosen) > 1:
        raise InputError(f"{place}: these results hold {some_names(list(chosen))}. Name one with 'sample:'.")
    ((sample_id, fits),) = chosen.items()
    best = first_choice(fits)
    return best, best.series[best.samples.index(sample_id)]


def _as_the_fit_has_them(sample: SampleRecord, fit: FitRecord, series: SeriesRecord) -> dict[str, Any]:
    """The porosity and the mineral. The frame goes with those that the fit has moved within their ±."""
    keys = ("bulk_modulus", "shear_modulus", "density")
    stated = {"porosity": sample.porosity} | {f"mineral_{key}": getattr(sample.mineral, key) for key in keys}
    constants = constants_in(vars(sample)) | sample.further_constants
    tied = {key.rpartition(".")[2] for key, parameter in fit.parameters.items() if parameter.stated}
    changed = {name.removeprefix("rock_"): value for name, value in series.values.items() if name in tied}
    moved = stated | with_effects(changed, constants, sample.effects)
    mineral = Mineral(**{key: moved[f"mineral_{key}"] for key in keys}, source=sample.mineral.source)
    return {"porosity": moved["porosity"], "mineral": mineral}


def _doubts(sample: SampleRecord, fit: FitRecord, series: SeriesRecord, may_vary: bool) -> list[str]:
    parameters, doubts = parameters_of(fit, series.sample), []
    loose = [key for key in ANY_FRAME if key in parameters and parameters[key].status in ("one-sided", "undetermined")]
    if loose:
        doubts.append(f"The data do not determine {listed([spoken(key) for key in loose])}, so the frame is rough.")
    fraction = parameters.get("connected_fraction")
    if fraction and fraction.value < _AS_GOOD_AS_CONNECTED:
        doubts.append(
            f"The fit has a connected fraction of {fraction.value:.2f}, but a study takes every pore as connected."
        )
    if "effective_pressure" in series.curve.held and series.frame != "pressure":
        doubts.append("Its rows are at several pressures, but this fit has one frame for all of them.")
    elif series.frame == "pressure" and not may_vary:
        pressure = series.curve.held.get("effective_pressure", sample.effective_pressure or 0.0)
        doubts.append(
            f"This study has no pressure, so the frame is that at {condition_text('effective_pressure', pressure)}."
        )
    return doubts
