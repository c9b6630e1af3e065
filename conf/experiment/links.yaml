# @package _global_
# Noise that a bounded number of series share, against the criteria that were made for it.
# Bands and blocks served to develop `auto`. Tuning it on the other three would spoil them.
model: [links/bands, links/blocks, links/uneven_groups, links/map, links/network]
innovation: gaussian
estimators: [auto, er, gr, ed, ic_p2, bic3]
demean: true
standardize: both
replications: 40
seed: 8
report: leaderboard
