# @package _global_
# Tables I-III of Bai and Ng (2002). Their text standardises the series, but their tables match
# demeaning alone.
model: bai_ng
innovation: gaussian
cells: [
  [100, 40], [100, 60], [200, 60], [500, 60], [1000, 60], [2000, 60],
  [100, 100], [200, 100], [500, 100], [1000, 100], [2000, 100],
  [40, 100], [60, 100], [60, 200], [60, 500], [60, 1000], [60, 2000],
  [4000, 60], [4000, 100], [8000, 60], [8000, 100], [60, 4000], [100, 4000], [60, 8000], [100, 8000],
  [10, 50], [10, 100], [20, 100], [100, 10], [100, 20],
]
estimators: [pc_p1, pc_p2, pc_p3, ic_p1, ic_p2, ic_p3]
max_factors: 8
demean: true
