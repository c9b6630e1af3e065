# Student's t noise: independent entries, or one shock to the scale of each period.
kind: general
variants:
  student_edge: &student
    weak: [4, 2, 1.5, 1]
    df: 3.5
    cells: [[65, 85]]
    signal: 1.6
  student_faint: {<<: *student, signal: 2.2}
  student_easy: {<<: *student, signal: 7}
  multivariate_edge: &multivariate
    weak: [2, 1]
    df: 7
    common_tails: true
    cells: [[80, 70]]
    signal: 1.8
  multivariate_faint: {<<: *multivariate, signal: 2.8}
  multivariate_easy: {<<: *multivariate, signal: 12}
