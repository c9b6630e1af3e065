# @package _global_
# The designs on which `make calibration` measures the coverage of `noise_interval`.
model: [model1, model2, model4, model5]
innovation: [gaussian, gamma, student5]
cells: [[100, 100], [100, 300], [300, 100]]
estimators: [adaptive]
demean: true
