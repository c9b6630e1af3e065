# @package _global_
# Wang and Jiang's Section 4.
model: [model3, model4, model5]
innovation: [gaussian, gamma]
cells: [
  [100, 40], [100, 60], [200, 60], [500, 60], [1000, 60], [2000, 60], [100, 100],
  [40, 100], [60, 100], [60, 200], [10, 50], [10, 100], [20, 100], [100, 20],
]
estimators: [
  pc_p1, pc_p2, pc_p3, pc_star_p1, pc_star_p2, pc_star_p3,
  pc_star_p1_tabulated, pc_star_p2_tabulated, pc_star_p3_tabulated,
]
