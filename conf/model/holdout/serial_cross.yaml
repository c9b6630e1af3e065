# Noise that is correlated both over time and across series.
kind: general
variants:
  neighbours_edge: &neighbours
    weak: [1.5, 1]
    ar: 0.35
    neighbour_correlation: 0.45
    cells: [[55, 110]]
    signal: 1.2
  neighbours_faint: {<<: *neighbours, signal: 1.6}
  neighbours_easy: {<<: *neighbours, signal: 7}
  blocks_edge: &blocks
    weak: [4, 2, 2, 1]
    ar: 0.1
    ar_max: 0.7
    block_size: 3
    block_correlation: 0.35
    cells: [[96, 72]]
    signal: 1.2
  blocks_faint: {<<: *blocks, signal: 1.6}
  blocks_easy: {<<: *blocks, signal: 9}
