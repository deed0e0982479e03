paper: cars
title: FDR and marginal FDR
generator: mean_blocks
parameters: {mean_y: 3, variances: equal}
grid: {k: [150, 300, 450, 600, 800, 1000]}
replicates: {smoke: 2, quick: 100, paper: 200}
seconds_per_replicate: 0.006
methods:
  cars: {options: {density: regular}}
  cars_package: {options: {density: regular}}
  cars_oracle:
figures:
  - name: fig13
    caption: FDR and marginal FDR, the ratio of the mean numbers of false and of all rejections.
    x: k
    x_label: Differences k (2k non-zero)
    y: [fdr, mfdr]
    y_label: Error rate
    columns:
      - {title: CARS oracle, methods: [cars_oracle]}
      - {title: CARS, methods: [cars, cars_package]}
claims:
  - item: Fig. 13
    text: FDR and marginal FDR are very similar
    metric: fdr
    methods: [cars, cars_oracle]
    minus: {metric: mfdr}
    at_least: 0
    at_most: 0
    roughly: true
  - item: Fig. 13
    text: As in Figure 2, both control the FDR approximately
    kind: expectation
    metric: fdr
    methods: [cars, cars_oracle]
    at_most: alpha
    roughly: true
    readings: {cars: cars_package}
