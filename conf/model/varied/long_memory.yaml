# Noise with long memory across the series.
kind: recipe
recipe: long_memory
cells: [[60, 120], [200, 150]]
variants:
  none: {factors: 0}
  two: {factors: 2}
  four: {factors: 4}
