# A factor appears, and the others keep their loadings.
kind: breaks
factors: 3
roots: [0.7, 0.4, 0]
cells: [[60, 240], [120, 400]]
variants:
  once: {added: 1}
  twice: {added: 1, at: [0.334, 0.667]}
  linked_noise: {added: 1, theta: 3, rho: 0.4, beta: 0.2, neighbours: 2, rescaled: true, scale_spread: 0.5}
