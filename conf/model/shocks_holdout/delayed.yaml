# Shocks that reach each series once, after a delay of its own, in noise that is not white.
kind: dynamic
response: delay
ar: -0.2
ar_max: 0.6
neighbour_correlation: 0.3
cells: [[80, 160], [140, 300]]
variants:
  two: {strong: [0.5, 0.5], lags: 6}
  three: {strong: [0.4, 0.35, 0.3], lags: 4}
  faint: {strong: [0.4], lags: 8}
