paper: laws
title: Recovering a donut and a square
generator: lattice_signals
parameters: {shape: donut_square}
grid: {mu: [2, 2.5, 3]}
replicates: {smoke: 2, quick: 50, paper: 200}  # the figure shows one; the claims need many
seconds_per_replicate: 0.006
methods:
  bh:
  laws:
figures:
  - name: fig8
    caption: The signals, and the sites that each method rejects, in one data set at each strength.
    kind: map
    x_label: s₁
    y_label: s₂
    labels: {mu: μ, truth: Signals}
    rows: mu
    columns: [{show: truth}, {each: method, show: rejected}]
    gallery: true
claims:
  - item: Fig. 8
    text: LAWS finds more of the shapes than BH
    metric: power
    order: [laws, bh]
  - item: Fig. 8
    text: FDR is controlled at the nominal level
    kind: expectation
    metric: fdr
    at_most: alpha
