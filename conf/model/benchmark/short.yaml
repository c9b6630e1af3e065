# Very few periods. The edge is blurred in so small a panel, so the signals are higher.
kind: general
weak: [2, 1]
cells: [[40, 20], [100, 12], [1000, 16]]
variants:
  edge: {signal: 2}
  faint: {signal: 3}
  clear: {signal: 8}
  easy: {signal: 20}
