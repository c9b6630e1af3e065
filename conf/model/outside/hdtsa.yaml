# After the R package HDTSA.
kind: recipe
recipe: hdtsa
cells: [[200, 400], [50, 100]]
variants:
  three: {factors: 3}
  six: {factors: 6}
