extends: bases/cars.yaml
title: Every non-zero mean is a difference
parameters: {mean_shared: 0}
variables:
  readings:
    reading: equal
    cars: cars_package
    uncorrelated_screening: [screening_signed, screening_short]
labels: [reading, setting]
grid:  # Section B.2 gives no noise. "Similar to the general setting" can mean section 5.2 or B.1.
  - {reading: known, setting: 1, k: &k [50, 100, 200, 400, 600, 800, 1000], sd_y: 2}
  - {reading: known, setting: 2, k: 500, mean_x: &means [1.5, 2, 2.5, 3, 3.5], mean_y: 0, sd_y: 2}
  - {reading: equal, setting: 1, k: *k, variances: equal}
  - {reading: equal, setting: 2, k: 500, mean_x: *means, mean_y: 0, variances: equal}
seconds_per_replicate: 0.014
methods:
  sample_splitting: {use: sample_splitting_from_halves, label: Sample splitting}
figures:
  - name: fig7
    caption: >-
      FDR and power when every feature with a non-zero mean differs between the groups. The paper
      gives no noise level here; we draw that of Figure 2, which fits its remarks best.
    where: {reading: known}
    methods: [cars, cars_package, cars_oracle, bh, adaptive_z, uncorrelated_screening, sample_splitting]
    rows:
      - {title: Setting 1, where: {setting: 1}, x: k, x_label: Differences k}
      - {title: Setting 2, where: {setting: 2}, x: mean_x, x_label: Mean μ₀}
    columns: [{y: fdr}, {y: power}]
tables:
  - name: fig7_readings
    caption: FDR and power of CARS in Figure 7, in percent, under both readings of the noise.
    methods: [cars, cars_package]
    metrics: [fdr, power]
    percent: true
    gallery: true
    labels:
      known: Noise of Figure 2 (drawn)
      equal: Noise of Figure 6
      setting: Setting
      mean_x: μ₀
    rows: [setting, k, mean_x]
    columns: [reading, method, metric]
claims:
  - item: Fig. 7
    text: All methods control the FDR
    metric: fdr
    methods: [cars, cars_oracle, bh, adaptive_z, uncorrelated_screening, sample_splitting]
    at_most: alpha
    <<: &drawn {where: {reading: known}, readings: "${readings}"}
  - item: Fig. 7
    text: BH is slightly conservative, on average
    metric: fdr
    methods: bh
    average: true
    below: alpha
    <<: *drawn
  - item: Fig. 7
    text: CARS and uncorrelated screening are very conservative, taken as below 0.04 on average
    metric: fdr
    methods: [cars, uncorrelated_screening]
    average: true
    below: 0.04
    chose_reading: true
    <<: *drawn
  - item: Fig. 7
    text: CARS improves on uncorrelated screening, and that on the univariate methods
    metric: power
    order: [cars, uncorrelated_screening, [adaptive_z, bh]]
    <<: *drawn
  - item: Fig. 7
    text: Sample splitting is inefficient, taken as the lowest power on average
    metric: power
    average: true
    order: [[cars, cars_oracle, uncorrelated_screening, adaptive_z, bh], sample_splitting]
    <<: *drawn
  - item: Fig. 7, setting 1
    text: The gain of CARS over BH falls as k grows
    metric: power
    methods: cars
    minus: bh
    where: {reading: known, setting: 1}
    decreasing: k
    readings: ${readings}
