# Set aside from the development of `auto`: noise that spreads along the ties of a network.
kind: linked
layout: network
size: 4
share: 0.8
cells: [[100, 100], [150, 300], [400, 200]]
variants:
  none: {factors: 0}
  one: {factors: 1, rho: 0.3}
  three: {factors: 3, size: 7}
  noisy: {factors: 2, theta: 3}
