# After the R package denoiseR.
kind: recipe
recipe: denoiser
cells: [[30, 100], [200, 100]]
variants:
  two: {factors: 2}
  ten: {factors: 10}
