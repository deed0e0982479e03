paper: network
title: Size of the global tests
generator: networks
parameters: {n: 500, equal_groups: true}
hypothesis: global
grid:
  structure: [power_law, block, erdos_renyi, mixture, wishart]
  p: [100, 200]
  sparsity: [0.2, 0.15, 0.1]
replicates: {smoke: 2, quick: 50, paper: 1000}
seconds_per_replicate: 0.015
relative_cost: [{where: {p: 200}, times: 3}, {where: {structure: wishart}, times: 10}]
methods:
  max_test:
  aspu:
tables:
  - name: table1
    caption: >-
      Size in percent at the 5% level, with 500 subjects a group, and our CPU seconds for one test
      from the subjects' data.
    metrics: [fdr]
    percent: true
    rows: [structure, method]
    columns: [p, sparsity]
    beside: [{metrics: [seconds], columns: [p]}]
    labels:
      fdr: Size
      structure: Structure
      sparsity: Sparsity
      power_law: Power law
      block: Stochastic block
      erdos_renyi: Erdős–Rényi
      mixture: Bernoulli mixture
      wishart: Transformed Wishart
published:
  - file: network.csv
    item: Table 1
    where: {table: 1, method: max_test}
    metrics: {size: fdr}
    rounding: 0.0005
  - file: network.csv
    item: Table 1
    where: {table: 1, method: aspu}
    metrics: {size: fdr}
    rounding: 0.0005
    chose_reading: true  # the number of permutations
claims:
  - item: Section 5.2
    text: The max test holds its size reasonably well
    metric: fdr
    methods: max_test
    at_most: alpha
    roughly: true
  - item: Section 5.2
    text: The size of aSPU is inflated, on average over the table
    metric: fdr
    methods: aspu
    average: true
    above: alpha
    chose_reading: true
  - item: Table 1
    text: Mean size over the 30 cells
    kind: published
    metric: fdr
    average: true
    equals: {max_test: 0.0492}
    their_replicates: 1000
  - item: Table 1
    text: Mean size over the 30 cells
    kind: published
    metric: fdr
    average: true
    equals: {aspu: 0.0613}
    their_replicates: 1000
    chose_reading: true
