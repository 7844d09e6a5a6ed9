name: Glass beads, flow
source: Domenico (1977), as tabulated in Aljarrah (2009), Table 11
notes: >-
  The thesis states no mineral shear modulus, so that of quartz is assumed. The gas is the one that the thesis
  computed with, kept so that its fits can be re-run. It is no real gas: its sound speed is 104 m/s, and
  nitrogen at 1500 psi is twelve times stiffer.
porosity: 38.3 %
permeability: 1900 mD
frequency: 500 kHz
effective_pressure: 1500 psi
method: flow
mineral: {bulk_modulus: 37 GPa, shear_modulus: 44 GPa, density: 2.42 g/cm3}
liquid: {bulk_modulus: 2.49 GPa, density: 1.13 g/cm3, viscosity: 1 cP}
gas: {bulk_modulus: 0.00142 GPa, density: 0.132 g/cm3, viscosity: 0.018 cP}
assumed: [mineral.shear_modulus, liquid.viscosity, gas]
data: |
  Sw, Vp (km/s), Vs (km/s)
  0, 1.218, 0.774
  0.139, 1.234, 0.730
  0.145, 1.266, 0.726
  0.567, 1.108, 0.728
  0.57, 1.115, 0.736
  0.66, 1.105, 0.647
  0.74, 1.354, 0.714
  0.743, 1.085, 0.647
  0.753, 1.451, 0.673
  0.796, 1.461, 0.691
  0.825, 1.444, 0.687
  0.852, 1.828, 0.654
  0.87, 2.107, 0.714
  0.902, 1.904, 0.654
  0.937, 1.829, 0.658
  0.946, 2.090, 0.704
  1, 2.071, 0.703
  1, 2.083, 0.710
  1, 2.053, 0.772
