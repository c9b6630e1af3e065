# Noise that is correlated between neighbouring series, or within small blocks.
kind: general
weak: [3, 2, 1]
variants:
  neighbours_edge: &neighbours
    neighbour_correlation: 0.5
    cells: [[50, 100], [120, 60]]
    signal: 1.25
  neighbours_faint: {<<: *neighbours, signal: 1.5}
  neighbours_clear: {<<: *neighbours, signal: 2}
  neighbours_easy: {<<: *neighbours, signal: 8}
  blocks_edge: &blocks
    block_size: 4
    block_correlation: 0.4
    cells: [[60, 160], [100, 60]]
    signal: 1.25
  blocks_faint: {<<: *blocks, signal: 1.5}
  blocks_clear: {<<: *blocks, signal: 2}
  blocks_easy: {<<: *blocks, signal: 8}
