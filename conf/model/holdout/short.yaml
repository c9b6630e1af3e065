# Very few periods.
kind: general
variants:
  white_edge: &white
    weak: [1]
    cells: [[400, 14]]
    signal: 2.2
  white_faint: {<<: *white, signal: 3.5}
  white_easy: {<<: *white, signal: 16}
  uneven_edge: &uneven
    weak: [4, 2, 1]
    series_spread: 3
    cells: [[70, 24]]
    signal: 2
  uneven_faint: {<<: *uneven, signal: 3}
  uneven_easy: {<<: *uneven, signal: 16}
