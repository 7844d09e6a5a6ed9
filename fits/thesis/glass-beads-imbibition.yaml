# The hand fit of Aljarrah (2009), and the least-squares fit under the same settings.
sample: glass-beads-imbibition
model: uniform
theory: geertsma-smit
solid: raymer
frame: dry-point
waves: [vp]
fits:
  thesis:  # Figure 24
    parameters: {kappa: 2, connected_fraction: 1}
  best: {}
