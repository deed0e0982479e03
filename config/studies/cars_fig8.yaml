extends: bases/cars_tuning.yaml
title: The screening level τ
variables: {figure: 8, weak_as_advised: {signal: weak, tau: 0.9}}
grid:
  - {reading: drawn, signal: strong, k: &k [500, 1000], mean_shared: 0, tau: &levels [0.6, 0.7, 0.8, 0.9]}
  - {reading: drawn, signal: weak, k: *k, mean_shared: 0, mean_x: "${weak}", tau: *levels}
  - {reading: printed, signal: strong, k: *k, sd_y: 2, tau: [0.6, 0.9]}
  - {reading: printed, signal: weak, k: *k, sd_y: 2, mean_x: "${weak}", tau: [0.6, 0.9]}
  - {reading: all_differ, signal: weak, k: *k, sd_y: 2, mean_shared: 0, mean_x: "${weak}", tau: 0.9}
  - {reading: root30, signal: weak, k: *k, sd_y: 2, mean_x: 4, tau: 0.9}
  - {reading: root50, signal: weak, k: *k, mean_scale: 50, mean_x: 4, tau: 0.9}
methods:
  cars: {options: {density: regular, tau: $tau}}
  cars_package: {options: {density: regular, tau: $tau}}
  cars_oracle:
measures:
  screened: {use: fitted, options: {name: screened}}
figures:
  - name: fig8
    caption: >-
      The effect of the screening level τ, when every non-zero mean differs and the variances are 1.
      In the weak settings the first mean is 4/√50. The oracle's count is that of the true nulls.
    where: {reading: drawn}
    x: tau
    labels: {tau: Screening level τ, screened: Screened as null}
    rows: [{each: [k, signal]}]
    columns: [{y: fdr}, {y: power}, {y: screened}]
claims:
  - item: Fig. 8
    text: Fewer features are screened as null as τ grows
    metric: screened
    methods: cars
    where: {reading: drawn}
    decreasing: tau
  - item: Fig. 8, settings 1 and 3
    text: The recommended τ = 0.9 controls the FDR
    metric: fdr
    methods: [cars, cars_oracle]
    where: {reading: drawn, signal: strong, tau: 0.9}
    at_most: alpha
    readings: {reading: printed, cars: cars_package}
  - item: Fig. 8, settings 2 and 4
    text: The recommended τ = 0.9 controls the FDR with weak signals
    metric: fdr
    methods: [cars, cars_oracle]
    where: {reading: drawn, signal: weak, tau: 0.9}
    at_most: alpha
    readings: ${all_readings}
    chose_reading: true
  - item: Fig. 8, settings 1 and 3
    text: The FDR rises towards the nominal level as τ grows
    metric: fdr
    methods: cars
    where: {reading: drawn, signal: strong}
    increasing: tau
    readings: {reading: printed, cars: cars_package}
