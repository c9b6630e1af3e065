title: Breitung and Eickmeier (2011)
citation: >-
  J. Breitung and S. Eickmeier, Testing for structural breaks in dynamic factor models, Journal of
  Econometrics 163 (2011), Tables 1-5.
runs:
  counts:
    <<: &counts
      estimators: [ic_p1]
      N: [50, 100, 200, 300]
      T: [50, 100, 200, 300]
      replications: 250
    model:
      - breitung_eickmeier_2011_shift0
      - breitung_eickmeier_2011_shift0.3
      - breitung_eickmeier_2011_shift0.5
      - breitung_eickmeier_2011_shift0.7
      - breitung_eickmeier_2011_shift1
  counts_tabulated:
    <<: *counts
    demean: true
    model:
      - breitung_eickmeier_2011_shift0_tabulated
      - breitung_eickmeier_2011_shift0.3_tabulated
      - breitung_eickmeier_2011_shift0.5_tabulated
      - breitung_eickmeier_2011_shift0.7_tabulated
      - breitung_eickmeier_2011_shift1_tabulated
  size:
    <<: &tests {question: breaks, T: [50, 100, 150, 200], replications: 500}
    model: breitung_eickmeier_2011_shift0
    N: [20, 50, 100, 150, 200]
    estimators: [be_lr, be_lm, be_wald, be_sup_lm]
  power:
    <<: *tests
    model:
      - breitung_eickmeier_2011_shift0.1
      - breitung_eickmeier_2011_shift0.2
      - breitung_eickmeier_2011_shift0.3
      - breitung_eickmeier_2011_shift0.5
    N: 50
    estimators: [be_lr, be_lm, be_wald]
  dynamic:
    question: breaks
    model:
      - breitung_eickmeier_2011_dynamic_ar0.2
      - breitung_eickmeier_2011_dynamic_ar0.5
      - breitung_eickmeier_2011_dynamic_ar0.9
      - breitung_eickmeier_2011_dynamic_ar-0.2
      - breitung_eickmeier_2011_dynamic_ar-0.5
      - breitung_eickmeier_2011_dynamic_ar0.2_tabulated
      - breitung_eickmeier_2011_dynamic_ar0.5_tabulated
      - breitung_eickmeier_2011_dynamic_ar0.9_tabulated
      - breitung_eickmeier_2011_dynamic_ar-0.2_tabulated
      - breitung_eickmeier_2011_dynamic_ar-0.5_tabulated
    N: 100
    T: [100, 500, 1000]
    estimators:
      - be_lm
      - be_lm_gls
      - {use: be_hac, name: be_hac4, K: 4}
      - {use: be_hac, name: be_hac12, K: 12}
      - {use: be_hac, name: be_hac0_4, K: 4, restricted: true}
      - {use: be_hac, name: be_hac0_12, K: 12, restricted: true}
    replications: 150
readings:
  - inferred: the factor is AR(0.8), and the series are demeaned
    where: {table: 1}
    set: {model: "{model}_tabulated"}
  - inferred: the factor is AR(0.8), as in the working paper of 2009
    where: {table: 5}
    set: {model: "{model}_tabulated"}
# A test's bias here is the gap between its share of rejections and 5%, where nothing breaks.
claims:
  - says: The LM test keeps its level better than the LR and Wald tests
    run: size
    better: be_lm
    than: [be_lr, be_wald]
    metric: share_rejected.bias
  - says: In autocorrelated noise, the LM test on filtered series keeps its level better than the plain one
    run: dynamic
    better: be_lm_gls
    than: [be_lm]
    metric: share_rejected.bias
    where: &as_written
      model:
        - breitung_eickmeier_2011_dynamic_ar0.2
        - breitung_eickmeier_2011_dynamic_ar0.5
        - breitung_eickmeier_2011_dynamic_ar0.9
        - breitung_eickmeier_2011_dynamic_ar-0.2
        - breitung_eickmeier_2011_dynamic_ar-0.5
  - says: It also keeps its level better than tests with HAC errors
    run: dynamic
    better: be_lm_gls
    than: [be_hac4, be_hac12, be_hac0_4, be_hac0_12]
    metric: share_rejected.bias
    where: *as_written
  - says: HAC errors from the residuals without a break do better than the usual ones
    run: dynamic
    better: be_hac0_12
    than: [be_hac12]
    metric: share_rejected.bias
    where: *as_written
