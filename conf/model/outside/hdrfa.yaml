# After the R package HDRFA.
kind: recipe
recipe: hdrfa
cells: [[50, 50], [100, 100]]
variants:
  three: {factors: 3}
  five: {factors: 5}
