# Noise that is correlated both over time and between neighbouring series.
kind: general
weak: [3, 2, 1]
ar: 0.5
neighbour_correlation: 0.3
cells: [[50, 50], [60, 150], [150, 70]]
variants:
  edge: {signal: 1.25}
  faint: {signal: 1.5}
  clear: {signal: 2}
  easy: {signal: 8}
