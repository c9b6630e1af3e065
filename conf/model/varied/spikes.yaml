# Dense factors of very unequal strengths, in white noise.
kind: recipe
recipe: spikes
cells: [[12, 80], [30, 200], [100, 200], [100, 60], [300, 100]]
variants:
  none: {factors: 0}
  one: {factors: 1}
  two: {factors: 2}
  four: {factors: 4}
  seven: {factors: 7, cells: [[30, 200], [100, 200], [300, 100]]}
  twelve: {factors: 12, cells: [[60, 300], [150, 100]]}
  twenty: {factors: 20, cells: [[150, 200]]}
