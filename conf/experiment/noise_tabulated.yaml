# @package _global_
# The same, with the Models 1-2 that the paper's appendix matches.
defaults: [noise, _self_]
model: [model1_tabulated, model2_tabulated]
estimators: [
  corrected, mle, passemier, kritchman_nadler, kritchman_nadler_tabulated, ulfarsson_solo, median,
  adaptive,
]
