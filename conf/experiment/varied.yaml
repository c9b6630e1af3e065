# @package _global_
# Designs whose parameters are drawn at random. `auto` was fitted to other draws of them.
model:
  - varied/spikes
  - varied/faint
  - varied/tiny
  - varied/mixed_noise
  - varied/overdifferenced
  - varied/banded_noise
  - varied/neighbours
  - varied/long_memory
  - varied/odd_rows
  - varied/local
  - varied/sectors
  - varied/stacked
  - varied/populations
  - varied/scales
  - varied/questionnaire
  - varied/curves
  - varied/wavering_curves
  - varied/spectra
innovation: gaussian
estimators: [criteria]
demean: true
standardize: both
replications: 20
seed: 9
report: leaderboard
weigh: families
