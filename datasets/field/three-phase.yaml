study: three-phase
name: Three rocks with water, oil and gas
source: Packwood (1997), Table 2.2; Ottawa sand measured by Domenico (1977) and Fontainebleau by Han (1986). The mineral modulus is assumed
rocks:
  Ottawa sand:
    {porosity: 37.9 %, dry_density: 1.645 g/cm3, k_dry: 0.663 GPa, mu_dry: 0.761 GPa, mineral: &grains {bulk_modulus: 36.6 GPa}}
  Fontainebleau:
    {porosity: 15.4 %, dry_density: 2.236 g/cm3, k_dry: 18.07 GPa, mu_dry: 19.07 GPa, mineral: *grains}
  Beaver:
    {porosity: 6.36 %, dry_density: 2.466 g/cm3, k_dry: 16.08 GPa, mu_dry: 22.94 GPa, mineral: *grains}
water: water
oil: {material: oil, api: 15}
gas: {material: hydrocarbon-gas, gravity: 1.0}
temperature: 20 C
states:
  3 MPa: {pore_pressure: 3 MPa}
  15 MPa: {pore_pressure: 15 MPa}
saturations:
  - {water: 0.3, oil: 0.5, gas: 0.2}
step: 0.01
