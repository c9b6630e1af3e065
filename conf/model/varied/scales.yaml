# Continuous scores on correlated scales.
kind: recipe
recipe: scales
variants:
  one: {factors: 1, cells: [[8, 200], [20, 400]]}
  two: {factors: 2, cells: [[8, 300], [20, 150]]}
  three: {factors: 3, cells: [[10, 300], [24, 500]]}
  five: {factors: 5, cells: [[16, 600], [40, 300]]}
  seven: {factors: 7, cells: [[22, 400], [45, 1000]]}
