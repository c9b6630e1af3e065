title: Amengual and Watson (2007)
citation: >-
  D. Amengual and M. Watson, Consistent estimation of the number of dynamic factors in a large N and
  T panel, Journal of Business and Economic Statistics 25 (2007), Table 1.
runs:
  shocks:
    question: shocks
    model: amengual_watson_2007
    estimators:
      - {use: amengual_watson, name: amengual_watson_a, by_var: true}
      - {use: amengual_watson, name: amengual_watson_b}
      - bai_ng_q3
      - bai_ng_q4
    max_factors: 10
    demean: true
    replications: 500
  factors:
    model: amengual_watson_2007
    estimators: [ic_p2]
    max_factors: 10
    demean: true
    standardize: true
readings:
  - inferred: the columns of G in DGP1 are orthonormal, and not only of length 1
    where: {model: [amengual_watson_2007_dgp1, amengual_watson_2007_dgp1_correlated]}
    set: {model: "{model}_tabulated"}
  - inferred: the roots in DGP3 are 0.2 and 0.9, as in Bai and Ng (2007), and not both 0.5
    where: {model: [amengual_watson_2007_dgp3, amengual_watson_2007_dgp3_correlated]}
    set: {model: "{model}_tabulated"}
rows: [estimator, N]
columns: [metric]
claims:
  - says: Imposing the factors' VAR (A) does better than regressing each series on their lags (B)
    run: shocks
    better: amengual_watson_a
    than: [amengual_watson_b]
  - says: With 20 or 30 series, Bai and Ng's q3 does better than either of the paper's estimators
    run: shocks
    better: bai_ng_q3
    than: [amengual_watson_a, amengual_watson_b]
    where: {N: [20, 30]}
