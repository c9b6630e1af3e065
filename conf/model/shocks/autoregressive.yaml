# Each series answers a shock through AR roots of its own, as in Hallin and Liska (2007).
kind: dynamic
response: ar
ar: 0.3
neighbour_correlation: 0.4
cells: [[60, 100], [150, 120]]
variants:
  two: {strong: [0.67, 0.33]}
  three: {strong: [0.33, 0.17, 0.5]}
