# @package _global_
# Every criterion for the number of breaks in the loadings. The designs are our own.
question: breaks
model:
  - breaks/added
  - breaks/redrawn
  - breaks/shifted
  - breaks/stable
  - breaks/volatile
estimators:
  - criteria
  - {use: chen_dolado_gonzalo, name: chen_dolado_gonzalo_wald, test: wald}
demean: true
standardize: true
replications: 100
seed: 17
report: leaderboard
