# The first factor's loadings all rise by the same amount.
kind: breaks
factors: 3
roots: [0.7, 0.4, 0]
cells: [[60, 240], [120, 400]]
variants:
  large: {shift: [1, 0, 0]}
  mild: {shift: [0.4, 0, 0]}
