paper: napa
title: The posterior probability of a signal in a volume
generator: two_sample_lattice
parameters: {dimension: 3, baseline: 1, shift: 3}  # β₁ = 1/√20 and β₂ = 2/√5
replicates: {smoke: 2, quick: 30, paper: 30}  # the figure shows one; the claim needs many
seconds_per_replicate: 0.04
methods:
  napa:
  laws: {use: laws_plug_in, label: LAWS}
measures:
  posterior_error: {use: posterior_error}
figures:
  - name: fig3
    caption: The true posterior probability of a signal, and its estimates from one data set.
    labels: {true_posterior: Truth, napa.prior: NAPA, laws.prior: LAWS}
    limits: [0, 1]
    kind: map
    x_label: s₁
    y_label: s₂
    rows: [{show: true_posterior}, {show: napa.prior}, {show: laws.prior}]
    columns:
      - {slice: [null, null, 3], title: s₃ = 3}
      - {slice: [null, null, 6], title: s₃ = 6}
      - {slice: [null, null, 9], title: s₃ = 9}
      - {slice: [null, null, 12], title: s₃ = 12}
      - {slice: [null, null, 15], title: s₃ = 15}
claims:
  - item: Fig. 3
    text: NAPA's estimate is closer to the true posterior than that of LAWS
    metric: posterior_error
    order: [laws, napa]
