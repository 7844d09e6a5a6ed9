# The hand fit of Aljarrah (2009), and the least-squares fit under the same settings.
sample: boise-sandstone
model: patchy-segregation
theory: geertsma-smit
solid: raymer
frame: dry-point
waves: [vp]
fits:
  thesis:  # Figure 27
    parameters: {kappa: 1.5, connected_fraction: 0.89, sw_onset: 0.4, sw_end: 1.0}
  best: {}
