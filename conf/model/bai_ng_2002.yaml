# Bai and Ng (2002), Tables IV-VIII. The model bai_ng has I-III. The paper does not state the band's
# edges or a burn-in: ours is cut at the edges, and starts from its stationary law.
kind: banded
factors: 5
theta: 5
variants:
  heteroskedastic: {variance: alternating}
  noisy: {theta: 10}
  serial: {rho: 0.5}
  cross: {beta: 0.2}
  serial_cross: {rho: 0.5, beta: 0.2}
