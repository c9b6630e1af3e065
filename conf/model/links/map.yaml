# Set aside from the development of `auto`: noise that the nearest places on a map share.
kind: linked
layout: map
size: 8
share: 0.7
cells: [[100, 100], [150, 300], [400, 200]]
variants:
  none: {factors: 0}
  one: {factors: 1, rho: 0.3}
  three: {factors: 3, size: 14}
  noisy: {factors: 2, theta: 3}
