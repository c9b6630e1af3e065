# (Gamma(2, 1) - 2) / sqrt 2
kind: gamma
shape: 2
