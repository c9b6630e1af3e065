title: Moon and Weidner (2015)
citation: >-
  H. R. Moon and M. Weidner, Linear regression for panel with unknown number of factors as
  interactive fixed effects, Econometrica 83 (2015), Table IV.
runs:
  slope:
    model: study.py:design
    estimators: [{use: study.py:least_squares, over: {R: [0, 1, 2, 3, 4, 5]}}]
    N: 100
    T: [10, 30, 100]
    replications: 200
rows: [R]
columns: [N, T]
