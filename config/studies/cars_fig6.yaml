extends: bases/cars_three_settings.yaml
title: Equal, estimated variances
parameters: {variances: equal}
variables:
  figure: 6
  caption: >-
    FDR and power with a pooled variance estimate. CARS uses the regular density. The authors'
    package cannot pool, and estimates a variance for each group.
grid:
  - {setting: 1, k: [100, 200, 400, 600, 800, 1000]}
  - {setting: 2, k: [200, 400, 800, 1200, 1600, 2000], nonzero: 2000}
  - {setting: 3, k: 750, mean_x: [3.5, 3.8, 4.1, 4.4, 4.7, 5], mean_shared: 3}
seconds_per_replicate: 0.012
claims:
  - item: Fig. 6
    text: As in Figure 2, all methods control the FDR approximately
    kind: expectation
    metric: fdr
    methods: ${in_the_paper}
    at_most: alpha
    roughly: true
    readings: ${readings}
