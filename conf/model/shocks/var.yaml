# VAR factors with fewer shocks than factors, as in Amengual and Watson (2007), in awkward noise.
kind: dynamic
response: var
cells: [[90, 110], [140, 190]]
variants:
  five_three: {factors: 5, strong: [0.7, 0.7, 0.7], neighbour_correlation: 0.3}
  four_one: {factors: 4, strong: [1.5], ar_max: 0.6, df: 5}
  three_two: {factors: 3, strong: [0.8, 0.4], block_size: 4, block_correlation: 0.3, series_spread: 5, unit_spread: 20}
