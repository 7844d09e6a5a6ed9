name: Sierra White granite
source: Murphy (1985), by way of Gist (1994) and Aljarrah (2009), Table 32
notes: >-
  The thesis states no mineral shear modulus, so that of quartz is assumed.
porosity: 0.8 %
permeability: 0.001 mD
frequency: 200 kHz
method: drainage
mineral: {bulk_modulus: 56 GPa, shear_modulus: 44 GPa, density: 2.65 g/cm3}
liquid: {bulk_modulus: 2.23 GPa, density: 1.00 g/cm3, viscosity: 1 cP}
gas: {bulk_modulus: 0.00014 GPa, density: 0.00129 g/cm3, viscosity: 0.018 cP}
assumed: [mineral.shear_modulus, liquid.viscosity, gas.viscosity]
data: |
  Sw, Vp (km/s), Vs (km/s)
  0, 4.350, 2.740
  0.11, 4.470, 2.740
  0.22, 4.520, 2.760
  0.33, 4.610, 2.760
  0.36, 4.710, 2.830
  0.4, 4.730, 2.820
  0.45, 4.900, 2.850
  0.56, 4.940, 2.850
  0.68, 5.060, 2.880
  0.78, 5.430, 2.910
  0.86, 5.520, 2.970
  1, 5.560, 2.980
