# Onatski's (2009) responses and noise, with the noise up to three times the common variance.
kind: dynamic
ar: -0.8
ar_max: 0.8
neighbour_correlation: 0.2
cells: [[80, 80], [150, 160]]
variants:
  ma_three: {response: ma_roots, strong: [0.4, 0.4, 0.4]}
  ma_noisy: {response: ma_roots, strong: [0.17, 0.17]}
  ar_uneven: {response: ar, strong: [0.7, 0.35]}
  ar_noisy: {response: ar, strong: [0.17, 0.17]}
