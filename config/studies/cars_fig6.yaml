paper: cars
title: Equal, estimated variances
generator: mean_blocks
parameters: {variances: equal}
labels: [setting]
grid:
  - {setting: 1, k: [100, 200, 400, 600, 800, 1000]}
  - {setting: 2, k: [200, 400, 800, 1200, 1600, 2000], nonzero: 2000}
  - {setting: 3, k: 750, mean_x: [3.5, 3.8, 4.1, 4.4, 4.7, 5], mean_shared: 3}
replicates: {smoke: 2, quick: 100, paper: 500}
seconds_per_replicate: 0.007
methods:
  cars: {options: {density: regular}}
  cars_oracle:
  bh:
  adaptive_z:
  uncorrelated_screening:
  # Like CARS, it gets the sign of z and not the order of the features, which would betray them.
  mirror:
    needs: [p, aux]
    inputs: {sign: z}
    options: {spatial: false}
    everywhere: false
    replicates: {smoke: 2, quick: 10, paper: 200}
    seconds_per_replicate: 0.02
figures:
  - name: fig6
    caption: FDR and power with a pooled variance estimate. CARS uses the regular density.
    rows:
      - {title: Setting 1, where: {setting: 1}, x: k, x_label: Differences k (2k non-zero)}
      - {title: Setting 2, where: {setting: 2}, x: k, x_label: Differences k₂ (2000 non-zero)}
      - {title: Setting 3, where: {setting: 3}, x: mean_x, x_label: Mean μ₀}
    columns: [{y: fdr}, {y: power}]
  - name: cars_fig6
    paper: mirror
    caption: >-
      mirror in the settings of the CARS paper's Figure 6. Like CARS, it uses the sign of z and the
      auxiliary statistic, but not location.
    methods: [bh, cars_oracle, cars, mirror]
    rows:
      - {title: Setting 1, where: {setting: 1}, x: k, x_label: Differences k (2k non-zero)}
      - {title: Setting 2, where: {setting: 2}, x: k, x_label: Differences k₂ (2000 non-zero)}
      - {title: Setting 3, where: {setting: 3}, x: mean_x, x_label: Mean μ₀}
    columns: [{y: fdr}, {y: power}]
claims:
  - {item: Fig. 6, text: FDR is controlled, kind: expectation, metric: fdr, at_most: alpha}
  - item: Fig. 6
    text: CARS is more powerful than uncorrelated screening and the univariate methods
    metric: power
    order: [cars, [uncorrelated_screening, adaptive_z, bh]]
  - item: Fig. 6
    text: Uncorrelated screening is more powerful than the univariate methods
    metric: power
    order: [uncorrelated_screening, [adaptive_z, bh]]
  - item: CARS Fig. 6
    text: mirror controls the FDR
    kind: expectation
    paper: mirror
    metric: fdr
    methods: mirror
    at_most: alpha
  - item: CARS Fig. 6
    text: Over the grid, mirror has more power than BH
    kind: expectation
    paper: mirror
    metric: power
    order: [mirror, bh]
    average: true
  - item: CARS Fig. 6
    text: Over the grid, mirror has at least the power of CARS
    kind: expectation
    paper: mirror
    metric: power
    methods: mirror
    minus: cars
    average: true
    at_least: 0
