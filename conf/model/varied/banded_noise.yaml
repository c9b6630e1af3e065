# Banded noise of any width.
kind: recipe
recipe: banded_noise
cells: [[50, 100], [100, 200], [200, 80], [300, 250]]
variants:
  none: {factors: 0}
  one: {factors: 1}
  three: {factors: 3}
  five: {factors: 5}
