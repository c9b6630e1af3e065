# Few series and few rows.
kind: recipe
recipe: tiny
cells: [[6, 30], [7, 150], [9, 20], [15, 16]]
variants:
  none: {factors: 0}
  one: {factors: 1}
  two: {factors: 2}
