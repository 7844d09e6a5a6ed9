"""The columns that the tables of several studies have in common."""

from dataclasses import replace

from ..quantities import units
from ..reading.layout.roles import Role

DEPTH = Role("depth", replace(units.LENGTH, usual=("m",)), "depth dept md tvd tvdss measureddepth", required=True)
DENSITY = Role("density", units.DENSITY.within(1000, 5000), "density rho rhob rhoz den dens zden bulkdensity")
POROSITY = Role("porosity", units.POROSITY, "porosity phi phit por poro")
K_DRY = Role("k_dry", units.MODULUS, "kdry kd drybulkmodulus")
MU_DRY = Role("mu_dry", units.MODULUS, "mudry μdry gdry mu dryshearmodulus")
