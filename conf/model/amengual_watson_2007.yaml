# Amengual and Watson (2007). Those that end in _tabulated are readings inferred from their table.
kind: primitive_shocks
cells: [[20, 100], [30, 100], [40, 100], [50, 100], [100, 100]]
variants:
  dgp1: {shocks: 3, roots: [0.2, 0.375, 0.55, 0.725, 0.9], mixing: unit_columns}
  dgp1_correlated: {shocks: 3, roots: [0.2, 0.375, 0.55, 0.725, 0.9], mixing: unit_columns, rho: 0.5}
  dgp1_tabulated: {shocks: 3, roots: [0.2, 0.375, 0.55, 0.725, 0.9], mixing: orthonormal}
  dgp1_correlated_tabulated: {shocks: 3, roots: [0.2, 0.375, 0.55, 0.725, 0.9], mixing: orthonormal, rho: 0.5}
  dgp2: {shocks: 3, roots: [0.5, 0.5, 0.5]}
  dgp2_correlated: {shocks: 3, roots: [0.5, 0.5, 0.5], rho: 0.5}
  dgp3: {shocks: 2, roots: [0.5, 0.5], lags: 1}
  dgp3_correlated: {shocks: 2, roots: [0.5, 0.5], lags: 1, rho: 0.5}
  dgp3_tabulated: {shocks: 2, roots: [0.2, 0.9], lags: 1}
  dgp3_correlated_tabulated: {shocks: 2, roots: [0.2, 0.9], lags: 1, rho: 0.5}
  dgp4: {shocks: 2, roots: [0, 0], moving_average: [0.2, 0.9], lags: 2}
  dgp4_correlated: {shocks: 2, roots: [0, 0], moving_average: [0.2, 0.9], lags: 2, rho: 0.5}
