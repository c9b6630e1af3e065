# Noise that a few neighbours share.
kind: recipe
recipe: neighbours
cells: [[50, 200], [100, 100], [200, 250], [300, 100]]
variants:
  none: {factors: 0}
  one: {factors: 1}
  three: {factors: 3}
  five: {factors: 5}
