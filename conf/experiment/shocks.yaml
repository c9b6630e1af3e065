# @package _global_
# Every criterion for the number of shocks. `auto` was developed on conf/model/shocks and on random
# designs. It was not tuned on these, but it was on other designs with delays.
question: shocks
model:
  - shocks_holdout/arma
  - shocks_holdout/autoregressive
  - shocks_holdout/delayed
  - shocks_holdout/lagged
  - shocks_holdout/none
  - shocks_holdout/onatski
  - shocks_holdout/var
estimators: [criteria]
demean: true
replications: 100
seed: 131
report: leaderboard
timings: true
