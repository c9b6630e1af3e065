# Noise whose variance changes over time.
kind: general
weak: [3, 2, 1]
variants:
  cycle_edge: &cycle
    period_spread: 10
    cells: [[50, 100], [120, 50]]
    signal: 1.25
  cycle_faint: {<<: *cycle, signal: 1.5}
  cycle_clear: {<<: *cycle, signal: 2}
  cycle_easy: {<<: *cycle, signal: 8}
  trend_edge: &trend
    period_spread: 30
    period_pattern: trend
    cells: [[70, 70]]
    signal: 1.25
  trend_faint: {<<: *trend, signal: 1.5}
  trend_clear: {<<: *trend, signal: 2}
  trend_easy: {<<: *trend, signal: 8}
