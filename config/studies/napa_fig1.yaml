paper: napa
title: The posterior probability of a signal on a line
generator: two_sample_lattice
parameters: {dimension: 1, baseline: 1, shift: 3}  # β₁ = 1/√20 and β₂ = 2/√5
replicates: {smoke: 2, quick: 30, paper: 30}  # the figure shows one; the claim needs many
seconds_per_replicate: 0.012
methods:
  napa:
  laws: {use: laws_plug_in, label: LAWS}
measures:
  posterior_error: {use: posterior_error}
figures:
  - name: fig1
    caption: The true posterior probability of a signal, and its estimates from one data set.
    labels: {true_posterior: Truth, napa.prior: NAPA, laws.prior: LAWS}
    limits: [-0.05, 1.05]
    kind: profile
    x_label: Location s
    y_label: Probability
    rows: [{show: true_posterior}, {show: napa.prior}, {show: laws.prior}]
claims:
  - item: Fig. 1
    text: NAPA's estimate is closer to the true posterior than that of LAWS
    metric: posterior_error
    order: [laws, napa]
