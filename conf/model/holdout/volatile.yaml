# Noise whose variance changes over time.
kind: general
variants:
  scattered_edge: &scattered
    weak: [2, 1]
    period_spread: 20
    period_pattern: scattered
    cells: [[85, 65]]
    signal: 1.2
  scattered_faint: {<<: *scattered, signal: 1.6}
  scattered_easy: {<<: *scattered, signal: 7}
  trend_edge: &trend
    weak: [4, 3, 2, 1]
    period_spread: 6
    period_pattern: trend
    cells: [[45, 130]]
    signal: 1.3
  trend_faint: {<<: *trend, signal: 1.7}
  trend_easy: {<<: *trend, signal: 9}
