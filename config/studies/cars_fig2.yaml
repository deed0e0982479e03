extends: bases/cars_three_settings.yaml
title: Known variances
parameters: {sd_y: 2, variances: known}
variables:
  figure: 2
  caption: >-
    FDR and power with known variances, for 5000 features. CARS uses the regular density, by the
    formulas of the paper's text and by those of the authors' package.
  in_gallery: true
grid:
  - {setting: 1, k: [100, 200, 400, 600, 800, 1000]}
  - {setting: 2, k: [100, 200, 400, 600, 800, 1000], nonzero: 2000}
  - {setting: 3, k: 750, mean_x: [3.5, 3.8, 4.1, 4.4, 4.7, 5], mean_shared: 3}
seconds_per_replicate: 0.009
figures:
  - name: fig2_screening
    caption: >-
      FDR and power of uncorrelated screening in Figure 2, under three readings of its cuts. With few
      or weak signals even one fixed cut exceeds the level, because each side spends all of it.
    methods: [uncorrelated_screening, screening_signed, screening_short, screening_fixed]
    rows: ${rows}
    columns: [{y: fdr}, {y: power}]
claims:
  - item: Fig. 2
    text: All methods control the FDR approximately
    metric: fdr
    methods: ${in_the_paper}
    at_most: alpha
    roughly: true
    readings: ${readings}
  - item: Fig. 2
    text: BH is slightly conservative, on average
    metric: fdr
    methods: bh
    average: true
    below: alpha
  - item: Fig. 2
    text: Uncorrelated screening is very conservative, taken as below 0.04 on average
    metric: fdr
    methods: uncorrelated_screening
    average: true
    below: 0.04
    readings: ${readings}
  - item: Fig. 2, settings 1 and 2
    text: CARS is similar to its oracle, taken as within 0.1 of its power
    metric: power
    methods: cars
    minus: cars_oracle
    where: {setting: [1, 2]}
    at_least: -0.1
    at_most: 0.1
    readings: ${readings}
  - item: Fig. 2, setting 1
    text: The gain over adaptive z falls as k grows
    metric: power
    methods: [cars, uncorrelated_screening]
    minus: adaptive_z
    where: {setting: 1}
    decreasing: k
    readings: ${readings}
  - item: Fig. 2, setting 2
    text: The gain of CARS over BH grows with k₂
    metric: power
    methods: cars
    minus: bh
    where: {setting: 2}
    increasing: k
    readings: ${readings}
  - item: Fig. 2, setting 3
    # Remark (g) has the gain grow as the signal weakens, and takes a larger μ₀ for a weaker signal.
    text: The gain of CARS over BH grows with μ₀
    metric: power
    methods: cars
    minus: bh
    where: {setting: 3}
    increasing: mean_x
    chose_reading: true
    readings: ${readings}
  - item: Fig. 2, setting 3
    text: CARS is conservative, on average
    metric: fdr
    methods: cars
    where: {setting: 3}
    average: true
    below: alpha
    readings: ${readings}
  - item: Fig. 2, setting 3
    text: CARS has less power than its oracle, on average
    metric: power
    where: {setting: 3}
    average: true
    order: [cars_oracle, cars]
    readings: ${readings}
