# Onatski's (2009) responses and noise, with the noise one to four times the common variance.
kind: dynamic
ar: -0.8
ar_max: 0.8
neighbour_correlation: 0.2
cells: [[70, 70], [100, 120]]
variants:
  ma_even: {response: ma_roots, strong: [0.5, 0.5]}
  ma_noisy: {response: ma_roots, strong: [0.125, 0.125]}
  ar_even: {response: ar, strong: [0.5, 0.5]}
  ar_noisy: {response: ar, strong: [0.125, 0.125]}
