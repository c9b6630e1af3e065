title: Ahn and Horenstein (2013)
citation: >-
  S. Ahn and A. Horenstein, Eigenvalue ratio test for the number of factors, Econometrica 81 (2013),
  the designs of Figures 1, 2 and 5.
runs:
  ratios: {model: ahn_horenstein_2013, estimators: [er, gr], max_factors: 8, demean: two_way}
  rivals: {model: ahn_horenstein_2013, estimators: [bic3, ic_p1, ed], max_factors: 8, demean: true}
rows: [model, N, T]
metrics: [rmse, hit_rate]
