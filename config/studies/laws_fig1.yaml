paper: laws
title: The local signal rate and its estimate on a line
generator: lattice_signals
parameters: {mu: 2.5}
grid: {shape: [blocks, triangles]}
replicates: {smoke: 2, quick: 200, paper: 200}  # the figure shows one; the claim needs many
seconds_per_replicate: 0.002
methods:
  laws:
measures:
  rate_bias: {use: rate_bias_on_shape}
figures:
  - name: fig1
    caption: The true signal rate (solid) and its estimate (dashed) from one data set, at μ = 2.5.
    kind: profile
    show: [true_prior, laws.prior]
    labels: {true_prior: True π, laws.prior: Estimated π}
    x_label: Location s
    y_label: Signal rate π(s)
    limits: [-0.03, 1]
    rows:
      - {where: {shape: blocks}, title: Blocks}
      - {where: {shape: triangles}, title: Triangles}
claims:
  - item: Fig. 1
    text: The estimate falls short of the true rate inside the blocks
    metric: rate_bias
    below: 0
