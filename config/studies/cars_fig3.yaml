paper: cars
title: Estimated variances, t errors and very few signals
generator: mean_blocks
parameters: {variances: unequal}
labels: [setting]
grid:
  - {setting: 1, sd_y: 2, k: [100, 200, 400, 600, 800, 1000]}
  - {setting: 2, sd_y: 2, k: [100, 200, 400, 600, 800, 1000], nonzero: 2000}
  - {setting: 3, noise: t, k: 750, mean_x: [3.5, 3.8, 4.1, 4.4, 4.7, 5], mean_shared: 3}
  - {setting: 4, sd_y: 2, k: [0, 1, 5, 10, 20, 50, 100, 200]}
replicates: {smoke: 2, quick: 100, paper: 500}
seconds_per_replicate: 0.01
methods:
  cars: {options: {density: sparse}}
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
  - name: fig3
    caption: >-
      FDR and power with estimated, unequal variances. CARS uses the sparse density. The oracle
      assumes normal errors. Power is undefined at k = 0.
    rows:
      - {title: Setting 1, where: {setting: 1}, x: k, x_label: Differences k (2k non-zero)}
      - {title: Setting 2, where: {setting: 2}, x: k, x_label: Differences k₂ (2000 non-zero)}
      - {title: "Setting 3, t errors", where: {setting: 3}, x: mean_x, x_label: Mean μ₀}
      - title: Very sparse
        where: {setting: 4}
        x: k
        categorical: true
        x_label: Differences k (2k non-zero)
    columns: [{y: fdr}, {y: power}]
  - name: cars_fig3
    paper: mirror
    caption: >-
      mirror in the settings of the CARS paper's Figure 3. Like CARS, it uses the sign of z and the
      auxiliary statistic, but not location.
    methods: [bh, cars_oracle, cars, mirror]
    rows:
      - {title: Setting 1, where: {setting: 1}, x: k, x_label: Differences k (2k non-zero)}
      - {title: Setting 2, where: {setting: 2}, x: k, x_label: Differences k₂ (2000 non-zero)}
      - {title: "Setting 3, t errors", where: {setting: 3}, x: mean_x, x_label: Mean μ₀}
      - title: Very sparse
        where: {setting: 4}
        x: k
        categorical: true
        x_label: Differences k (2k non-zero)
    columns: [{y: fdr}, {y: power}]
claims:
  - item: Fig. 3, rows 1 and 2
    text: FDR is controlled with estimated variances
    metric: fdr
    where: {setting: [1, 2]}
    at_most: alpha
  - item: Fig. 3, row 3
    text: FDR is controlled with t errors
    metric: fdr
    where: {setting: 3}
    at_most: alpha
  - item: Fig. 3, row 4
    text: FDR is controlled with very few signals
    metric: fdr
    where: {setting: 4}
    at_most: alpha
  - item: Fig. 3
    text: CARS is more powerful than uncorrelated screening and the univariate methods
    metric: power
    where: {k: [1, 5, 10, 20, 50, 100, 200, 400, 600, 750, 800, 1000]}
    order: [cars, [uncorrelated_screening, adaptive_z, bh]]
  - item: Fig. 3, row 3
    text: CARS controls FDR with t errors for μ₀ of 3.8 or more
    kind: expectation
    metric: fdr
    methods: cars
    where: {setting: 3, mean_x: [3.8, 4.1, 4.4, 4.7, 5]}
    at_most: alpha
  - item: Fig. 3, row 4
    text: Sparse CARS controls FDR when there is no signal
    kind: expectation
    metric: fdr
    methods: cars
    where: {setting: 4, k: 0}
    at_most: alpha
  - item: CARS Fig. 3
    text: mirror controls the FDR
    kind: expectation
    paper: mirror
    metric: fdr
    methods: mirror
    at_most: alpha
  - item: CARS Fig. 3
    text: Over settings 1 to 3, mirror has more power than BH
    kind: expectation
    paper: mirror
    metric: power
    where: {setting: [1, 2, 3]}
    order: [mirror, bh]
    average: true
  - item: CARS Fig. 3
    text: Over settings 1 to 3, mirror has at least the power of CARS
    kind: expectation
    paper: mirror
    metric: power
    where: {setting: [1, 2, 3]}
    methods: mirror
    minus: cars
    average: true
    at_least: 0
  - item: CARS Fig. 3
    text: With 1 to 50 differences, mirror has less power than sparse CARS
    kind: expectation
    paper: mirror
    metric: power
    where: {setting: 4, k: [1, 5, 10, 20, 50]}
    order: [cars, mirror]
