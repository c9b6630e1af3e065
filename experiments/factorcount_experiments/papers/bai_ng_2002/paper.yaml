title: Bai and Ng (2002)
citation: >-
  J. Bai and S. Ng, Determining the number of factors in approximate factor models, Econometrica 70
  (2002), Tables I-VIII.
runs:
  means:
    experiment: bai_ng
    model: [bai_ng, bai_ng_2002]
    extra_estimators: [bic3]
    standardize: both
    replications: 250
# The plain names are those of the demeaned panel, and NAME_std those of the standardised one.
readings:
  - set: {estimator: "{estimator}_std"}
  - inferred: the series are demeaned, and not standardised
    set: {estimator: "{printed[estimator]}"}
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
