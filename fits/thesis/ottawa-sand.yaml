# The hand fit of Aljarrah (2009), and the least-squares fit under the same settings.
sample: ottawa-sand
model: patchy-segregation
theory: geertsma-smit
solid: raymer
frame: dry-point
waves: [vp]
fits:
  thesis:  # Figure 18
    parameters: {kappa: 1, connected_fraction: 0.75, sw_onset: 0.85, sw_end: 0.94}
  best: {}
