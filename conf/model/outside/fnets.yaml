# After the R package fnets.
kind: recipe
recipe: fnets
cells: [[50, 500], [100, 200]]
variants:
  two: {factors: 2}
  four: {factors: 4}
