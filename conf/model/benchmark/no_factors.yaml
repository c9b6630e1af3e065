# No factors, under every kind of noise.
kind: general
cells: [[40, 100], [100, 50]]
variants:
  white: {cells: [[8, 200], [100, 100], [200, 12]]}
  serial: {ar: 0.6}
  serial_each: {ar_max: 0.8}
  neighbours: {neighbour_correlation: 0.5}
  blocks: {block_size: 4, block_correlation: 0.4}
  serial_cross: {ar: 0.5, neighbour_correlation: 0.3}
  student3: {df: 3}
  multivariate_t: {df: 5, common_tails: true}
  uneven: {series_spread: 10}
  volatile: {period_spread: 10}
  units: {unit_spread: 100}
  macro:
    ar_max: 0.6
    neighbour_correlation: 0.3
    df: 5
    series_spread: 4
    period_spread: 3
    unit_spread: 30
