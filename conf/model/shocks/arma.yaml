# The ARMA responses of Avarucci, Cavicchioli, Forni and Zaffaroni, in Onatski's noise.
kind: dynamic
response: arma
ar: -0.8
ar_max: 0.8
neighbour_correlation: 0.2
cells: [[80, 120], [120, 240]]
variants:
  one: {strong: [1]}
  two: {strong: [0.5, 0.5]}
  four: {strong: [1, 1, 1, 1]}
