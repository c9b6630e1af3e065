# Groups of series, each with factors of its own.
kind: recipe
recipe: stacked
cells: [[60, 150], [120, 70], [150, 250]]
variants:
  four: {factors: 4}
  seven: {factors: 7}
  eleven: {factors: 11}
