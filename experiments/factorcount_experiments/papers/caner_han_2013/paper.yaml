title: Caner and Han (2013)
citation: >-
  M. Caner and X. Han, Selecting the correct number of factors in approximate factor models: the
  large panel case with group bridge estimators, working paper of 5 November 2013, Tables 1-6.
runs:
  factors:
    model: caner_han_2013
    estimators: [ic_p1, ed, er, gr]
    max_factors: 10
    demean: true
    standardize: both
    replications: 500
  shocks:
    question: shocks
    model: caner_han_2013
    estimators: [hallin_liska]
    max_factors: 10
    demean: true
    replications: 40
readings:
  - inferred: the series are standardised
    where: {estimator: [ic_p1, ed, er, gr]}
    set: {estimator: "{estimator}_std"}
# The claims for the bridge estimator cannot be tested, since it is not run.
claims:
  - says: Where the noise is correlated across series, ED does better than IC_p1
    run: factors
    better: ed_std
    than: [ic_p1_std]
    where: {model: [caner_han_2013_cross_r1, caner_han_2013_cross_r3, caner_han_2013_cross_r5]}
  - says: With five factors in white noise, ED does better than ER and GR
    run: factors
    better: ed_std
    than: [er_std, gr_std]
    where: {model: caner_han_2013_iid_r5}
