# Smooth curves, as of yields.
kind: recipe
recipe: curves
cells: [[16, 300], [60, 150]]
variants:
  two: {factors: 2}
  three: {factors: 3}
  four: {factors: 4}
