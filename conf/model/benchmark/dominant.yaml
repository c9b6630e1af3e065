# One factor with three times the variance of the noise, over two weak ones.
kind: general
strong: [3]
weak: [2, 1]
cells: [[30, 200], [60, 60], [120, 80]]
variants:
  edge: {signal: 1.5}
  faint: {signal: 2}
  clear: {signal: 3}
  easy: {signal: 8}
