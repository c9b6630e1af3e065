# Fitted curves, with almost no noise.
kind: recipe
recipe: wavering_curves
cells: [[20, 300], [60, 200]]
variants:
  two: {factors: 2}
  three: {factors: 3}
  four: {factors: 4}
