# Student's t noise: independent entries, or one shock to the scale of each period.
kind: general
weak: [3, 2, 1]
variants:
  student3_edge: &student3
    df: 3
    cells: [[50, 100], [100, 60]]
    signal: 1.5
  student3_faint: {<<: *student3, signal: 2}
  student3_clear: {<<: *student3, signal: 3}
  student3_easy: {<<: *student3, signal: 8}
  student5_edge: &student5
    df: 5
    cells: [[70, 70]]
    signal: 1.5
  student5_faint: {<<: *student5, signal: 2}
  student5_clear: {<<: *student5, signal: 3}
  student5_easy: {<<: *student5, signal: 8}
  multivariate_edge: &multivariate
    df: 5
    common_tails: true
    cells: [[50, 120]]
    signal: 1.5
  multivariate_faint: {<<: *multivariate, signal: 2}
  multivariate_clear: {<<: *multivariate, signal: 3}
  multivariate_easy: {<<: *multivariate, signal: 8}
