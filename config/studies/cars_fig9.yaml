extends: bases/cars_tuning.yaml
title: The level v of the sparse density
variables: {figure: 9, weak_as_advised: {signal: weak, v: 0.1}}
grid:
  - {reading: drawn, signal: strong, k: &k [50, 100], mean_shared: 0, v: &levels [0.1, 0.15, 0.2, 0.25, 0.3]}
  - {reading: drawn, signal: weak, k: *k, mean_shared: 0, mean_x: "${weak}", v: *levels}
  - {reading: printed, signal: strong, k: *k, sd_y: 2, v: [0.1, 0.3]}
  - {reading: printed, signal: weak, k: *k, sd_y: 2, mean_x: "${weak}", v: [0.1, 0.3]}
  - {reading: all_differ, signal: weak, k: *k, sd_y: 2, mean_shared: 0, mean_x: "${weak}", v: 0.1}
  - {reading: root30, signal: weak, k: *k, sd_y: 2, mean_x: 4, v: 0.1}
  - {reading: root50, signal: weak, k: *k, mean_scale: 50, mean_x: 4, v: 0.1}
methods:
  cars: {options: {density: sparse, v: $v}}
  cars_package: {options: {density: sparse}, only: {v: 0.1}}  # it has no v
  cars_oracle:
measures:
  kept: {use: fitted, options: {name: nonzero}, methods: [cars, cars_oracle]}
figures:
  - name: fig9
    caption: >-
      The effect of the level v, when every non-zero mean differs and the variances are 1. In the
      weak settings the first mean is 4/√50. The oracle's count is that of the non-zero means.
    where: {reading: drawn}
    methods: [cars, cars_oracle]
    x: v
    labels: {v: Level v, kept: Kept as non-zero}
    rows: [{each: [k, signal]}]
    columns: [{y: fdr}, {y: power}, {y: kept}]
claims:
  - item: Fig. 9
    text: More features are kept as v grows
    metric: kept
    methods: cars
    where: {reading: drawn}
    increasing: v
  - &no_effect
    item: Fig. 9
    text: In general v does not affect the power
    metric: power
    methods: cars
    where: {reading: drawn}
    change: {v: [0.1, 0.3]}
    average: true
    at_least: 0
    at_most: 0
    roughly: true
    readings: {reading: printed}
  - {<<: *no_effect, text: In general v does not affect the FDR, metric: fdr}
  - item: Fig. 9
    text: The recommended v = 0.1 controls the FDR
    kind: expectation
    metric: fdr
    methods: [cars, cars_oracle]
    where: {reading: drawn, v: 0.1}
    at_most: alpha
    chose_reading: true
