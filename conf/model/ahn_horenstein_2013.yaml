# Ahn and Horenstein (2013): the designs of their Figures 1, 2 and 5.
kind: banded
factors: 3
rescaled: true
rho: 0.5
beta: 0.2
cells: [[25, 25], [50, 50], [100, 100], [200, 200]]
variants:
  iid: {rho: 0, beta: 0}
  serial: {rho: 0.7, beta: 0}
  cross: {rho: 0, beta: 0.5}
  serial_cross: {}
  noisy: {theta: 6}
  weak_0.45: {last_variance: 0.45, cells: [[100, 100]]}
  weak_0.3: {last_variance: 0.3, cells: [[100, 100]]}
  weak_0.2: {last_variance: 0.2, cells: [[100, 100]]}
  weak_0.1: {last_variance: 0.1, cells: [[100, 100]]}
  dominant_1: {factors: 2, cells: [[100, 100]]}
  dominant_5: {factors: 2, last_variance: 5, cells: [[100, 100]]}
  dominant_10: {factors: 2, last_variance: 10, cells: [[100, 100]]}
  dominant_20: {factors: 2, last_variance: 20, cells: [[100, 100]]}
