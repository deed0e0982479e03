paper: laws
title: The two shapes on a plane
generator: lattice_signals
grid: {shape: [double_triangle, rectangle]}
replicates: 1
seconds_per_replicate: 0.005
methods:
  laws:
figures:
  - name: fig4
    caption: The signal rate on the 200 × 200 lattice, and the signals of one data set.
    kind: map
    x_label: s₁
    y_label: s₂
    labels: {true_prior: Signal rate π, truth: Signals}
    rows: [{show: true_prior, limits: [0, 1]}, {show: truth}]
    columns:
      - {where: {shape: double_triangle}, title: Double triangle}
      - {where: {shape: rectangle}, title: Rectangle}
