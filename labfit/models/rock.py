"""What a model function is given: the sample's constants with the frame being tried."""

from dataclasses import dataclass

import numpy as np

from ..inputs.materials import Fluid, Mineral
from ..inputs.sample import Sample
from ..physics import biot, elastic
from ..physics.types import Real


@dataclass(frozen=True)
class Rock:
    """All in SI. The fields from `k_dry` on are arrays while many candidates are tried at once."""

    porosity: float
    mineral: Mineral
    liquid: Fluid
    gas: Fluid
    permeability: float | None
    frequency: float | None
    effective_pressure: float | None
    theory: str
    k_dry: Real
    mu_dry: Real
    kappa: Real
    connected_porosity: Real
    k_solid: Real

    def fluid_density(self, sw: Real) -> Real:
        return self.gas.density + sw * (self.liquid.density - self.gas.density)

    def bulk_density(self, sw: Real) -> Real:
        return elastic.bulk_density(self.porosity, self.mineral.density, self.fluid_density(sw))

    def p_modulus(self, sw: Real, k_fluid: Real) -> Real:
        """The P-wave modulus under the chosen theory, with a pore fluid of bulk modulus `k_fluid`."""
        rho_fluid = self.fluid_density(sw)
        return biot.biot_modulus(
            k_fluid,
            k_dry=self.k_dry,
            mu_dry=self.mu_dry,
            k_solid=self.k_solid,
            porosity=self.connected_porosity,
            rho_bulk=elastic.bulk_density(self.porosity, self.mineral.density, rho_fluid),
            rho_fluid=rho_fluid,
            kappa=self.kappa,
            geertsma_smit=self.theory != "biot-high-frequency",
        )

    def velocities(self, sw: Real, p_modulus: Real, shear_modulus: Real = None) -> tuple[Real, Real]:
        """Vp and Vs from the moduli and the density that moves with the frame. The shear modulus defaults to μ."""
        rho_fluid = self.fluid_density(sw)
        rho_bulk = elastic.bulk_density(self.porosity, self.mineral.density, rho_fluid)
        density = biot.effective_density(
            rho_bulk=rho_bulk, rho_fluid=rho_fluid, porosity=self.connected_porosity, kappa=self.kappa
        )
        return np.sqrt(p_modulus / density), np.sqrt(
            (self.mu_dry if shear_modulus is None else shear_modulus) / density
        )


def solid_modulus(sample: Sample, solid: str, connected_fraction: Real) -> Real:
    """K*: the mineral with the disconnected pores in it."""
    mineral, liquid = sample.mineral, sample.liquid
    if solid == "mineral":
        return mineral.bulk_modulus
    disconnected = sample.porosity * (1 - connected_fraction)
    moduli = {"k_mineral": mineral.bulk_modulus, "mu_mineral": mineral.shear_modulus, "k_liquid": liquid.bulk_modulus}
    if solid == "raymer":
        return biot.solid_raymer(disconnected, **moduli, rho_mineral=mineral.density, rho_liquid=liquid.density)
    return biot.solid_hashin_shtrikman(disconnected, **moduli)
