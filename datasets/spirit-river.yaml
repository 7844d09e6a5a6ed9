name: Spirit River sandstone
source: Knight and Nolen-Hoeksema (1990), by way of Gist (1994) and Aljarrah (2009), Table 25
notes: >-
  The thesis states no mineral shear modulus, so that of quartz is assumed.
porosity: 5.2 %
permeability: 0.001 mD
frequency: 1 MHz
method: drainage
mineral: {bulk_modulus: 37 GPa, shear_modulus: 44 GPa, density: 2.65 g/cm3}
liquid: {bulk_modulus: 2.23 GPa, density: 1.00 g/cm3, viscosity: 1 cP}
gas: {bulk_modulus: 0.00014 GPa, density: 0.00129 g/cm3, viscosity: 0.018 cP}
assumed: [mineral.shear_modulus, liquid.viscosity, gas.viscosity]
data: |
  Sw, Vp (km/s), Vs (km/s)
  0, 2.980, 2.19
  0.11, 2.960, 2.2
  0.13, 2.960, 2.17
  0.14, 2.960, 2.17
  0.16, 2.937, 2.16
  0.18, 2.960, 2.15
  0.2, 2.960, 2.17
  0.22, 2.937, 2.15
  0.25, 2.921, 2.13
  0.29, 2.937, 2.13
  0.31, 2.937, 2.12
  0.32, 2.971, 2.12
  0.37, 2.948, 2.14
  0.39, 2.960, 2.12
  0.43, 2.990, 2.15
  0.45, 3.029, 2.2
  0.46, 3.033, 2.2
  0.49, 3.052, 2.175
  0.51, 3.029, 2.17
  0.53, 3.121, 2.2
  0.55, 3.167, 2.21
  0.57, 3.229, 2.2
  0.6, 3.282, 2.24
  0.62, 3.328, 2.29
  0.63, 3.397, 2.285
  0.65, 3.454, 2.285
  0.67, 3.534, 2.335
  0.69, 3.695, 2.35
  0.71, 3.695, 2.375
  0.72, 3.741, 2.4
  0.75, 3.849, 2.375
  0.76, 3.879, 2.4
  0.79, 3.909, 2.425
  0.8, 4.001, 2.425
  0.83, 4.086, 2.44
  0.85, 4.121, 2.425
  0.88, 4.144, 2.45
  0.9, 4.144, 2.42
