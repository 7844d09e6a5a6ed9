"""The dry frame: from the dry measurement where there is one, and estimated where there is none."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..fitting.problem import Axis
from ..inputs.measurements import WAVES
from ..inputs.sample import Sample
from ..physics import biot, elastic, mixing, substitution
from ..physics.types import Real


@dataclass(frozen=True)
class DryPoint:
    measured: Mapping[str, float]  # the dry velocities, by wave
    poisson_ratio: float | None
    rho_bulk: float
    rho_gas: float

    @property
    def vp(self) -> float | None:
        return self.measured.get("vp") or self._through_poisson("vs", 0.5)

    @property
    def vs(self) -> float | None:
        return self.measured.get("vs") or self._through_poisson("vp", -0.5)

    def _through_poisson(self, wave: str, power: float) -> float | None:
        if self.poisson_ratio is None or wave not in self.measured:
            return None
        return self.measured[wave] * (1 / elastic.shear_over_bulk(self.poisson_ratio) + 4 / 3) ** power

    def lacks(self, name: str, given: set[str]) -> bool:
        """Whether `name` cannot be derived, when the moduli in `given` are parameters."""
        other = "mu_dry" if name == "k_dry" else "k_dry"
        if name == "k_dry":
            return self.vp is None or (self.vs is None and other not in given)
        return self.vs is None and not (other in given and (self.poisson_ratio is not None or self.vp is not None))

    def rests_on_poisson_ratio(self, name: str, given: set[str]) -> bool:
        """Whether the modulus `name` is derived through the stated ratio, when those in `given` are parameters."""
        if self.poisson_ratio is None or name in given:
            return False
        return name == "k_dry" or "vs" not in self.measured

    def moduli(self, values: Mapping[str, Real], connected_porosity: Real, kappa: Real) -> tuple[Real, Real]:
        """Kdry and μ: those among `values`, and the others from the dry point."""
        k_dry: Real = values.get("k_dry")
        mu_dry: Real = values.get("mu_dry")
        vp, vs = self.vp or np.nan, self.vs
        if k_dry is None:
            k_dry = elastic.moduli(vp, vs, self.rho_bulk).bulk if vs else self.rho_bulk * vp**2 - 4 / 3 * mu_dry
        if mu_dry is None and vs:
            density = biot.effective_density(
                rho_bulk=self.rho_bulk, rho_fluid=self.rho_gas, porosity=connected_porosity, kappa=kappa
            )
            mu_dry = density * vs**2
        elif mu_dry is None and self.poisson_ratio is not None:
            mu_dry = k_dry * elastic.shear_over_bulk(self.poisson_ratio)
        elif mu_dry is None:
            mu_dry = 0.75 * (self.rho_bulk * vp**2 - k_dry)
        return k_dry, mu_dry


def dry_point(sample: Sample, included: Real) -> DryPoint:
    """What `dry:` states, else the mean of the included rows at Sw = 0."""
    measured = {}
    for wave in WAVES:
        rows = getattr(sample, wave)[included & (sample.sw == 0)]
        if wave in sample.dry:
            measured[wave] = sample.dry[wave]
        elif np.isfinite(rows).any() and not (wave == "vs" and "poisson_ratio" in sample.dry):
            measured[wave] = float(np.nanmean(np.sort(rows)))
    rho = elastic.bulk_density(sample.porosity, sample.mineral.density, sample.gas.density)
    return DryPoint(measured, sample.dry.get("poisson_ratio"), rho, sample.gas.density)


def frame_axis(name: str, sample: Sample, dry: DryPoint, included: Real) -> Axis:
    """Within a factor of two of the dry point. Without one, over all that the mineral allows."""
    if dry.vs and (name == "mu_dry" or dry.vp):
        value = elastic.moduli(dry.vp or np.nan, dry.vs, dry.rho_bulk)[name == "mu_dry"]
        if value > 0:
            return Axis(name, value / 2, 2 * value, start=value)
    stiffest = (
        (1 - sample.porosity) * sample.mineral.bulk_modulus
        if name == "k_dry"
        else sample.mineral.shear_modulus or 500e9
    )
    guess = _guess(sample, dry, included)[name == "mu_dry"]
    guess = float(np.clip(np.nan_to_num(guess, nan=stiffest / 5), 1e7, 0.9 * stiffest))
    return Axis(name, max(guess / 30, 1e6), stiffest, "log", start=guess)


def _guess(sample: Sample, dry: DryPoint, included: Real) -> tuple[float, float]:
    """From the driest rows, by Gassmann with a uniform fluid."""

    def driest(wave: str) -> tuple[float, float]:
        velocity = getattr(sample, wave)
        rows = included & np.isfinite(velocity)
        if not rows.any():
            return 0.0, np.nan
        sw = sample.sw[rows].min()
        rho_fluid = mixing.voigt([sw, 1 - sw], [sample.liquid.density, sample.gas.density])
        rho = elastic.bulk_density(sample.porosity, sample.mineral.density, rho_fluid)
        return sw, rho * np.median(velocity[rows & (sample.sw == sw)]) ** 2

    (sw, p_modulus), (_, mu) = driest("vp"), driest("vs")
    if np.isnan(mu):
        ratio = elastic.shear_over_bulk(0.15 if dry.poisson_ratio is None else dry.poisson_ratio)
        mu = p_modulus * ratio / (1 + 4 / 3 * ratio)
    k_fluid = mixing.reuss([sw, 1 - sw], [sample.liquid.bulk_modulus, sample.gas.bulk_modulus])
    k_dry = substitution.dry_modulus_uniform(
        p_modulus - 4 / 3 * mu, k_fluid=k_fluid, k_mineral=sample.mineral.bulk_modulus, porosity=sample.porosity
    )
    return k_dry if 0 < k_dry < p_modulus else mu, mu
