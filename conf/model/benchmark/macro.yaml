# Everything at once, as in macroeconomic data: a strong factor over three weak ones, all
# persistent, in correlated, uneven and heavy-tailed noise, with series in their own units.
# Standardising lowers the edge of uneven noise, so the signals start lower.
kind: general
strong: [0.4]
weak: [3, 2, 1]
factor_ar: 0.5
ar_max: 0.6
neighbour_correlation: 0.3
df: 5
series_spread: 4
period_spread: 3
unit_spread: 30
cells: [[40, 120], [100, 80]]
variants:
  edge: {signal: 0.75}
  faint: {signal: 1}
  clear: {signal: 2}
  easy: {signal: 8}
  large_faint: {signal: 1, cells: [[120, 500]]}
  large_easy: {signal: 8, cells: [[120, 500]]}
