# After the R package latentFactoR.
kind: recipe
recipe: latentfactor
variants:
  two: {factors: 2, cells: [[12, 1000], [8, 250]]}
  four: {factors: 4, cells: [[24, 1000], [16, 250]]}
