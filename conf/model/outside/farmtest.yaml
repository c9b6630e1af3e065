# After the R package FarmTest.
kind: recipe
recipe: farmtest
cells: [[50, 20], [100, 30]]
variants:
  three: {factors: 3}
  five: {factors: 5}
