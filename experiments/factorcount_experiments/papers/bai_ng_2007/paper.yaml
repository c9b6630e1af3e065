title: Bai and Ng (2007)
citation: >-
  J. Bai and S. Ng, Determining the number of primitive shocks in factor models, Journal of Business
  and Economic Statistics 25 (2007), Tables 1-2.
# The cap is twice the number of static factors, which differs between the designs.
runs:
  shocks_12:
    <<: &shocks
      question: shocks
      demean: true
      estimators:
        - {use: bai_ng_q3, name: q3, over: {m: [2, 1, 0.5]}}
        - {use: bai_ng_q4, name: q4, over: {m: [2, 1, 0.5]}}
        - {use: bai_ng_q3, name: q3_correlation, correlation: true, over: {m: [1, 1.25, 1.5]}}
        - {use: bai_ng_q4, name: q4_correlation, correlation: true, over: {m: [2, 2.25, 2.5]}}
      replications: 250
    model: bai_ng_2007_dgp1
    max_factors: 12
  shocks_8: {<<: *shocks, model: bai_ng_2007_dgp2, max_factors: 8}
  shocks_10: {<<: *shocks, model: [bai_ng_2007_dgp3, bai_ng_2007_dgp4], max_factors: 10}
  shocks_6: {<<: *shocks, model: bai_ng_2007_dgp4_tabulated, max_factors: 6}
  factors_12:
    <<: &factors {estimators: [ic_p2], demean: true, standardize: true}
    model: bai_ng_2007_dgp1
    max_factors: 12
  factors_8: {<<: *factors, model: bai_ng_2007_dgp2, max_factors: 8}
  factors_10: {<<: *factors, model: [bai_ng_2007_dgp3, bai_ng_2007_dgp4], max_factors: 10}
  factors_6: {<<: *factors, model: bai_ng_2007_dgp4_tabulated, max_factors: 6}
readings:
  - inferred: DGP4 has three factors, with the roots 0.2, 0.55 and 0.9, and so a cap of 6
    where: {model: bai_ng_2007_dgp4}
    set: {model: "{model}_tabulated"}
columns: [estimator, m]
claims:
  - says: Over the four designs, the constant m = 1 counts the shocks better than 2 or 0.5
    run: [shocks_12, shocks_8, shocks_10]
    better: q3_m=1
    than: [q3_m=2, q3_m=0.5]
  - says: With few series, q3 does better than q4
    run: [shocks_12, shocks_8, shocks_10]
    better: q3_m=1
    than: [q4_m=1]
    where: {N: 20}
