# After the R package factorcpt.
kind: recipe
recipe: factorcpt
cells: [[50, 200], [100, 100]]
variants:
  three: {factors: 3}
  five: {factors: 5}
