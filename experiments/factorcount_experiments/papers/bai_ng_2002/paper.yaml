title: Bai and Ng (2002)
citation: >-
  J. Bai and S. Ng, Determining the number of factors in approximate factor models, Econometrica 70
  (2002), Tables I-VIII.
runs:
  means:
    experiment: bai_ng
    model: [bai_ng, bai_ng_2002, bai_ng_2002_tabulated]
    extra_estimators: [bic3, bic3_tabulated]
    standardize: both
    replications: 250
# The plain names are those of the demeaned panel, and NAME_std those of the standardised one.
readings:
  - set: {estimator: "{estimator}_std"}
  - inferred: the series are demeaned, and not standardised
    set: {estimator: "{printed[estimator]}"}
  - inferred: BIC3's penalty has N + T, and not N + T - k
    where: {estimator: bic3}
    set: {estimator: bic3_tabulated}
  - inferred: &band J is min(N / 20, 10), and only the first 2J + 1 series are banded
    where: {model: bai_ng_2002_cross}
    set: {model: bai_ng_2002_tabulated_cross}
  - inferred: *band
    where: {model: bai_ng_2002_serial_cross}
    set: {model: bai_ng_2002_tabulated_serial_cross}
  - inferred: &order the last five rows are in the order of Table I, whatever their labels
    where: {table: [V, VI, VII, VIII], N: 100, T: 10}
    set: {N: 10, T: 50}
  - inferred: *order
    where: {table: [V, VI, VII, VIII], N: 100, T: 20}
    set: {N: 10, T: 100}
  - inferred: *order
    where: {table: [V, VI, VII, VIII], N: 10, T: 50}
    set: {N: 20, T: 100}
  - inferred: *order
    where: {table: [V, VI, VII, VIII], N: 10, T: 100}
    set: {N: 100, T: 10}
  - inferred: *order
    where: {table: [V, VI, VII, VIII], N: 20, T: 100}
    set: {N: 100, T: 20}
claims:
  - says: In the small panels of Tables I to III, PC_p2 is more reliable than the lighter PC_p3
    run: means
    better: pc_p2_std
    than: [pc_p3_std]
    where: {family: bai_ng, N: [10, 20, 40, 60, 100], T: [10, 20, 40, 50, 60, 100]}
  - says: Where the noise is correlated across series, BIC3 does better than PC_p1 and IC_p1
    run: means
    better: bic3_std
    than: [pc_p1_std, ic_p1_std]
    where: {model: [bai_ng_2002_cross, bai_ng_2002_serial_cross]}
