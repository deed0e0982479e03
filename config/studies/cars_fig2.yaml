paper: cars
title: Known variances
generator: mean_blocks
parameters: {sd_y: 2, variances: known}
labels: [setting]
grid:
  - {setting: 1, k: [100, 200, 400, 600, 800, 1000]}
  - {setting: 2, k: [100, 200, 400, 600, 800, 1000], nonzero: 2000}
  - {setting: 3, k: 750, mean_x: [3.5, 3.8, 4.1, 4.4, 4.7, 5], mean_shared: 3}
replicates: {smoke: 2, quick: 100, paper: 500}
seconds_per_replicate: 0.005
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
  - name: fig2
    caption: FDR and power with known variances, for 5000 features. CARS uses the regular density.
    gallery: true
    rows:
      - {title: Setting 1, where: {setting: 1}, x: k, x_label: Differences k (2k non-zero)}
      - {title: Setting 2, where: {setting: 2}, x: k, x_label: Differences k₂ (2000 non-zero)}
      - {title: Setting 3, where: {setting: 3}, x: mean_x, x_label: Mean μ₀}
    columns: [{y: fdr}, {y: power}]
  - name: cars_fig2
    paper: mirror
    caption: >-
      mirror in the settings of the CARS paper's Figure 2. Like CARS, it uses the sign of z and the
      auxiliary statistic, but not location.
    methods: [bh, cars_oracle, cars, mirror]
    rows:
      - {title: Setting 1, where: {setting: 1}, x: k, x_label: Differences k (2k non-zero)}
      - {title: Setting 2, where: {setting: 2}, x: k, x_label: Differences k₂ (2000 non-zero)}
      - {title: Setting 3, where: {setting: 3}, x: mean_x, x_label: Mean μ₀}
    columns: [{y: fdr}, {y: power}]
claims:
  - {item: Fig. 2, text: FDR is controlled, metric: fdr, at_most: alpha}
  - item: Fig. 2
    text: CARS is more powerful than uncorrelated screening and the univariate methods
    metric: power
    order: [cars, [uncorrelated_screening, adaptive_z, bh]]
  - item: Fig. 2
    text: Uncorrelated screening is more powerful than the univariate methods on average
    metric: power
    average: true
    order: [uncorrelated_screening, [adaptive_z, bh]]
  - item: Fig. 2, setting 1
    text: The gain over adaptive z falls as k grows
    metric: power
    methods: [cars, uncorrelated_screening]
    minus: adaptive_z
    where: {setting: 1}
    decreasing: k
  - item: Fig. 2, setting 2
    text: The gain of CARS over BH grows with k₂
    metric: power
    methods: cars
    minus: bh
    where: {setting: 2}
    increasing: k
  - item: Fig. 2, setting 3
    text: The gain of CARS over BH grows as the difference of means shrinks
    metric: power
    methods: cars
    minus: bh
    where: {setting: 3}
    decreasing: mean_x
  - item: Fig. 2, setting 3
    text: The gain of CARS over BH grows with μ₀, which the paper mistakes for a shrinking difference
    metric: power
    methods: cars
    minus: bh
    where: {setting: 3}
    increasing: mean_x
  - item: Fig. 2, setting 3
    text: CARS is conservative at μ₀ = 5
    metric: fdr
    methods: cars
    where: {setting: 3, mean_x: 5}
    below: alpha
  - item: Fig. 2, setting 3
    text: CARS has less power than its oracle at μ₀ = 5
    metric: power
    where: {setting: 3, mean_x: 5}
    order: [cars_oracle, cars]
  - item: Fig. 2, setting 1
    text: Power runs from the oracle through CARS and adaptive z to BH at every k
    kind: expectation
    metric: power
    where: {setting: 1}
    order: [cars_oracle, cars, adaptive_z, bh]
  - item: Fig. 2, setting 1
    text: CARS controls FDR with 400 or more differences
    kind: expectation
    metric: fdr
    methods: cars
    where: {setting: 1, k: [400, 600, 800, 1000]}
    at_most: alpha
  - item: CARS Fig. 2
    text: mirror controls the FDR
    kind: expectation
    paper: mirror
    metric: fdr
    methods: mirror
    at_most: alpha
  - item: CARS Fig. 2
    text: Over the grid, mirror has more power than BH
    kind: expectation
    paper: mirror
    metric: power
    order: [mirror, bh]
    average: true
  - item: CARS Fig. 2
    text: Over the grid, mirror has at least the power of CARS
    kind: expectation
    paper: mirror
    metric: power
    methods: mirror
    minus: cars
    average: true
    at_least: 0
