study: capillary
name: Clean and shaley sand at capillary equilibrium
source: Rocks measured by Yin (1993), from Table 1 of Knight, Dvorkin and Nur (1998). The fluids are assumed from that paper's first example
lithologies:
  sand:
    fraction: 0.5
    porosity: 34 %
    permeability: 2000 mD
    k_dry: 9.2 GPa
    mu_dry: 2.2 GPa
    mineral: {bulk_modulus: 36.6 GPa, density: 2.65 g/cm3}
  shaley sand:
    fraction: 0.5
    porosity: 27 %
    permeability: 20 mD
    k_dry: 12 GPa
    mu_dry: 1.7 GPa
    mineral: {bulk_modulus: 34.5 GPa, density: 2.643 g/cm3}
liquid: {bulk_modulus: 2.25 GPa, density: 1.0 g/cm3}
gas: {bulk_modulus: 0.04 GPa, density: 0 g/cm3}
