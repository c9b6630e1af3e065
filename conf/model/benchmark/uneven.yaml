# Noise whose variance differs by series. Standardising evens it out and lowers the edge, the
# more so the wider the spread, so these signals start lower.
kind: general
weak: [3, 2, 1]
variants:
  mild_edge: &mild
    series_spread: 4
    cells: [[60, 60]]
    signal: 1
  mild_faint: {<<: *mild, signal: 1.25}
  mild_clear: {<<: *mild, signal: 2}
  mild_easy: {<<: *mild, signal: 8}
  wide_edge: &wide
    series_spread: 30
    cells: [[40, 160], [120, 60]]
    signal: 0.25
  wide_faint: {<<: *wide, signal: 0.35}
  wide_clear: {<<: *wide, signal: 2}
  wide_easy: {<<: *wide, signal: 8}
