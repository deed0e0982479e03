extends: bases/napa_posterior.yaml
title: The posterior probability of a signal on a line
parameters: {dimension: 1}
variables: {figure: 1}
seconds_per_replicate: 0.012
figures:
  - name: fig1
    caption: The true posterior probability of a signal, and its estimates from one data set.
    labels: {true_posterior: Truth, napa.prior: NAPA, laws.prior: LAWS}
    limits: [-0.05, 1.05]
    kind: profile
    x_label: Location s
    y_label: Probability
    rows: [{show: true_posterior}, {show: napa.prior}, {show: laws.prior}]
