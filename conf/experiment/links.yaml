# @package _global_
# Noise that a bounded number of series share, against the criteria that were made for it.
# Bands and blocks served to develop `auto`. Its count was not tuned on the other three, though one
# rule for its range was added with the networks in view.
model: [links/bands, links/blocks, links/uneven_groups, links/map, links/network]
innovation: gaussian
estimators: [auto, er, gr, ed, ic_p2, bic3]
demean: true
standardize: both
replications: 40
seed: 8
report: leaderboard
