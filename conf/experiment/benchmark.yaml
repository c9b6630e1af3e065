# @package _global_
# Every criterion on every family. A weak factor's `signal` is its spike over the detection edge
# of the noise at hand: see GeneralModel in experiments/factorcount_experiments/designs/general.py.
model:
  - benchmark/no_factors
  - benchmark/strong
  - benchmark/weak
  - benchmark/dominant
  - benchmark/serial
  - benchmark/cross
  - benchmark/serial_cross
  - benchmark/heavy_tails
  - benchmark/uneven
  - benchmark/volatile
  - benchmark/units
  - benchmark/persistent
  - benchmark/narrow
  - benchmark/short
  - benchmark/macro
  - benchmark/mixed_roots
  - benchmark/walks
  - benchmark/skewed
  - benchmark/groups
  - benchmark/blocks
  - model3
  - model4
  - model5
innovation: gaussian
estimators: [criteria]
demean: true
standardize: both
replications: 100
seed: 6
report: leaderboard
timings: true
