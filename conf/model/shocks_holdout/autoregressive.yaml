# Each series answers a shock through AR roots of its own, as in Hallin and Liska (2007).
kind: dynamic
response: ar
ar: 0.2
neighbour_correlation: 0.3
cells: [[80, 110], [120, 220]]
variants:
  one: {strong: [1]}
  three: {strong: [0.6, 0.5, 0.3]}
