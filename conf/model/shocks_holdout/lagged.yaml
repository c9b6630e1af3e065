# Loadings on a few lags of each shock, as in Hallin and Liska (2007) and Bai and Ng (2007).
kind: dynamic
response: ma
ar: 0.4
neighbour_correlation: 0.25
cells: [[75, 90], [110, 180]]
variants:
  one: {strong: [0.8], lags: 3}
  two: {strong: [1, 0.3], lags: 1, factor_ar: 0.3}
  four: {strong: [0.6, 0.5, 0.4, 0.4], lags: 1}
  static: {strong: [1, 0.25], lags: 0, factor_ar: 0.7}
