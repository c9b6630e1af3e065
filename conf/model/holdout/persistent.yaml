# Persistent factors, in white noise and in persistent noise.
kind: general
variants:
  white_edge: &white
    weak: [2, 1]
    factor_ar: 0.9
    cells: [[55, 140]]
    signal: 2
  white_faint: {<<: *white, signal: 2.8}
  white_easy: {<<: *white, signal: 9}
  serial_edge: &serial
    weak: [4, 2, 1.5, 1]
    factor_ar: 0.6
    ar_max: 0.6
    cells: [[80, 80]]
    signal: 1.4
  serial_faint: {<<: *serial, signal: 1.8}
  serial_easy: {<<: *serial, signal: 9}
