# Faint factors beneath an overwhelming one.
kind: recipe
recipe: faint
cells: [[40, 150], [80, 250], [150, 100]]
variants:
  two: {factors: 2}
  three: {factors: 3}
  five: {factors: 5}
