# No factors, under every kind of noise.
kind: general
variants:
  white: {cells: [[12, 90], [75, 55], [300, 15]]}
  serial: {ar: 0.75, cells: [[70, 80]]}
  alternating: {ar: -0.4, cells: [[45, 60]]}
  serial_each: {ar: 0.2, ar_max: 0.9, cells: [[55, 130]]}
  neighbours: {neighbour_correlation: 0.6, cells: [[80, 110]]}
  pairs: {block_size: 2, block_correlation: 0.6, cells: [[36, 140]]}
  blocks: {block_size: 5, block_correlation: 0.3, cells: [[110, 75]]}
  serial_cross: {ar: 0.35, block_size: 3, block_correlation: 0.3, cells: [[84, 64]]}
  student3: {df: 3, cells: [[65, 65]]}
  student4: {df: 4, cells: [[25, 180]]}
  multivariate_t: {df: 4, common_tails: true, cells: [[60, 90]]}
  uneven: {series_spread: 50, cells: [[90, 45]]}
  volatile: {period_spread: 20, period_pattern: scattered, cells: [[70, 90]]}
  units: {unit_spread: 1000, ar: 0.3, cells: [[20, 70]]}
  macro:
    ar: -0.2
    ar_max: 0.7
    block_size: 3
    block_correlation: 0.25
    df: 6
    series_spread: 8
    period_spread: 5
    period_pattern: trend
    unit_spread: 300
    cells: [[66, 140]]
