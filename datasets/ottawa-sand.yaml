name: Ottawa sand
source: Domenico (1977), as tabulated in Aljarrah (2009), Table 2
notes: >-
  The thesis states no mineral shear modulus, so that of quartz is assumed. The gas is the one that the thesis
  computed with, kept so that its fits can be re-run. It is no real gas: its sound speed is 104 m/s, and
  nitrogen at 1500 psi is twelve times stiffer.
porosity: 38.3 %
permeability: 2400 mD
frequency: 500 kHz
effective_pressure: 1500 psi
method: flow
mineral: {bulk_modulus: 37 GPa, shear_modulus: 44 GPa, density: 2.65 g/cm3}
liquid: {bulk_modulus: 2.49 GPa, density: 1.13 g/cm3, viscosity: 1 cP}
gas: {bulk_modulus: 0.00142 GPa, density: 0.132 g/cm3, viscosity: 0.018 cP}
assumed: [mineral.shear_modulus, liquid.viscosity, gas]
data: |
  Sw, Vp (km/s), Vs (km/s)
  0, 1.255, 0.836
  0.504, 1.255, 0.829
  0.556, 1.266, 0.829
  0.667, 1.260, 0.827
  0.865, 1.294, 0.813
  0.939, 2.030, 0.783
  0.974, 2.060, 0.802
  1, 2.072, 0.801
