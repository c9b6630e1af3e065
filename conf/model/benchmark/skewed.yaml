# Noise as skewed as a chi-square with one degree of freedom.
kind: general
skewness: 2.83
weak: [3, 2, 1]
cells: [[50, 100], [300, 40]]
variants:
  none: {}
  faint: {signal: 1.5}
  easy: {signal: 8}
  volatile: {signal: 8, period_spread: 10}
