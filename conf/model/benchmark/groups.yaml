# Group factors of graded size, which count as noise, beneath factors that move every series.
kind: general
group_sizes: [8, 7, 6, 5, 5, 4, 4, 3, 3, 3, 2, 2, 2, 2]
factor_ar: 0.3
cells: [[80, 120], [150, 200]]
variants:
  none: {}
  modest: {strong: [0.3, 0.25, 0.2]}
  strong: {strong: [1, 0.5]}
