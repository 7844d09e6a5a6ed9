name: Glass beads, imbibition
source: Domenico (1977), as tabulated in Aljarrah (2009), Table 10
notes: >-
  The thesis states no mineral shear modulus, so that of quartz is assumed. The gas is the one that the thesis
  computed with, kept so that its fits can be re-run. It is no real gas: its sound speed is 104 m/s, and
  nitrogen at 1500 psi is twelve times stiffer. This series has no dry point and borrows that of the flow
  series.
porosity: 38.3 %
permeability: 1900 mD
frequency: 500 kHz
effective_pressure: 1500 psi
method: imbibition
mineral: {bulk_modulus: 37 GPa, shear_modulus: 44 GPa, density: 2.42 g/cm3}
liquid: {bulk_modulus: 2.49 GPa, density: 1.13 g/cm3, viscosity: 1 cP}
gas: {bulk_modulus: 0.00142 GPa, density: 0.132 g/cm3, viscosity: 0.018 cP}
dry: {vp: 1.218 km/s, vs: 0.774 km/s}
assumed: [mineral.shear_modulus, liquid.viscosity, gas, dry]
data: |
  Sw, Vp (km/s), Vs (km/s)
  0.887, 1.1064, 0.673
  0.947, 1.143, 0.635
  0.949, 1.102, 0.668
  0.988, 1.1198, 0.673
  1, 2.115, 0.785
