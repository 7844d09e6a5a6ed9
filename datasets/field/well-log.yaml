study: well-log
name: A made-up log through a soft gas sand
source: The frame and fluids are near those of the Ottawa sand in Packwood (1997), section 5.3
notes: >-
  This log is made up. It was computed for a sand that is full of brine above 1010 m and below 1050 m,
  with gas mixed uniformly from 1010 to 1030 m and in patches from 1030 to 1050 m, and has 0.3 % noise.
log: well-log.csv
mineral: {bulk_modulus: 38 GPa, shear_modulus: 44 GPa, density: 2.65 g/cm3}
liquid: {material: brine, salinity: 30000 ppm}
gas: methane
pore_pressure: 10 MPa
temperature: 50 C
water_resistivity: 0.15 ohm m
