# @package _global_
# Designs after other people's R packages. docs/auto.md has the scores of `auto` with each left out.
model:
  - outside/cate
  - outside/denoiser
  - outside/factorcpt
  - outside/factorstochvol
  - outside/farmselect
  - outside/farmtest
  - outside/fdapace
  - outside/fmradio
  - outside/fnets
  - outside/gfm
  - outside/grfa
  - outside/hdrfa
  - outside/hdtsa
  - outside/latentfactor
  - outside/pesel
  - outside/rospca
  - outside/sparsepca
innovation: gaussian
estimators: [criteria]
demean: true
standardize: both
replications: 20
seed: 10
report: leaderboard
weigh: families
