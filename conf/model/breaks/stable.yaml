# Nothing changes.
kind: breaks
factors: 3
roots: [0.7, 0.4, 0]
cells: [[60, 240], [120, 400]]
variants:
  plain: {}
  persistent: {roots: [0.95, 0.9, 0.8]}
  linked_noise: {theta: 3, rho: 0.4, beta: 0.2, neighbours: 2, rescaled: true, scale_spread: 0.5}
  heavy_tails: {df: 3}
