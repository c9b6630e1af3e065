# No shock at all.
kind: dynamic
cells: [[70, 90], [130, 160]]
variants:
  dependent: {ar: -0.6, ar_max: 0.7, neighbour_correlation: 0.25}
  heavy: {ar: 0.4, df: 4, series_spread: 6}
