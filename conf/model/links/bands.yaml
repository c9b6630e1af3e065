# Ahn and Horenstein's noise, with a band that does not widen with the panel.
kind: banded
rescaled: true
rho: 0.5
beta: 0.2
neighbours: 10
cells: [[200, 200], [500, 500], [1000, 1000]]
variants:
  none: {factors: 0}
  three: {factors: 3}
