# Loadings that are drawn afresh.
kind: breaks
factors: 3
roots: [0.7, 0.4, 0]
cells: [[60, 240], [120, 400]]
variants:
  all: {redraw: [1, 1, 1]}
  one_factor: {redraw: [0, 1, 0], at: [0.34]}
  twice: {redraw: [1, 1, 1], at: [0.334, 0.667]}
  linked_noise: {redraw: [1, 1, 1], theta: 3, rho: 0.4, beta: 0.2, neighbours: 2, rescaled: true, scale_spread: 0.5}
