# Changes of a panel whose noise was stationary.
kind: recipe
recipe: overdifferenced
cells: [[30, 150], [60, 300], [120, 100]]
variants:
  one: {factors: 1}
  three: {factors: 3}
