# The Model 1 that the appendix matches: 8 (N/2 - 4 times) and 1 (N/2 times) in the bulk, while the
# estimators are told that each has half.
defaults: [model1, _self_]
bulk: [8, 1]
spikes_displace: first
given_weights: [0.5, 0.5]
