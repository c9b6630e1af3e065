# The loadings stay, and the variance does not.
kind: breaks
factors: 3
roots: [0.7, 0.4, 0]
cells: [[60, 240], [120, 400]]
variants:
  step: {growth: 2.5}
  factors: {volatility: 0.5}
  everything: {volatility: 0.5, noise_shares_it: true}
  linked_noise: {volatility: 0.5, theta: 3, rho: 0.4, beta: 0.2, neighbours: 2, rescaled: true, scale_spread: 0.5}
