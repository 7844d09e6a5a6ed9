# Every model under the default settings, and the thesis's approximation against Biot's exact limit.
sample: boise-sandstone
fits:
  patchy-segregation: {model: patchy-segregation}
  uniform: {model: uniform}
  segregated: {model: segregated}
  patchy: {model: patchy}
  brie: {model: brie}
  wet-frame: {model: wet-frame}
  white: {model: white}
  geertsma-smit: {model: patchy-segregation, theory: geertsma-smit}
