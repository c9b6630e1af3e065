# A wild row, or two relatives.
kind: recipe
recipe: odd_rows
cells: [[80, 30], [50, 120], [1000, 60], [2900, 100]]
variants:
  none: {factors: 0}
  one: {factors: 1}
  three: {factors: 3}
