# The ARMA responses of Avarucci, Cavicchioli, Forni and Zaffaroni.
kind: dynamic
response: arma
ar: -0.5
ar_max: 0.7
neighbour_correlation: 0.3
cells: [[70, 150], [160, 200]]
variants:
  one: {strong: [0.6]}
  two: {strong: [1.2, 0.7]}
  three: {strong: [0.8, 0.8, 0.5], df: 6}
