# After the R package rospca.
kind: recipe
recipe: rospca
variants:
  two: {factors: 2, cells: [[10, 100], [50, 100]]}
  four: {factors: 4, cells: [[20, 100], [100, 50]]}
