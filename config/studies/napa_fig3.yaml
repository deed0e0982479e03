extends: bases/napa_posterior.yaml
title: The posterior probability of a signal in a volume
parameters: {dimension: 3}
variables: {figure: 3}
seconds_per_replicate: 0.04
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
