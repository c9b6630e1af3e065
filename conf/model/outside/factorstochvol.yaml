# After the R package factorstochvol.
kind: recipe
recipe: factorstochvol
cells: [[10, 1000], [30, 500]]
variants:
  one: {factors: 1}
  two: {factors: 2}
  three: {factors: 3}
