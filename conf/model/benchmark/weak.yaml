# Weak factors in white noise.
kind: general
weak: [3, 2, 1]
cells: [[40, 120], [100, 100], [150, 50]]
variants:
  edge: {signal: 1.5}
  faint: {signal: 2}
  clear: {signal: 3}
  easy: {signal: 8}
  large: {signal: 1.5, cells: [[250, 250]]}
  equal: {signal: 3, weak: [1, 1, 1, 1]}
