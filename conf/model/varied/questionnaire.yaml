# Items with a few answers, and minor facets beneath the scales.
kind: recipe
recipe: questionnaire
variants:
  one: {factors: 1, cells: [[8, 500], [25, 1000]]}
  two: {factors: 2, cells: [[12, 300], [40, 1500]]}
  three: {factors: 3, cells: [[12, 800], [30, 400]]}
  five: {factors: 5, cells: [[25, 2000], [150, 600]]}
  six: {factors: 6, cells: [[20, 500], [60, 1500]]}
  ten: {factors: 10, cells: [[50, 1500]]}
