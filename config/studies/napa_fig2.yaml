extends: bases/napa_posterior.yaml
title: The posterior probability of a signal on a plane
parameters: {dimension: 2}
variables: {figure: 2}
seconds_per_replicate: 0.02
figures:
  - name: fig2
    caption: The true posterior probability of a signal, and its estimates from one data set.
    labels: {true_posterior: Truth, napa.prior: NAPA, laws.prior: LAWS}
    limits: [0, 1]
    kind: map
    x_label: s₁
    y_label: s₂
    columns: [{show: true_posterior}, {show: napa.prior}, {show: laws.prior}]
