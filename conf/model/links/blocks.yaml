# Blocks of ten series, whose noise has the correlation 0.5.
kind: linked
cells: [[200, 200], [500, 500], [1000, 1000]]
variants:
  none: {factors: 0}
  three: {factors: 3}
