# Noise with unit roots in some or all series, as in Bai and Ng (2004).
kind: trends
neighbour_correlation: 0.2
factor_ar: 0.5
cells: [[70, 110], [140, 190]]
variants:
  all: {trends: [0.8, 0.5], walk_share: 1}
  some: {trends: [0.6], strong: [1], walk_share: 0.3, ar: 0.3}
  all_mixed: {trends: [0.7], strong: [1.5], walk_share: 1}
