paper: cars
title: Every non-zero mean is a difference
generator: mean_blocks
parameters: {mean_shared: 0, variances: equal}
labels: [setting]
grid:
  - {setting: 1, k: [50, 100, 200, 400, 600, 800, 1000]}
  - {setting: 2, k: 500, mean_x: [1.5, 2, 2.5, 3, 3.5], mean_y: 0}
replicates: {smoke: 2, quick: 100, paper: 500}
seconds_per_replicate: 0.01
methods:
  cars: {options: {density: regular}}
  cars_oracle:
  bh:
  adaptive_z:
  uncorrelated_screening:
  sample_splitting: {use: sample_splitting_from_halves, label: Sample splitting}
figures:
  - name: fig7
    caption: FDR and power when every feature with a non-zero mean differs between the groups.
    rows:
      - {title: Setting 1, where: {setting: 1}, x: k, x_label: Differences k}
      - {title: Setting 2, where: {setting: 2}, x: mean_x, x_label: Mean μ₀}
    columns: [{y: fdr}, {y: power}]
claims:
  - {item: Fig. 7, text: FDR is controlled, metric: fdr, at_most: alpha}
  - item: Fig. 7
    text: CARS improves on uncorrelated screening, and that on the univariate methods
    metric: power
    order: [cars, uncorrelated_screening, [adaptive_z, bh]]
  - item: Fig. 7
    text: Sample splitting has the lowest power
    metric: power
    order: [[cars, cars_oracle, uncorrelated_screening, adaptive_z, bh], sample_splitting]
  - item: Fig. 7, setting 1
    text: The gain of CARS over BH falls as k grows
    metric: power
    methods: cars
    minus: bh
    where: {setting: 1}
    decreasing: k
