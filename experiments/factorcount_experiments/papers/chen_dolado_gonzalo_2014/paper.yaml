title: Chen, Dolado and Gonzalo (2014)
citation: >-
  L. Chen, J. J. Dolado and J. Gonzalo, Detecting big structural breaks in large factor models,
  Journal of Econometrics 180 (2014), Tables 1-6 of the accepted manuscript.
runs:
  shifted:
    <<: &grid
      question: breaks
      N: [100, 150, 200, 250, 300]
      T: [100, 150, 200, 250, 300]
      replications: 250
    model: [chen_dolado_gonzalo_2014_stable3, chen_dolado_gonzalo_2014_shift2]
    estimators: &tests
      - {use: cdg_lm, over: &fitted {fitted: [2, 3, 4]}}
      - {use: cdg_lm, name: cdg_lm_9_lags, lags: 9, over: *fitted}
      - {use: cdg_sup_lm, over: *fitted}
      - {use: cdg_sup_lm, name: cdg_sup_lm_9_lags, lags: 9, over: *fitted}
      - {use: cdg_wald, over: *fitted}
      - {use: cdg_wald, name: cdg_wald_9_lags, lags: 9, over: *fitted}
      - {use: cdg_sup_wald, over: *fitted}
      - {use: cdg_sup_wald, name: cdg_sup_wald_9_lags, lags: 9, over: *fitted}
  large:
    question: breaks
    model: chen_dolado_gonzalo_2014_stable3
    cells: [[1000, 1000]]
    estimators: *tests
    replications: 250
  noise:
    question: breaks
    model:
      - chen_dolado_gonzalo_2014_noise_ar0.2_beta0_J0
      - chen_dolado_gonzalo_2014_noise_ar0.5_beta0_J0
      - chen_dolado_gonzalo_2014_noise_ar0.7_beta0_J0
      - chen_dolado_gonzalo_2014_noise_ar0_beta0.2_J5
      - chen_dolado_gonzalo_2014_noise_ar0_beta0.2_J10
      - chen_dolado_gonzalo_2014_noise_ar0_beta0.5_J10
      - chen_dolado_gonzalo_2014_noise_ar0.2_beta0.2_J5
      - chen_dolado_gonzalo_2014_noise_ar0.2_beta0.5_J10
      - chen_dolado_gonzalo_2014_noise_ar0.5_beta0.2_J5
      - chen_dolado_gonzalo_2014_noise_ar0.5_beta0.5_J10
    estimators:
      - {use: cdg_wald, over: *fitted}
      - {use: cdg_wald, name: cdg_wald_9_lags, lags: 9, over: *fitted}
      - {use: cdg_sup_wald, over: *fitted}
      - {use: cdg_sup_wald, name: cdg_sup_wald_9_lags, lags: 9, over: *fitted}
    replications: 250
  redrawn:
    <<: *grid
    model: [chen_dolado_gonzalo_2014_redraw, chen_dolado_gonzalo_2014_redraw_tabulated]
    N: [50, 100, 150, 200]
    T: [50, 100, 150, 200]
    estimators: *tests
    extra_estimators:
      - {use: cdg_lm, name: cdg_lm_second, regressand: 2, over: *fitted}
      - {use: cdg_lm, name: cdg_lm_second_9_lags, regressand: 2, lags: 9, over: *fitted}
      - {use: cdg_sup_lm, name: cdg_sup_lm_second, regressand: 2, over: *fitted}
      - {use: cdg_sup_lm, name: cdg_sup_lm_second_9_lags, regressand: 2, lags: 9, over: *fitted}
      - {use: cdg_wald, name: cdg_wald_second, regressand: 2, over: *fitted}
      - {use: cdg_wald, name: cdg_wald_second_9_lags, regressand: 2, lags: 9, over: *fitted}
      - {use: cdg_sup_wald, name: cdg_sup_wald_second, regressand: 2, over: *fitted}
      - {use: cdg_sup_wald, name: cdg_sup_wald_second_9_lags, regressand: 2, lags: 9, over: *fitted}
  pooled:
    <<: *grid
    model:
      - chen_dolado_gonzalo_2014_stable2
      - chen_dolado_gonzalo_2014_shift1
      - chen_dolado_gonzalo_2014_shift1_tabulated
    estimators:
      - {use: be_pooled, over: &fewer {fitted: [2, 3]}}
      - {use: be_pooled, name: be_pooled_two_sided, two_sided: true, over: *fewer}
      - {use: cdg_wald, over: *fewer}
      - {use: cdg_wald, name: cdg_wald_9_lags, lags: 9, over: *fewer}
readings:
  - inferred: the long-run variance has 9 lags at every T
    where:
      estimator:
        [cdg_lm, cdg_sup_lm, cdg_wald, cdg_sup_wald,
         cdg_lm_second, cdg_sup_lm_second, cdg_wald_second, cdg_sup_wald_second]
    set: {estimator: "{estimator}_9_lags"}
  - inferred: the second factor's loadings are drawn afresh, as the note of Table 4 says
    where: {model: chen_dolado_gonzalo_2014_redraw}
    set: {model: "{model}_tabulated"}
  - inferred: the shift is 0.2, and not 0.1
    where: {model: chen_dolado_gonzalo_2014_shift1}
    set: {model: "{model}_tabulated"}
  - inferred: the pooled test is two-sided
    where: {estimator: be_pooled}
    set: {estimator: be_pooled_two_sided}
columns: [fitted, estimator]
# A hit is a right decision, so under a break the hit rate is the power. All are of the text as written.
claims:
  - says: With one component more than the regimes have, the Wald test has more power than the LM test
    run: redrawn
    better: cdg_wald_fitted=3
    than: [cdg_lm_fitted=3]
    where: {model: chen_dolado_gonzalo_2014_redraw}
  - says: >-
      Where the LM test lacks power, the second component as regressand restores it (on the text's
      design; the tables have another)
    run: redrawn
    better: cdg_lm_second_fitted=3
    than: [cdg_lm_fitted=3]
    where: {model: chen_dolado_gonzalo_2014_redraw}
  - says: >-
      With the inflated count, the Wald test has more power than Breitung and Eickmeier's pooled test
      (at the text's shift; the table seems to have twice that)
    run: pooled
    better: cdg_wald_fitted=3
    than: [be_pooled_fitted=3]
    where: {model: chen_dolado_gonzalo_2014_shift1}
  - says: With the regimes' own count, the pooled test has more
    run: pooled
    better: be_pooled_fitted=2
    than: [cdg_wald_fitted=2]
    where: {model: chen_dolado_gonzalo_2014_shift1}
