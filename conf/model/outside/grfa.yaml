# After the R package GrFA.
kind: recipe
recipe: grfa
variants:
  eight: {factors: 8, cells: [[90, 50], [90, 200]]}
  twelve: {factors: 12, cells: [[150, 50], [150, 200]]}
