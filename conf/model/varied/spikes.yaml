# Dense factors of very unequal strengths, in white noise.
kind: recipe
recipe: spikes
cells: [[30, 200], [100, 200], [100, 60], [300, 100]]
variants:
  none: {factors: 0}
  one: {factors: 1}
  two: {factors: 2}
  four: {factors: 4}
  seven: {factors: 7}
