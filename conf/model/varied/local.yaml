# Factors that each move only some of the series.
kind: recipe
recipe: local
cells: [[30, 150], [60, 80], [120, 250]]
variants:
  one: {factors: 1}
  three: {factors: 3}
  five: {factors: 5}
