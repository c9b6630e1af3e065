# Factors planted in the noise of your own panel: factorcount run model=panel model.file=FILE.
# PanelModel in experiments/factorcount_experiments/designs/real.py lists the keys.
kind: panel
file: null
factors: 3
