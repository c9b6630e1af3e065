# Weak factors in white noise.
kind: general
variants:
  one_edge: &one
    weak: [1]
    cells: [[80, 130]]
    signal: 1.7
  one_faint: {<<: *one, signal: 2.2}
  one_easy: {<<: *one, signal: 7}
  five_edge: &five
    weak: [5, 3, 2, 1.5, 1]
    cells: [[110, 65]]
    signal: 1.8
  five_faint: {<<: *five, signal: 2.6}
  five_easy: {<<: *five, signal: 9}
