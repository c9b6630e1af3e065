# A factor of all series, and one for each sector.
kind: recipe
recipe: sectors
cells: [[40, 200], [120, 150]]
variants:
  two: {factors: 2}
  four: {factors: 4}
  six: {factors: 6}
