# Model 5: Model 4's noise with uniformly random eigenvectors.
defaults: [model4, _self_]
rotate: true
