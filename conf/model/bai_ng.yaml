# Bai and Ng (2002), Tables I-III: all N(0, 1), with as much noise variance as there are factors.
kind: factor
variants:
  r1: {loading_variances: [1], noise_variance: 1}
  r3: {loading_variances: [1, 1, 1], noise_variance: 3}
  r5: {loading_variances: [1, 1, 1, 1, 1], noise_variance: 5}
