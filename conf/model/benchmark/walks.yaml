# In three series of ten the noise is a random walk.
kind: general
walk_share: 0.3
cells: [[50, 160], [120, 100]]
variants:
  none: {}
  modest: {strong: [0.3, 0.2, 0.1]}
  strong: {strong: [1, 1, 1], factor_ar: 0.5}
