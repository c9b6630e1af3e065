# What Bai and Ng's (2007) DGP4 matches: three factors, not five. It is inferred from their tables.
kind: primitive_shocks
cells: [[20, 100], [20, 200], [50, 100], [50, 200], [100, 100], [100, 200]]
shocks: 3
roots: [0.2, 0.55, 0.9]
mixing: scaled_projection
