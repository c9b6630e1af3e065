# @package _global_
# Designs set aside for judging `auto`: the benchmark's families with other sizes, parameters,
# numbers of factors and mixtures. Tuning an estimator on them would spoil them.
model:
  - holdout/no_factors
  - holdout/strong
  - holdout/weak
  - holdout/dominant
  - holdout/serial
  - holdout/cross
  - holdout/serial_cross
  - holdout/heavy_tails
  - holdout/uneven
  - holdout/volatile
  - holdout/units
  - holdout/persistent
  - holdout/narrow
  - holdout/short
  - holdout/macro
  - holdout/paper
innovation: gaussian
estimators: [criteria]
demean: true
standardize: both
replications: 200
seed: 7
report: leaderboard
timings: true
