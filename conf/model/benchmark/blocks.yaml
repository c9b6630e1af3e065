# Factors that each move one block of series and no other, alone or beneath a market factor.
# There are at most seven, so that the published criteria's cap of 8 is no handicap.
kind: general
groups_are_factors: true
variants:
  seven: &seven
    group_sizes: [6, 6, 6, 6, 6, 6, 6]
    group_variance: 1.3
    cells: [[42, 200]]
  seven_serial: {<<: *seven, ar: 0.3, factor_ar: 0.5}
  sectors: &sectors
    strong: [0.8]
    group_sizes: [10, 10, 10, 10, 10, 10]
    group_variance: 0.5
    cells: [[60, 200], [60, 500]]
  uneven_sectors:
    <<: *sectors
    group_sizes: [16, 14, 12, 10, 8]
    df: 5
