# After the R package sparsepca.
kind: recipe
recipe: sparsepca
variants:
  three: {factors: 3, cells: [[10, 1000], [30, 100]]}
  five: {factors: 5, cells: [[20, 1000], [50, 100]]}
