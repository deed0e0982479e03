extends: bases/cars_three_settings.yaml
title: Estimated variances, t errors and very few signals
parameters: {variances: unequal}
variables:
  figure: 3
  caption: >-
    FDR and power with estimated, unequal variances. CARS uses the sparse density, by the formulas
    of the paper's text and by those of the authors' package. Power is undefined at k = 0.
  density: sparse
  rows:
    - {title: Setting 1, where: {setting: 1}, x: k, x_label: Differences k (2k non-zero)}
    - {title: Setting 2, where: {setting: 2}, x: k, x_label: Differences k₂ (2000 non-zero)}
    - {title: "Setting 3, t errors", where: {setting: 3}, x: mean_x, x_label: Mean μ₀}
    - title: Very sparse
      where: {setting: 4}
      x: k
      categorical: true
      x_label: Differences k (2k non-zero)
grid:
  - {setting: 1, sd_y: 2, k: [100, 200, 400, 600, 800, 1000]}
  - {setting: 2, sd_y: 2, k: [100, 200, 400, 600, 800, 1000], nonzero: 2000}
  - {setting: 3, noise: t, k: 750, mean_x: [3.5, 3.8, 4.1, 4.4, 4.7, 5], mean_shared: 3}
  - {setting: 4, sd_y: 2, k: [0, 1, 5, 10, 20, 50, 100, 200]}
seconds_per_replicate: 0.016
claims:
  - item: Fig. 3, rows 1 and 2
    text: As in Figure 2, all methods control the FDR approximately
    metric: fdr
    methods: ${in_the_paper}
    where: {setting: [1, 2]}
    at_most: alpha
    roughly: true
    readings: ${readings}
  - item: Fig. 3, row 3
    text: They do so with t errors too
    metric: fdr
    methods: ${in_the_paper}
    where: {setting: 3}
    at_most: alpha
    roughly: true
    readings: ${readings}
  - item: Fig. 3, row 4
    text: Sparse CARS is conservative with very few signals
    metric: fdr
    methods: cars
    where: {setting: 4}
    at_most: alpha
    readings: ${readings}
  - item: Fig. 3, row 4
    text: The other methods control the FDR approximately with very few signals
    kind: expectation
    metric: fdr
    methods: [cars_oracle, bh, adaptive_z, uncorrelated_screening]
    where: {setting: 4}
    at_most: alpha
    roughly: true
    readings: ${readings}
  - item: CARS Fig. 3
    text: With 1 to 50 differences, mirror has less power than sparse CARS
    kind: expectation
    paper: mirror
    metric: power
    where: {setting: 4, k: [1, 5, 10, 20, 50]}
    order: [cars, mirror]
