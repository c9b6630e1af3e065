title: Alessi, Barigozzi and Capasso (2010)
citation: >-
  L. Alessi, M. Barigozzi and M. Capasso, Improved penalization for determining the number of factors
  in approximate factor models, Statistics and Probability Letters 80 (2010), Tables 1-2.
runs:
  ic:
    model: alessi_2010
    estimators: [ic_p1]
    max_factors: 10
    demean: true
    standardize: both
    replications: 500
  abc:
    model: alessi_2010
    # Sub-panels of 150, 151, ..., 200 series, and a constant up to 5 in steps of 0.01.
    estimators:
      - {use: abc, name: abc_own, subpanels: 51, max_constant: 5, min_width: 0.01}
      - {use: ic_p1, name: ic_p1_untuned}  # on the same draws, for the claims
    max_factors: 10
    demean: true
    standardize: both
    replications: 100
readings:
  - inferred: the series are standardised
    set: {estimator: "{estimator}_std"}
rows: [model, estimator]
columns: [metric]
claims:
  - says: Tuning the penalty's constant finds the true count more often than IC_p1 does
    run: abc
    better: abc_own_std
    than: [ic_p1_untuned_std]
  - says: It finds five factors in heavy noise, where IC_p1 finds too few
    run: abc
    better: abc_own_std
    than: [ic_p1_untuned_std]
    where: {model: [alessi_2010_dgp1_r5_noise5, alessi_2010_dgp2_r5_noise5]}
