# No common trend: unrelated random walks, or stationary factors.
kind: trends
cells: [[70, 110], [140, 190]]
variants:
  walks: {walk_share: 1}
  walks_linked: {walk_share: 1, ar: 0.3, neighbour_correlation: 0.3}
  stationary: {strong: [1, 0.7], factor_ar: 0.5, ar: 0.4}
