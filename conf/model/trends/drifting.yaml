# A drifting walk, walks with persistent steps and stationary factors, as in Barigozzi and Trapani.
kind: trends
ar: 0.5
neighbour_correlation: 0.4
step_ar: 0.6
drift: 1
factor_ar: 0.4
cells: [[70, 110], [140, 190]]
variants:
  one_one: {trends: [0.7], strong: [0.7]}
  two_two: {trends: [0.5, 0.5], strong: [0.5, 0.5]}
  three: {trends: [0.6, 0.6, 0.6]}
