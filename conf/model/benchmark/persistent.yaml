# Persistent factors, in white noise and in persistent noise.
kind: general
weak: [3, 2, 1]
factor_ar: 0.8
variants:
  white_edge: &white
    cells: [[40, 160], [100, 60]]
    signal: 2
  white_faint: {<<: *white, signal: 3}
  white_clear: {<<: *white, signal: 4}
  white_easy: {<<: *white, signal: 8}
  serial_edge: &serial
    ar: 0.4
    cells: [[60, 120]]
    signal: 1.5
  serial_faint: {<<: *serial, signal: 2}
  serial_clear: {<<: *serial, signal: 3}
  serial_easy: {<<: *serial, signal: 8}
