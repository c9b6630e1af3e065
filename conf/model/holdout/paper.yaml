# Wang and Jiang's Models 3 to 5, at sizes that the benchmark does not use.
kind: factor
loading_variances: [5, 4, 4, 3]
noise_variance: 3
cells: [[12, 60], [40, 100], [120, 24]]
variants:
  model3: {}
  model4: {bulk: [2, 1], weights: [0.5, 0.5]}
  model5: {bulk: [2, 1], weights: [0.5, 0.5], rotate: true}
