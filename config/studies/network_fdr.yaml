paper: network
title: FDR and power of the link-wise tests
generator: networks
grid:
  structure: [power_law, block, erdos_renyi, mixture, wishart]
  p: [100, 200]
  n: [100, 25]
  sparsity: [0.2, 0.15, 0.1]
replicates: {smoke: 2, quick: 50, paper: 100}
seconds_per_replicate: 0.005
relative_cost: [{where: {p: 200}, times: 3}, {where: {structure: wishart}, times: 3}]
methods:
  algorithm1:
  algorithm2:
  algorithm2_floor:
tables:
  - &table
    name: table2
    caption: FDR and power in percent on Bernoulli networks, at the 5% level.
    where: {structure: [power_law, block, erdos_renyi]}
    methods: &published [algorithm1, algorithm2]
    metrics: [fdr, power]
    percent: true
    rows: [structure, metric, method]
    columns: [p, n, sparsity]
    labels: &labels
      structure: Structure
      sparsity: Sparsity
      power_law: Power law
      block: Stochastic block
      erdos_renyi: Erdős–Rényi
      mixture: Bernoulli mixture
      wishart: Transformed Wishart
  - <<: *table
    name: table3
    caption: FDR and power in percent on mixture and Wishart networks, at the 5% level.
    where: {structure: [mixture, wishart]}
  - <<: *table
    name: fitted_floor
    caption: >-
      Algorithm 2 with 25 subjects a group, in percent, with the paper's floor of 0.00001 on the
      signal rates and with 0.01. The second was fitted to the paper's Table 4.
    where: {n: 25}
    methods: [algorithm2, algorithm2_floor]
figures:
  - name: fdr_and_power
    caption: Tables 2 and 3 for 100 nodes and 25 subjects a group. The paper has no such figure.
    gallery: true
    methods: *published
    where: {p: 100, n: 25}
    x: sparsity
    labels: *labels
    size: [1.7, 1.8]
    rows: [{y: fdr}, {y: power}]
    columns: structure
published:
  - {file: network.csv, item: Table 2, where: {table: 2}, rounding: 0.0005, chose_reading: true}
  - {file: network.csv, item: Table 3, where: {table: 3}, rounding: 0.0005, chose_reading: true}
claims:
  - item: Section 5.2
    text: The FDR is generally controlled with 100 subjects a group
    metric: fdr
    methods: *published
    where: {n: 100}
    at_most: alpha
    roughly: true
  - item: Section 5.2
    text: The FDR is generally controlled with 25 subjects a group
    metric: fdr
    methods: *published
    where: {n: 25}
    at_most: alpha
    roughly: true
  - item: Section 5.2
    text: Algorithm 2 is more conservative than Algorithm 1
    metric: fdr
    order: [algorithm1, algorithm2]
  - item: Section 5.2
    text: Algorithm 2 is more powerful than Algorithm 1
    metric: power
    order: [algorithm2, algorithm1]
  - item: Section 5.2
    text: The gain in power is larger when fewer links differ, with 100 subjects a group
    metric: power
    methods: algorithm2
    minus: algorithm1
    where: {n: 100}
    decreasing: sparsity
  - item: Section 5.2
    text: The gain in power is larger when fewer links differ, with 25 subjects a group
    metric: power
    methods: algorithm2
    minus: algorithm1
    where: {n: 25}
    decreasing: sparsity
