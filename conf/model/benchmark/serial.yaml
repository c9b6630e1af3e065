# Noise that follows an AR(1), with one coefficient or with one for each series.
kind: general
weak: [3, 2, 1]
variants:
  common_edge: &common
    ar: 0.6
    cells: [[50, 100], [120, 60]]
    signal: 1.25
  common_faint: {<<: *common, signal: 1.5}
  common_clear: {<<: *common, signal: 2}
  common_easy: {<<: *common, signal: 8}
  each_edge: &each
    ar_max: 0.8
    cells: [[40, 160], [90, 70]]
    signal: 1.25
  each_faint: {<<: *each, signal: 1.5}
  each_clear: {<<: *each, signal: 2}
  each_easy: {<<: *each, signal: 8}
