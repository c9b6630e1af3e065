# Noise that follows an AR(1), with one coefficient or with one for each series.
kind: general
variants:
  common_edge: &common
    weak: [2, 1]
    ar: 0.75
    cells: [[70, 130]]
    signal: 1.2
  common_faint: {<<: *common, signal: 1.6}
  common_easy: {<<: *common, signal: 7}
  each_edge: &each
    weak: [4, 2, 1.5, 1]
    ar: 0.2
    ar_max: 0.7
    cells: [[110, 55]]
    signal: 1.2
  each_faint: {<<: *each, signal: 1.6}
  each_easy: {<<: *each, signal: 9}
