# Loadings on a few lags of each shock, as in Hallin and Liska (2007) and Bai and Ng (2007).
kind: dynamic
response: ma
ar: 0.3
neighbour_correlation: 0.4
cells: [[60, 100], [150, 120]]
variants:
  two: {strong: [0.67, 0.33], lags: 2}
  three: {strong: [0.33, 0.17, 0.5], lags: 2}
  persistent: {strong: [0.5, 0.5], lags: 1, factor_ar: 0.5}
  static: {strong: [0.4, 0.3, 0.2], lags: 0, factor_ar: 0.4}
