study: three-phase
name: A steam flood in Ottawa sand
source: Packwood (1997), section 2.4.4; the sand measured by Domenico (1977). The mineral modulus is assumed
porosity: 37.9 %
dry_density: 1.645 g/cm3
k_dry: 0.663 GPa
mu_dry: 0.761 GPa
mineral: {bulk_modulus: 36.6 GPa}
water: water
oil: {material: oil, api: 15}
gas: {material: hydrocarbon-gas, gravity: 1.0}
pore_pressure: 3 MPa
states:
  cold: {temperature: 20 C}
  heated: {temperature: 150 C}
  distillate: {temperature: 150 C, oil: {material: oil, api: 34}}
saturations:
  - {oil: 0.8, gas: 0.2}
