# Random walks in stationary noise, as in Bai (2004).
kind: trends
ar: 0.5
cells: [[70, 110], [140, 190]]
variants:
  two: {trends: [1, 1]}
  four: {trends: [1, 0.8, 0.6, 0.4], neighbour_correlation: 0.3}
  faint: {trends: [0.1], df: 5, series_spread: 5}
