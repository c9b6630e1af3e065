# One factor that dwarfs the rest.
kind: general
variants:
  white_edge: &white
    strong: [8]
    weak: [4, 2, 1]
    cells: [[45, 140]]
    signal: 1.8
  white_faint: {<<: *white, signal: 2.3}
  white_easy: {<<: *white, signal: 7}
  serial_edge: &serial
    strong: [2]
    weak: [1]
    ar: 0.3
    cells: [[95, 55]]
    signal: 1.4
  serial_faint: {<<: *serial, signal: 1.8}
  serial_easy: {<<: *serial, signal: 9}
