study: time-lapse
name: A made-up gas cone in Troll sandstone
source: The rock model and fluids of the Troll field are from Packwood (1997), chapter 3
notes: >-
  The section is made up: a gas cap that is drawn down into a cone above a well at x = 500 m.
  So is the shale around it. Only the rock model and the fluids are Troll's.
cells: time-lapse.csv
mineral: {bulk_modulus: 47.1 GPa, density: 2.642 g/cm3}
frame: |
  porosity, k_dry (GPa), mu_dry (GPa)
  0.23, 5.505, 5.925
  0.35, 3.525, 3.225
water: {bulk_modulus: 2.25 GPa, density: 1.0 g/cm3}
oil: {bulk_modulus: 1.02 GPa, density: 0.8 g/cm3}
gas: methane
pore_pressure: 16 MPa
temperature: 60 C
above: {vp: 2.6 km/s, vs: 1.2 km/s, density: 2.3 g/cm3}
wavelet: minimum-phase
frequency: 25 Hz
signal_to_noise: 10
