# Series whose units differ by up to a hundredfold.
kind: general
weak: [3, 2, 1]
unit_spread: 100
cells: [[30, 150], [60, 60], [120, 50]]
variants:
  edge: {signal: 1.5}
  faint: {signal: 2}
  clear: {signal: 3}
  easy: {signal: 8}
