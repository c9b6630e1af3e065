# Noise whose AR(1) coefficient differs by series, from -0.5 to 0.98, as in FRED-MD.
kind: general
ar: -0.5
ar_max: 0.98
factor_ar: 0.5
weak: [3, 2, 1]
cells: [[50, 160], [120, 100]]
variants:
  none: {}
  faint: {signal: 1.5}
  clear: {signal: 3}
  easy: {signal: 8}
