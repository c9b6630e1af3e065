# Breitung and Eickmeier (2011). One factor, whose N(1, 1) loadings all rise after T/2.
kind: breaks
factors: 1
loading_mean: 1
scale_spread: 0.5
cells: [[50, 100], [100, 200]]
variants:
  shift0: {}
  shift0.1: {shift: [0.1]}
  shift0.2: {shift: [0.2]}
  shift0.3: {shift: [0.3]}
  shift0.5: {shift: [0.5]}
  shift0.7: {shift: [0.7]}
  shift1: {shift: [1]}
  dynamic_ar0.2: {roots: [0.5], rho: 0.2}
  dynamic_ar0.5: {roots: [0.5], rho: 0.5}
  dynamic_ar0.9: {roots: [0.5], rho: 0.9}
  dynamic_ar-0.2: {roots: [0.5], rho: -0.2}
  dynamic_ar-0.5: {roots: [0.5], rho: -0.5}
  # Inferred from Tables 1 and 5: the factor is AR(0.8).
  shift0_tabulated: {roots: [0.8]}
  shift0.3_tabulated: {roots: [0.8], shift: [0.3]}
  shift0.5_tabulated: {roots: [0.8], shift: [0.5]}
  shift0.7_tabulated: {roots: [0.8], shift: [0.7]}
  shift1_tabulated: {roots: [0.8], shift: [1]}
  dynamic_ar0.2_tabulated: {roots: [0.8], rho: 0.2}
  dynamic_ar0.5_tabulated: {roots: [0.8], rho: 0.5}
  dynamic_ar0.9_tabulated: {roots: [0.8], rho: 0.9}
  dynamic_ar-0.2_tabulated: {roots: [0.8], rho: -0.2}
  dynamic_ar-0.5_tabulated: {roots: [0.8], rho: -0.5}
