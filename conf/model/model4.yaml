# Model 4: half of the series have twice the noise variance.
defaults: [model3, _self_]
bulk: [2, 1]
weights: [0.5, 0.5]
