paper: cars
title: The screening level τ
generator: mean_blocks
parameters: {sd_y: 2, variances: known}
labels: [setting]
grid:  # the weak mean is 4/√50, in units of 1/√30
  - {setting: 1, k: 500, tau: &levels [0.6, 0.7, 0.8, 0.9]}
  - {setting: 2, k: 500, mean_x: &weak 3.098387, tau: *levels}
  - {setting: 3, k: 1000, tau: *levels}
  - {setting: 4, k: 1000, mean_x: *weak, tau: *levels}
replicates: {smoke: 2, quick: 100, paper: 500}
seconds_per_replicate: 0.004
methods:
  cars: {options: {density: regular, tau: $tau}}
  cars_oracle:
measures:
  screened: {use: fitted, options: {name: screened}, methods: [cars]}
figures:
  - name: fig8
    caption: The effect of the screening level τ. In the weak settings the first mean is 4/√50.
    x: tau
    labels: {tau: Screening level τ, screened: Screened as null}
    rows:
      - {title: k = 500, where: {setting: 1}}
      - {title: "k = 500, weak", where: {setting: 2}}
      - {title: k = 1000, where: {setting: 3}}
      - {title: "k = 1000, weak", where: {setting: 4}}
    columns: [{y: fdr}, {y: power}, {y: screened, methods: [cars]}]
claims:
  - item: Fig. 8
    text: Fewer features are screened as null as τ grows
    metric: screened
    methods: cars
    decreasing: tau
  - item: Fig. 8, settings 1 and 3
    text: FDR is controlled at every τ
    metric: fdr
    where: {setting: [1, 3]}
    at_most: alpha
  - item: Fig. 8, settings 2 and 4
    text: FDR is controlled at the recommended τ = 0.9 with weak signals
    metric: fdr
    where: {setting: [2, 4], tau: 0.9}
    at_most: alpha
  - item: Fig. 8, settings 1 and 3
    text: FDR rises towards the nominal level as τ grows
    kind: expectation
    metric: fdr
    methods: cars
    where: {setting: [1, 3]}
    increasing: tau
  - item: Fig. 8, settings 1 and 3
    text: Power rises with τ
    kind: expectation
    metric: power
    methods: cars
    where: {setting: [1, 3]}
    increasing: tau
