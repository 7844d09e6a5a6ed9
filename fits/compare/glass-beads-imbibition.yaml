# Every model under the default settings, the thesis's approximation against Biot's exact limit,
# and a smooth transition against the ramp. The tests ask whether the thesis's model needs κ,
# disconnected pores and a zone.
sample: glass-beads-imbibition
fits:
  patchy-segregation:
    model: patchy-segregation
    tests:
      zone: {model: uniform}
  uniform:
    model: uniform
    tests:
      kappa: {parameters: {kappa: .inf}}
      pores: {parameters: {connected_fraction: 1}}
  segregated: {model: segregated}
  patchy: {model: patchy}
  brie: {model: brie}
  wet-frame: {model: wet-frame}
  white: {model: white}
  geertsma-smit: {model: uniform, theory: geertsma-smit}
  smooth: {model: patchy-segregation, transition: smooth}
  wet-frame-smooth: {model: wet-frame, transition: smooth}
