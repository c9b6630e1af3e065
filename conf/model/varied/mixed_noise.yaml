# Factors in noise with several faults at once.
kind: recipe
recipe: mixed_noise
cells: [[25, 150], [60, 60], [120, 250], [200, 40]]
variants:
  none: {factors: 0}
  one: {factors: 1}
  three: {factors: 3}
  six: {factors: 6}
  twelve: {factors: 12, cells: [[60, 150], [150, 100]]}
  twenty: {factors: 20, cells: [[150, 200]]}
