# Genotypes of several populations.
kind: recipe
recipe: populations
cells: [[600, 120]]
variants:
  one: {factors: 1}
  two: {factors: 2}
  five: {factors: 5}
