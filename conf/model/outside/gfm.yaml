# After the R package GFM.
kind: recipe
recipe: gfm
cells: [[50, 300], [150, 100]]
variants:
  three: {factors: 3}
  six: {factors: 6}
