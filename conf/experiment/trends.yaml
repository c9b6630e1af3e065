# @package _global_
# Every criterion for the number of trends. These designs and this seed were fixed before `auto` was
# designed, and it was not tuned on them.
question: trends
model:
  - trends/drifting
  - trends/integrated
  - trends/mixed
  - trends/none
  - trends/walks
estimators:
  - criteria
  # Allowing for drifts costs these tests power where there are none.
  - {use: mq_c, name: mq_c_no_trend, trend: false}
  - {use: mq_f, name: mq_f_no_trend, trend: false}
demean: true
replications: 100
seed: 13
report: leaderboard
timings: true
