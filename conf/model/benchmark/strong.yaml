# Strong factors, whose spikes grow with N, in white noise.
kind: general
cells: [[30, 30], [50, 100], [200, 50]]
variants:
  one: {strong: [1]}
  three: {strong: [1, 1, 1]}
  six: {strong: [1, 0.9, 0.8, 0.7, 0.6, 0.5]}
  modest: {strong: [0.3, 0.2, 0.1]}
  large: {strong: [0.3, 0.2, 0.1], cells: [[2000, 60]]}
