paper: cars
title: Means of opposite sign
generator: mean_blocks
parameters: {m: 10000, k: 500, ny: 50, mean_x: 3, mean_scale: 50, variances: known}
labels: [c]  # mean_y / mean_x
grid:
  - {c: -1.0, mean_y: -3.0}
  - {c: -0.8, mean_y: -2.4}
  - {c: -0.6, mean_y: -1.8}
  - {c: -0.4, mean_y: -1.2}
  - {c: -0.2, mean_y: -0.6}
  - {c: 0.0, mean_y: 0.0}
replicates: {smoke: 2, quick: 100, paper: 200}
seconds_per_replicate: 0.014
methods:
  cars: {options: {density: regular}}
  cars_package: {options: {density: regular}}
  cars_oracle:
  bh:
figures:
  - name: fig4
    caption: FDR and power when the second group's mean is c times the first's. At c = −1 they cancel.
    x: c
    x_label: Ratio of the means c
    columns: [{y: fdr}, {y: power}]
claims:
  - item: Fig. 4
    text: As in Figure 2, all methods control the FDR approximately
    kind: expectation
    metric: fdr
    methods: [cars, cars_oracle, bh]
    at_most: alpha
    roughly: true
    readings: &package {cars: cars_package}
  - item: Fig. 4
    text: CARS is more powerful than BH at every c
    metric: power
    order: [[cars_oracle, cars], bh]
    readings: *package
  - item: Fig. 4
    text: Power is similar when the means cancel, taken as within 0.1 of BH's
    metric: power
    methods: [cars, cars_oracle]
    minus: bh
    where: {c: -1.0}
    at_least: -0.1
    at_most: 0.1
    readings: *package
  - item: Fig. 4
    text: The gain over BH is larger at c = 0 than at c = −1
    metric: power
    methods: [cars, cars_oracle]
    minus: bh
    change: {c: [-1.0, 0.0]}
    above: 0
    readings: *package
