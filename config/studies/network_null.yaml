paper: network
title: The link-wise tests with no signal (not in the paper)
generator: networks
parameters: {p: 100, sparsity: 0.1, equal_groups: true}
grid:
  structure: [erdos_renyi, wishart]
  n: [100, 25]
replicates: {smoke: 2, quick: 100, paper: 400}
seconds_per_replicate: 0.007
methods:
  bh:
  algorithm1:
  algorithm2:
tables:
  - name: no_signal
    caption: >-
      FDR in percent when no link differs, which is the chance of any rejection, on 100 nodes at the
      5% level. The p-values are the paper's, from the normal distribution, so BH too is above it.
    metrics: [fdr]
    percent: true
    labels: {structure: Structure, erdos_renyi: Erdős–Rényi, wishart: Transformed Wishart}
    rows: [method]
    columns: [structure, n]
claims:
  - item: No signal
    text: The nominal level is exceeded
    kind: expectation
    metric: fdr
    methods: [algorithm1, algorithm2]
    above: alpha
