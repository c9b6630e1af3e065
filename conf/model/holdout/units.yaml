# Series in different units.
kind: general
variants:
  white_edge: &white
    weak: [2, 1]
    unit_spread: 1000
    cells: [[45, 90]]
    signal: 1.8
  white_faint: {<<: *white, signal: 2.4}
  white_easy: {<<: *white, signal: 7}
  serial_edge: &serial
    weak: [3, 2, 1.5, 1]
    unit_spread: 20
    ar: 0.3
    cells: [[88, 66]]
    signal: 1.4
  serial_faint: {<<: *serial, signal: 1.9}
  serial_easy: {<<: *serial, signal: 9}
