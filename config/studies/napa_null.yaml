paper: napa
title: NAPA and its competitors with no signal (not in the paper)
generator: two_sample_lattice
parameters: {pi0: 0, background: 0}
grid: {dimension: [1, 2, 3]}
replicates: {smoke: 2, quick: 60, paper: 200}
seconds_per_replicate: 0.05
relative_cost: [{where: {dimension: 1}, times: 0.5}, {where: {dimension: 3}, times: 1.7}]
methods:
  bh:
  gap:
  laws: {use: laws_plug_in, label: LAWS}
  gap_laws:
  napa:
  napa_loo: {use: napa, label: NAPA (leave one out), options: {leave_one_out: true}}
tables:
  - name: no_signal
    caption: >-
      FDR when every hypothesis is null, which is the chance of any rejection. The p-values are the
      paper's, from the normal distribution, so BH too is above the level.
    metrics: [fdr]
    labels: {dimension: Dimension}
    rows: [method]
    columns: [dimension]
claims:
  - item: No signal
    text: The nominal level is exceeded, even with leave-one-out
    kind: expectation
    metric: fdr
    methods: [gap, gap_laws, napa, napa_loo]
    above: alpha
