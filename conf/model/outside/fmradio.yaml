# After the R package FMradio.
kind: recipe
recipe: fmradio
cells: [[24, 100], [100, 50]]
variants:
  two: {factors: 2}
  five: {factors: 5}
