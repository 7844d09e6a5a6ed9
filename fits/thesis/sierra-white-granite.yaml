# The hand fit of Aljarrah (2009), and the least-squares fit under the same settings.
sample: sierra-white-granite
model: patchy-segregation
theory: geertsma-smit
solid: mineral
frame: dry-point
waves: [vp]
fits:
  thesis:  # Figure 34
    parameters: {kappa: 1, connected_porosity: 0.0035, sw_onset: 0, sw_end: 0.86}
  best: {}
