# Chen, Dolado and Gonzalo (2014). The loadings, innovations and noise are N(0, 1).
kind: breaks
factors: 3
roots: [0.8, 0.5, 0.2]
cells: [[100, 50], [100, 100], [100, 200]]
variants:
  stable3: {}
  stable2: &two {factors: 2, roots: [0.8, 0.2]}
  shift2: {<<: *two, shift: [0.2, 0.4]}
  shift1: {<<: *two, shift: [0.1, 0]}
  redraw: {<<: *two, scales: [1, 0.9], redraw: [0.8, 0]}
  # Inferred from Table 6; and as the note of Table 4 has it.
  shift1_tabulated: {<<: *two, shift: [0.2, 0]}
  redraw_tabulated: {<<: *two, redraw: [0, 1]}
  noise_ar0.2_beta0_J0: {rho: 0.2, beta: 0, neighbours: 0}
  noise_ar0.5_beta0_J0: {rho: 0.5, beta: 0, neighbours: 0}
  noise_ar0.7_beta0_J0: {rho: 0.7, beta: 0, neighbours: 0}
  noise_ar0_beta0.2_J5: {rho: 0, beta: 0.2, neighbours: 5}
  noise_ar0_beta0.2_J10: {rho: 0, beta: 0.2, neighbours: 10}
  noise_ar0_beta0.5_J10: {rho: 0, beta: 0.5, neighbours: 10}
  noise_ar0.2_beta0.2_J5: {rho: 0.2, beta: 0.2, neighbours: 5}
  noise_ar0.2_beta0.5_J10: {rho: 0.2, beta: 0.5, neighbours: 10}
  noise_ar0.5_beta0.2_J5: {rho: 0.5, beta: 0.2, neighbours: 5}
  noise_ar0.5_beta0.5_J10: {rho: 0.5, beta: 0.5, neighbours: 10}
