# Everything at once, as in macroeconomic data. Standardising lowers the edge of uneven noise,
# so the signals start low.
kind: general
variants:
  monthly_edge: &monthly
    strong: [0.5, 0.25]
    weak: [2, 1]
    factor_ar: 0.6
    ar: -0.2
    ar_max: 0.7
    block_size: 3
    block_correlation: 0.25
    df: 6
    series_spread: 8
    period_spread: 5
    period_pattern: trend
    unit_spread: 300
    cells: [[66, 240]]
    signal: 0.6
  monthly_faint: {<<: *monthly, signal: 0.85}
  monthly_easy: {<<: *monthly, signal: 7}
  quarterly_edge: &quarterly
    strong: [1]
    weak: [1.5, 1]
    factor_ar: 0.4
    ar: 0.3
    neighbour_correlation: 0.2
    df: 4
    series_spread: 3
    unit_spread: 10
    cells: [[85, 70]]
    signal: 1
  quarterly_faint: {<<: *quarterly, signal: 1.4}
  quarterly_easy: {<<: *quarterly, signal: 9}
