# Trends beside stationary factors, up to quite persistent ones.
kind: trends
ar_max: 0.7
neighbour_correlation: 0.2
cells: [[70, 110], [140, 190]]
variants:
  quick: {trends: [0.6, 0.4], strong: [1], factor_ar: 0.3}
  moderate: {trends: [0.5], strong: [1, 1], factor_ar: 0.6, unit_spread: 20}
  slow: {trends: [0.5], strong: [1.5], factor_ar: 0.8}
