# One pack of beads, saturated in two ways: does one frame serve both?
samples:
  - {sample: glass-beads-flow, model: patchy-segregation}
  - {sample: glass-beads-imbibition, model: uniform}
shared: [k_dry, mu_dry]
fits:
  shared-frame: {}
