# Noise that is correlated between neighbouring series, or within small blocks.
kind: general
variants:
  neighbours_edge: &neighbours
    weak: [4, 3, 2, 1]
    neighbour_correlation: 0.35
    cells: [[75, 75]]
    signal: 1.3
  neighbours_faint: {<<: *neighbours, signal: 1.7}
  neighbours_easy: {<<: *neighbours, signal: 7}
  blocks_edge: &blocks
    weak: [2.5, 1]
    block_size: 6
    block_correlation: 0.3
    cells: [[90, 120]]
    signal: 1.2
  blocks_faint: {<<: *blocks, signal: 1.5}
  blocks_easy: {<<: *blocks, signal: 9}
