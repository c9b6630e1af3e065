# Alessi, Barigozzi and Capasso (2010). A name ends with theta over the number of factors.
kind: banded
theta_per_factor: true
neighbours: 10
cells: [[200, 200]]
variants:
  dgp1_r1_noise0.5: {factors: 1, theta: 0.5}
  dgp1_r1_noise1: {factors: 1, theta: 1}
  dgp1_r1_noise3: {factors: 1, theta: 3}
  dgp1_r1_noise5: {factors: 1, theta: 5}
  dgp1_r5_noise0.5: {factors: 5, theta: 0.5}
  dgp1_r5_noise1: {factors: 5, theta: 1}
  dgp1_r5_noise3: {factors: 5, theta: 3}
  dgp1_r5_noise5: {factors: 5, theta: 5}
  dgp2_r1_noise0.5: {factors: 1, theta: 0.5, variance: alternating}
  dgp2_r1_noise1: {factors: 1, theta: 1, variance: alternating}
  dgp2_r1_noise3: {factors: 1, theta: 3, variance: alternating}
  dgp2_r1_noise5: {factors: 1, theta: 5, variance: alternating}
  dgp2_r5_noise0.5: {factors: 5, theta: 0.5, variance: alternating}
  dgp2_r5_noise1: {factors: 5, theta: 1, variance: alternating}
  dgp2_r5_noise3: {factors: 5, theta: 3, variance: alternating}
  dgp2_r5_noise5: {factors: 5, theta: 5, variance: alternating}
  dgp3_r1_noise0.5: {factors: 1, theta: 0.5, beta: 0.2}
  dgp3_r1_noise1: {factors: 1, theta: 1, beta: 0.2}
  dgp3_r1_noise3: {factors: 1, theta: 3, beta: 0.2}
  dgp3_r1_noise5: {factors: 1, theta: 5, beta: 0.2}
  dgp3_r5_noise0.5: {factors: 5, theta: 0.5, beta: 0.2}
  dgp3_r5_noise1: {factors: 5, theta: 1, beta: 0.2}
  dgp3_r5_noise3: {factors: 5, theta: 3, beta: 0.2}
  dgp3_r5_noise5: {factors: 5, theta: 5, beta: 0.2}
  dgp4_r1_noise0.5: {factors: 1, theta: 0.5, rho: 0.5}
  dgp4_r1_noise1: {factors: 1, theta: 1, rho: 0.5}
  dgp4_r1_noise3: {factors: 1, theta: 3, rho: 0.5}
  dgp4_r1_noise5: {factors: 1, theta: 5, rho: 0.5}
  dgp4_r5_noise0.5: {factors: 5, theta: 0.5, rho: 0.5}
  dgp4_r5_noise1: {factors: 5, theta: 1, rho: 0.5}
  dgp4_r5_noise3: {factors: 5, theta: 3, rho: 0.5}
  dgp4_r5_noise5: {factors: 5, theta: 5, rho: 0.5}
