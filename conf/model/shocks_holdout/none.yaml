# No shock at all.
kind: dynamic
cells: [[60, 120], [150, 100]]
variants:
  dependent: {ar_max: 0.8, neighbour_correlation: 0.35}
  heavy: {ar: -0.3, df: 5, period_spread: 4}
