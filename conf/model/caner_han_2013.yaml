# Caner and Han (2013), Tables 1-6. The noise has the variance of the common component, 1.25 for each
# factor: theta is that over the mean square of the series' scales, 13/12.
kind: banded
loading_mean: 0.5
neighbours: 5
rescaled: true
scale_spread: 0.5
theta: 1.1538461538
theta_per_factor: true
cells: [[50, 50], [100, 50], [100, 100], [100, 200], [200, 100], [200, 200]]
variants:
  iid_r1: {factors: 1}
  iid_r3: {factors: 3}
  iid_r5: {factors: 5}
  cross_r1: {factors: 1, beta: 0.2}
  cross_r3: {factors: 3, beta: 0.2}
  cross_r5: {factors: 5, beta: 0.2}
  serial_r1: {factors: 1, rho: 0.7}
  serial_r3: {factors: 3, rho: 0.7}
  serial_r5: {factors: 5, rho: 0.7}
  serial_cross_r1: {factors: 1, beta: 0.1, rho: 0.6}
  serial_cross_r3: {factors: 3, beta: 0.1, rho: 0.6}
  serial_cross_r5: {factors: 5, beta: 0.1, rho: 0.6}
  heteroskedastic_r1: {factors: 1, variance: with_factors, scale_spread: 0, theta: 1.25, theta_per_factor: false}
  heteroskedastic_r3: {factors: 3, variance: with_factors, scale_spread: 0, theta: 1.25, theta_per_factor: false}
  heteroskedastic_r5: {factors: 5, variance: with_factors, scale_spread: 0, theta: 1.25, theta_per_factor: false}
  weak_r1: {factors: 1, beta: 0.1, rho: 0.6, theta: 2.3076923077}
  weak_r3: {factors: 3, beta: 0.1, rho: 0.6, theta: 2.3076923077}
  weak_r5: {factors: 5, beta: 0.1, rho: 0.6, theta: 2.3076923077}
