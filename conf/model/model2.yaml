# Model 1 with uniformly random eigenvectors.
defaults: [model1, _self_]
rotate: true
