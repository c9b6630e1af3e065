# VAR factors with fewer shocks than factors, as in Amengual and Watson (2007), in awkward noise.
kind: dynamic
response: var
cells: [[65, 140], [130, 100]]
variants:
  six_two: {factors: 6, strong: [1.2, 0.9], ar: 0.3, neighbour_correlation: 0.2}
  three_one: {factors: 3, strong: [0.7], ar_max: 0.5, period_spread: 3}
  four_three: {factors: 4, strong: [1, 0.6, 0.4], block_size: 3, block_correlation: 0.35, unit_spread: 50}
