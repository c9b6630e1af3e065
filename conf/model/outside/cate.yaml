# After the R package cate.
kind: recipe
recipe: cate
cells: [[100, 50], [500, 100]]
variants:
  two: {factors: 2}
  five: {factors: 5}
