"""What a model's function is given: the sample's constants, with the frame that is being tried."""

from dataclasses import dataclass

import numpy as np

from ..inputs.materials import Fluid, Mineral
from ..inputs.sample import Sample
from ..physics import biot, elastic
from ..physics.types import Real


@dataclass(frozen=True)
class Rock:
    """A rock and its two fluids. Whatever is being fitted is an array, while many candidates are tried at once.

    Attributes
    ----------
    porosity : float
        The total porosity, as a fraction.
    mineral : Mineral
    liquid, gas : Fluid
    permeability : float or None
        In m².
    frequency : float or None
        In Hz.
    effective_pressure : float or None
        In Pa.
    theory : str
        The fit's setting. It is "gassmann" for a model that is declared without `biot`.
    k_dry, mu_dry : float or array
        The frame's bulk and shear moduli, in Pa.
    kappa : float or array
        The mass coupling κ, from 1 (the fluid is free) to infinity (it is locked to the frame).
    connected_porosity : float or array
        The part of `porosity` in which fluid can move, as a fraction of the rock.
    k_solid : float or array
        K*, the bulk modulus of the mineral with the disconnected pores in it, in Pa.
    """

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
        """The mean density of the pore fluids.

        Parameters
        ----------
        sw : float or array
            The liquid's saturation, as a fraction.

        Returns
        -------
        float or array
            In kg/m³.
        """
        return self.gas.density + sw * (self.liquid.density - self.gas.density)

    def bulk_density(self, sw: Real) -> Real:
        """The density of the whole rock with its fluids.

        Parameters
        ----------
        sw : float or array
            The liquid's saturation, as a fraction.

        Returns
        -------
        float or array
            In kg/m³.
        """
        return elastic.bulk_density(self.porosity, self.mineral.density, self.fluid_density(sw))

    def p_modulus(self, sw: Real, k_fluid: Real) -> Real:
        """The P-wave modulus under the fit's theory.

        Parameters
        ----------
        sw : float or array
            The liquid's saturation, as a fraction. It sets the densities.
        k_fluid : float or array
            The bulk modulus of the pore fluids together, in Pa.

        Returns
        -------
        float or array
            In Pa.
        """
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
            geertsma_smit=self.theory != "biot-high-frequency",  # at κ = ∞ that is Gassmann's too, and quicker
        )

    def velocities(self, sw: Real, p_modulus: Real, shear_modulus: Real | None = None) -> tuple[Real, Real]:
        """The velocities, from the moduli and the density that moves with the frame.

        Parameters
        ----------
        sw : float or array
            The liquid's saturation, as a fraction.
        p_modulus : float or array
            In Pa.
        shear_modulus : float or array, optional
            In Pa; by default `mu_dry`.

        Returns
        -------
        vp, vs : float or array
            In m/s.
        """
        if shear_modulus is None:
            shear_modulus = self.mu_dry
        rho_fluid = self.fluid_density(sw)
        rho_bulk = elastic.bulk_density(self.porosity, self.mineral.density, rho_fluid)
        density = biot.effective_density(
            rho_bulk=rho_bulk, rho_fluid=rho_fluid, porosity=self.connected_porosity, kappa=self.kappa
        )
        return np.sqrt(p_modulus / density), np.sqrt(shear_modulus / density)


def solid_modulus(sample: Sample, solid: str, connected_fraction: Real) -> Real:
    """K* in Pa, by the rule that the setting `solid` names: the mineral with the disconnected pores in it."""
    mineral, liquid = sample.mineral, sample.liquid
    if solid == "mineral":
        return mineral.bulk_modulus
    disconnected = sample.porosity * (1 - connected_fraction)
    moduli = {"k_mineral": mineral.bulk_modulus, "mu_mineral": mineral.shear_modulus, "k_liquid": liquid.bulk_modulus}
    if solid == "raymer":
        return biot.solid_raymer(disconnected, **moduli, rho_mineral=mineral.density, rho_liquid=liquid.density)
    return biot.solid_hashin_shtrikman(disconnected, **moduli)
