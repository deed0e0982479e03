# What the CARS paper's Figures 2, 3 and 6 share.
extends: cars.yaml
labels: [setting]
variables:
  in_gallery: false
  rows:
    - {title: Setting 1, where: {setting: 1}, x: k, x_label: Differences k (2k non-zero)}
    - {title: Setting 2, where: {setting: 2}, x: k, x_label: Differences k₂ (2000 non-zero)}
    - {title: Setting 3, where: {setting: 3}, x: mean_x, x_label: Mean μ₀}
methods:
  # Like CARS, it gets the sign of z and not the order of the features, which would betray them.
  mirror:
    needs: [p, aux]
    inputs: {sign: z}
    options: {spatial: false}
    everywhere: false
    replicates: {smoke: 2, quick: 10, paper: 100}
    seconds_per_replicate: 0.02
figures:
  - name: fig${figure}
    caption: ${caption}
    gallery: ${in_gallery}
    methods: ${drawn}
    rows: ${rows}
    columns: [{y: fdr}, {y: power}]
  - name: cars_fig${figure}
    paper: mirror
    caption: >-
      mirror in the settings of the CARS paper's Figure ${figure}. Like CARS, it uses the sign of z and the
      auxiliary statistic, but not location.
    methods: [bh, cars_oracle, cars, mirror]
    rows: ${rows}
    columns: [{y: fdr}, {y: power}]
claims:
  - item: Fig. ${figure}
    text: CARS is more powerful than uncorrelated screening and the univariate methods
    metric: power
    order: [cars, [uncorrelated_screening, adaptive_z, bh]]
    readings: ${readings}
  - item: Fig. ${figure}
    text: Uncorrelated screening is more powerful than the univariate methods, on average
    metric: power
    where: {setting: [1, 2, 3]}
    average: true
    order: [uncorrelated_screening, [adaptive_z, bh]]
    readings: ${readings}
  - item: CARS Fig. ${figure}
    text: mirror controls the FDR
    kind: expectation
    paper: mirror
    metric: fdr
    methods: mirror
    at_most: alpha
  - item: CARS Fig. ${figure}
    text: Over settings 1 to 3, mirror has more power than BH
    kind: expectation
    paper: mirror
    metric: power
    where: {setting: [1, 2, 3]}
    order: [mirror, bh]
    average: true
  - item: CARS Fig. ${figure}
    text: Over settings 1 to 3, mirror has at least the power of CARS
    kind: expectation
    paper: mirror
    metric: power
    where: {setting: [1, 2, 3]}
    methods: mirror
    minus: cars
    average: true
    at_least: 0
