# Noise whose variance differs by series. Standardising lowers its edge, so signals start low.
kind: general
variants:
  white_edge: &white
    weak: [2, 1]
    series_spread: 12
    cells: [[75, 95]]
    signal: 0.45
  white_faint: {<<: *white, signal: 0.6}
  white_easy: {<<: *white, signal: 6}
  serial_edge: &serial
    weak: [4, 3, 2, 1]
    series_spread: 6
    ar: 0.3
    cells: [[50, 75]]
    signal: 0.8
  serial_faint: {<<: *serial, signal: 1.1}
  serial_easy: {<<: *serial, signal: 7}
