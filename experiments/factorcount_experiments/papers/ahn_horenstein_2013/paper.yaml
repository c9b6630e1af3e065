title: Ahn and Horenstein (2013)
citation: >-
  S. Ahn and A. Horenstein, Eigenvalue ratio test for the number of factors, Econometrica 81 (2013),
  the designs of Figures 1, 2 and 5.
runs:
  ratios: {model: ahn_horenstein_2013, estimators: [er, gr], max_factors: 8, demean: two_way}
  rivals:
    model: ahn_horenstein_2013
    estimators: [bic3, ic_p1, ed, {use: er, name: er_by_series}]
    max_factors: 8
    demean: true
rows: [model, N, T]
columns: [run, estimator]
labels: {run: demeaned, ratios: both ways, rivals: by series}
metrics: [rmse, hit_rate]
claims:
  - says: In noise that is correlated across series, ER beats BIC3, IC_p1 and ED
    run: rivals
    better: er_by_series
    than: [bic3, ic_p1, ed]
    where: {model: [ahn_horenstein_2013_cross, ahn_horenstein_2013_serial_cross]}
  - says: Where one factor dominates, GR does better than ER
    run: ratios
    better: gr
    than: [er]
    where:
      model:
        - ahn_horenstein_2013_dominant_5
        - ahn_horenstein_2013_dominant_10
        - ahn_horenstein_2013_dominant_20
