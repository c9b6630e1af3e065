# After the R package fdapace.
kind: recipe
recipe: fdapace
cells: [[100, 50], [30, 200]]
variants:
  two: {factors: 2}
  four: {factors: 4}
