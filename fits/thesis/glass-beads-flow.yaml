# The hand fit of Aljarrah (2009), and the least-squares fit under the same settings.
sample: glass-beads-flow
model: patchy-segregation
theory: geertsma-smit
solid: raymer
frame: dry-point
waves: [vp]
fits:
  thesis:  # Figure 23
    parameters: {kappa: 1, connected_fraction: 0.77, sw_onset: 0.70, sw_end: 0.93}
  thesis-kappa-2.2:  # Figure 22, with all pores connected; the zone is taken from the first
    parameters: {kappa: 2.2, connected_fraction: 1, sw_onset: 0.70, sw_end: 0.93}
  best: {}
