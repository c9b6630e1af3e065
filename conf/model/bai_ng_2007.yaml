# Bai and Ng (2007), with two shocks in DGP1 and DGP2, and three in the others.
kind: primitive_shocks
cells: [[20, 100], [20, 200], [50, 100], [50, 200], [100, 100], [100, 200]]
variants:
  dgp1: {shocks: 2, roots: [0, 0], moving_average: [0.2, 0.9], lags: 2}
  dgp2: {shocks: 2, roots: [0.2, 0.9], lags: 1}
  dgp3: {shocks: 3, roots: [0.5, 0.5, 0.5, 0.5, 0.5], mixing: scaled_projection}
  dgp4: {shocks: 3, roots: [0.2, 0.375, 0.55, 0.725, 0.9], mixing: scaled_projection}
