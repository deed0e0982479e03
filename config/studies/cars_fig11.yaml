paper: cars
title: Dependent tests
generator: mean_blocks
parameters: {m: 2000, mean_scale: 50, noise: dependent, variances: equal}
grid: {k: [100, 200, 300, 400, 500]}
replicates: {smoke: 2, quick: 100, paper: 100}
seconds_per_replicate: 0.008
methods:
  cars: {options: {density: regular}}
  cars_package: {options: {density: regular}}
  cars_oracle:
  bh:
  adaptive_z:
  uncorrelated_screening:
figures:
  - name: fig11
    caption: FDR and power for 2000 features whose noise is correlated 0.5 at lag 1 and 0.4 at lag 2.
    x: k
    x_label: Differences k (2k non-zero)
    columns: [{y: fdr}, {y: power}]
claims:
  - item: Fig. 11
    text: CARS and its oracle seem to work well for FDR control under weak dependence
    metric: fdr
    methods: [cars, cars_oracle]
    at_most: alpha
    roughly: true
    readings: {cars: cars_package}
