# After the R package pesel.
kind: recipe
recipe: pesel
variants:
  three: {factors: 3, cells: [[10, 100], [50, 50]]}
  five: {factors: 5, cells: [[15, 100], [150, 50]]}
