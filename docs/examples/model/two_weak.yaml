# One strong factor and two weak ones, in serially correlated noise.
kind: general
strong: [1.0]
weak: [2, 1]
signal: 3
ar: 0.4
cells: [[40, 80], [80, 40]]
