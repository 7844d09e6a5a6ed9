# The hand fit of Aljarrah (2009), and the least-squares fit under the same settings.
sample: spirit-river
model: patchy-segregation
theory: geertsma-smit
solid: mineral
frame: dry-point
waves: [vp]
fits:
  thesis:  # Figure 31
    parameters: {kappa: 1, connected_porosity: 0.023, sw_onset: 0.42, sw_end: 0.82}
  best: {}
