# Set aside from the development of `auto`: groups of 1 to 15 series.
kind: linked
layout: uneven_groups
size: 8
cells: [[100, 100], [150, 300], [400, 200]]
variants:
  none: {factors: 0}
  one: {factors: 1, rho: 0.3}
  three: {factors: 3, share: 0.7}
  noisy: {factors: 2, theta: 3}
