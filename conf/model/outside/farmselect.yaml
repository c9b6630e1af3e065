# After the R package FarmSelect.
kind: recipe
recipe: farmselect
cells: [[200, 50], [50, 100]]
variants:
  three: {factors: 3}
  six: {factors: 6}
