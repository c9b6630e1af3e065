# @package _global_
# Every criterion for the number of shocks. These designs and this seed were fixed before `auto` was
# designed, and it was not tuned on them.
question: shocks
model:
  - shocks/arma
  - shocks/autoregressive
  - shocks/lagged
  - shocks/none
  - shocks/onatski
  - shocks/var
estimators: [criteria]
demean: true
replications: 100
seed: 13
report: leaderboard
timings: true
