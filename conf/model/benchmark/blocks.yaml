# Factors that each move one block of series and no other, alone or beneath a market factor.
kind: general
groups_are_factors: true
variants:
  twelve: &twelve
    group_sizes: [6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6]
    group_variance: 1.3
    cells: [[72, 200]]
  twelve_serial: {<<: *twelve, ar: 0.3, factor_ar: 0.5}
  sectors: &sectors
    strong: [0.8]
    group_sizes: [10, 10, 10, 10, 10, 10, 10, 10, 10, 10]
    group_variance: 0.5
    cells: [[100, 200], [100, 500]]
  uneven_sectors:
    <<: *sectors
    group_sizes: [20, 16, 14, 12, 10, 8]
    df: 5
