# The Model 2 that the appendix matches.
defaults: [model1_tabulated, _self_]
rotate: true
