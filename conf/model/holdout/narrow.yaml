# Very few series.
kind: general
variants:
  white_edge: &white
    weak: [1]
    cells: [[9, 120]]
    signal: 2.2
  white_faint: {<<: *white, signal: 3}
  white_easy: {<<: *white, signal: 12}
  serial_edge: &serial
    weak: [4, 2, 1]
    ar: 0.4
    cells: [[15, 500]]
    signal: 2
  serial_faint: {<<: *serial, signal: 3}
  serial_easy: {<<: *serial, signal: 16}
