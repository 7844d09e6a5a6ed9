# Every model under the default settings, the thesis's approximation against Biot's exact limit,
# and a smooth transition against the ramp. The tests ask whether the thesis's model needs κ,
# disconnected pores and a zone.
sample: sierra-white-granite
fits:
  patchy-segregation:
    model: patchy-segregation
    tests:
      kappa: {parameters: {kappa: .inf}}
      pores: {parameters: {connected_fraction: 1}}
      zone: {model: uniform}
  uniform: {model: uniform}
  segregated: {model: segregated}
  patchy: {model: patchy}
  brie: {model: brie}
  wet-frame: {model: wet-frame}
  white: {model: white}
  geertsma-smit: {model: patchy-segregation, theory: geertsma-smit}
  smooth: {model: patchy-segregation, transition: smooth}
  wet-frame-smooth: {model: wet-frame, transition: smooth}
