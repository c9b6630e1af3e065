# Strong factors, whose spikes grow with N.
kind: general
variants:
  two: {strong: [1.5, 0.8], cells: [[24, 45]]}
  five: {strong: [1, 0.8, 0.6, 0.5, 0.4], cells: [[75, 75]]}
  seven: {strong: [0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6], cells: [[90, 130]]}
  wide: {strong: [0.5, 0.25, 0.12, 0.12], cells: [[700, 45]]}
  serial: {strong: [0.8, 0.6, 0.4, 0.4], ar: 0.4, cells: [[65, 110]]}
  uneven: {strong: [0.7, 0.5], series_spread: 6, df: 6, cells: [[45, 85]]}
