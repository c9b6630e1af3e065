# @package _global_
# The suite behind `make regress`: every estimator, model and innovation, at small sizes that
# between them reach every path of the generators.
model:
  - {use: model1, innovation: [gaussian, gamma], cells: [[15, 40], [71, 16]]}
  - {use: model2, innovation: [gaussian, gamma], cells: [[15, 40], [71, 16]]}
  - {use: model1_tabulated, innovation: [gaussian, gamma], cells: [[15, 40], [71, 16]]}
  - {use: model2_tabulated, innovation: [gaussian, gamma], cells: [[15, 40], [71, 16]]}
  - {use: model3, innovation: [gaussian, gamma], cells: [[15, 40], [71, 16]]}
  - {use: model4, innovation: [gaussian, gamma], cells: [[15, 40], [71, 16]]}
  - {use: model5, innovation: [gaussian, gamma], cells: [[15, 40], [71, 16]]}
  - {use: bai_ng, innovation: [student3, student5], cells: [[24, 24]]}
  - {use: benchmark/blocks, cells: [[60, 40]]}
  - {use: benchmark/cross, cells: [[24, 36]]}
  - {use: benchmark/dominant, cells: [[24, 36]]}
  - {use: benchmark/groups, cells: [[60, 24]]}
  - {use: benchmark/mixed_roots, cells: [[24, 36]]}
  - {use: benchmark/skewed, cells: [[24, 36]]}
  - {use: benchmark/walks, cells: [[24, 36]]}
  - {use: benchmark/heavy_tails, cells: [[24, 36]]}
  - {use: benchmark/macro, cells: [[24, 36]]}
  - {use: benchmark/narrow, cells: [[24, 36]]}
  - {use: benchmark/no_factors, cells: [[24, 36]]}
  - {use: benchmark/persistent, cells: [[24, 36]]}
  - {use: benchmark/serial, cells: [[24, 36]]}
  - {use: benchmark/serial_cross, cells: [[24, 36]]}
  - {use: benchmark/short, cells: [[24, 36]]}
  - {use: benchmark/strong, cells: [[24, 36]]}
  - {use: benchmark/uneven, cells: [[24, 36]]}
  - {use: benchmark/units, cells: [[24, 36]]}
  - {use: benchmark/volatile, cells: [[24, 36]]}
  - {use: benchmark/weak, cells: [[24, 36]]}
  - {use: links/bands, cells: [[48, 30]]}
  - {use: links/blocks, cells: [[48, 30]]}
  - {use: links/map, cells: [[48, 30]]}
  - {use: links/network, cells: [[48, 30]]}
  - {use: links/uneven_groups, cells: [[48, 30]]}
estimators:
  - criteria
  - noise
  - pc_star_p1_tabulated
  - pc_star_p2_tabulated
  - pc_star_p3_tabulated
  - kritchman_nadler_tabulated
  - bic3_tabulated
  - {use: pc_star_p1, name: pc_star_p1_estimated, spikes: estimated}
  - {use: corrected, name: corrected_estimated, spikes: estimated}
demean: true
replications: 12
