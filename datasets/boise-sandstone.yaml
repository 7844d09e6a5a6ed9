name: Boise sandstone
source: Gregory (1976), as tabulated in Aljarrah (2009), Table 18
notes: >-
  The thesis states no mineral shear modulus, so that of quartz is assumed. The gas is the one that the thesis
  computed with, kept so that its fits can be re-run. It is no real gas: its sound speed is 40 m/s.
porosity: 26.8 %
permeability: 1000 mD
frequency: 1 MHz
effective_pressure: 1000 psi
method: drying
mineral: {bulk_modulus: 37 GPa, shear_modulus: 44 GPa, density: 2.65 g/cm3}
liquid: {bulk_modulus: 2.23 GPa, density: 1.00 g/cm3, viscosity: 1 cP}
gas: {bulk_modulus: 0.000142 GPa, density: 0.088 g/cm3, viscosity: 0.018 cP}
assumed: [mineral.shear_modulus, liquid.viscosity, gas]
data: |
  Sw (%), Vp (km/s), Vs (km/s)
  0.0, 3.087, 1.999
  5.0, 3.089, 2.046
  10.0, 3.078, 2.051
  20.0, 3.078, 2.020
  40.0, 3.078, 2.016
  60.0, 3.246, 2.010
  80.0, 3.360, 1.994
  100.0, 3.401, 1.959
