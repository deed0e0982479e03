paper: laws
title: LAWS with no signal (not in the paper)
generator: lattice_signals
parameters: {pi0: 0, background: 0}
grid: {shape: [blocks, rectangle, cube]}  # only the lattice is left of each
replicates: {smoke: 2, quick: 500, paper: 2000}
seconds_per_replicate: 0.005
methods:
  bh:
  laws:
  laws_loo: {use: laws, label: LAWS.DD (leave one out), options: {leave_one_out: true}}
tables:
  - name: no_signal
    caption: FDR when every hypothesis is null, which is the chance of any rejection.
    metrics: [fdr]
    labels: {shape: Lattice, blocks: "5000", rectangle: 200 × 200, cube: 20 × 25 × 30}
    rows: [method]
    columns: [shape]
claims:
  - item: No signal
    text: LAWS.DD exceeds the nominal level
    kind: expectation
    metric: fdr
    methods: laws
    above: alpha
  - item: No signal
    text: BH, and LAWS.DD with leave-one-out, hold the nominal level
    kind: expectation
    metric: fdr
    methods: [bh, laws_loo]
    at_most: alpha
