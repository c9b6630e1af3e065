# Model 3: four strong factors in white noise.
kind: factor
loading_variances: [5, 4, 4, 3]
noise_variance: 3
family: paper
cells: [[10, 50], [10, 100], [20, 100], [100, 20], [100, 40]]
