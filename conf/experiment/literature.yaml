# @package _global_
# Every criterion on the static designs that others have published, at some of their own sizes.
# Each paper is a family, and counts alike.
model:
  - {use: bai_ng, family: bai_ng_2002, cells: &bai_ng [[100, 40], [60, 200], [200, 100], [500, 60]]}
  - {use: bai_ng_2002, cells: *bai_ng}
  - alessi_2010
  - {use: caner_han_2013, cells: [[50, 50], [100, 100], [200, 100]]}
  - ahn_horenstein_2013
  - {use: model3, family: wang_jiang, cells: &wang_jiang [[100, 20], [20, 100], [100, 60], [500, 60]]}
  - {use: model4, family: wang_jiang, cells: *wang_jiang}
  - {use: model5, family: wang_jiang, cells: *wang_jiang}
innovation: gaussian
estimators: [criteria]
demean: true
standardize: both
replications: 50
report: leaderboard
weigh: families
