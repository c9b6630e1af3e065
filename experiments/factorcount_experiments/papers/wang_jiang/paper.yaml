title: Wang and Jiang
citation: >-
  R. Wang and D. Jiang, Determining the number of factors in a large-dimensional generalised factor
  model, arXiv 2203.14236.
default: true
page: factorcount_experiments.papers.wang_jiang.page
runs:
  noise: {experiment: noise}
  noise_tabulated: {experiment: noise_tabulated}
  factors: {experiment: factors}
readings:
  - inferred: Models 1 and 2 have a bulk of 8 and 1, and not of 2 and 1
    where: {model: [model1, model2]}
    set: {model: "{model}_tabulated"}
  - inferred: Kritchman and Nadler's iteration sums the last spike alone, and stops early
    where: {estimator: kritchman_nadler}
    set: {estimator: kritchman_nadler_tabulated}
  - inferred: PC* sums over the true four spikes, for every candidate count
    where: {estimator: [pc_star_p1, pc_star_p2, pc_star_p3]}
    set: {estimator: "{estimator}_tabulated"}
claims:
  - says: With the corrected variance, PC*_p1 finds the true count more often than PC_p1
    run: factors
    better: pc_star_p1
    than: [pc_p1]
    metric: hit_rate
  - says: With 10 or 20 series, PC*_p1 beats all three of Bai and Ng's PC criteria
    run: factors
    better: pc_star_p1
    than: [pc_p1, pc_p2, pc_p3]
    metric: hit_rate
    where: {N: [10, 20]}
  - says: The correction also helps with the lightest penalty, that of PC_p3
    run: factors
    better: pc_star_p3
    than: [pc_p3]
    metric: hit_rate
  - says: Given the spikes and the bulk, the corrected noise variance errs less than five rivals
    run: noise
    better: corrected
    than: [mle, passemier, kritchman_nadler, ulfarsson_solo, median]
    metric: mae
