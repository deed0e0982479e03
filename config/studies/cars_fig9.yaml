paper: cars
title: The level v of the sparse density
generator: mean_blocks
parameters: {sd_y: 2, variances: known}
labels: [setting]
grid:  # the weak mean is 4/√50, in units of 1/√30
  - {setting: 1, k: 50, v: &levels [0.1, 0.15, 0.2, 0.25, 0.3]}
  - {setting: 2, k: 50, mean_x: &weak 3.098387, v: *levels}
  - {setting: 3, k: 100, v: *levels}
  - {setting: 4, k: 100, mean_x: *weak, v: *levels}
replicates: {smoke: 2, quick: 100, paper: 500}
seconds_per_replicate: 0.005
methods:
  cars: {options: {density: sparse, v: $v}}
  cars_oracle:
measures:
  kept: {use: fitted, options: {name: nonzero}, methods: [cars]}
figures:
  - name: fig9
    caption: The effect of the level v. In the weak settings the first mean is 4/√50.
    x: v
    labels: {v: Level v, kept: Kept as non-zero}
    rows:
      - {title: k = 50, where: {setting: 1}}
      - {title: "k = 50, weak", where: {setting: 2}}
      - {title: k = 100, where: {setting: 3}}
      - {title: "k = 100, weak", where: {setting: 4}}
    columns: [{y: fdr}, {y: power}, {y: kept, methods: [cars]}]
claims:
  - {item: Fig. 9, text: More features are kept as v grows, metric: kept, methods: cars, increasing: v}
  - item: Fig. 9
    text: Power hardly depends on v, taken as a change within 0.01
    metric: power
    methods: cars
    change: {v: [0.1, 0.3]}
    at_least: -0.01
    at_most: 0.01
  - item: Fig. 9
    text: FDR hardly depends on v, taken as a change within 0.01
    metric: fdr
    methods: cars
    change: {v: [0.1, 0.3]}
    at_least: -0.01
    at_most: 0.01
  - item: Fig. 9, settings 1 and 3
    text: FDR is controlled at the recommended v = 0.1
    kind: expectation
    metric: fdr
    where: {setting: [1, 3], v: 0.1}
    at_most: alpha
  - item: Fig. 9, settings 2 and 4
    text: FDR is controlled at the recommended v = 0.1 with weak signals
    kind: expectation
    metric: fdr
    where: {setting: [2, 4], v: 0.1}
    at_most: alpha
