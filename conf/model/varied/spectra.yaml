# Spectra of mixtures.
kind: recipe
recipe: spectra
cells: [[100, 200], [300, 40]]
variants:
  one: {factors: 1}
  two: {factors: 2}
  three: {factors: 3}
  five: {factors: 5}
