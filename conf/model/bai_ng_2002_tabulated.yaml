# What Bai and Ng's (2002) Tables VII and VIII match. It is inferred from those tables.
kind: banded
factors: 5
theta: 5
beta: 0.2
first_band_only: true
variants:
  cross: {}
  serial_cross: {rho: 0.5}
