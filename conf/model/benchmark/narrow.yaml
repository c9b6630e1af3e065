# Very few series. The edge is blurred in so small a panel, so the signals are higher.
kind: general
weak: [2, 1]
cells: [[8, 60], [10, 1000], [14, 200]]
variants:
  edge: {signal: 2}
  faint: {signal: 3}
  clear: {signal: 8}
  easy: {signal: 20}
