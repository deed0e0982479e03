extends: bases/laws_lattice.yaml
title: A double triangle of signal on a plane
parameters: {shape: double_triangle}
variables:
  figure: 5
  caption: >-
    FDR and power on a 200 × 200 lattice with a double triangle of signal. Top: the signal
    strength varies. Bottom: the signal rate on the shape varies, at μ = 3.
claims:
  - item: Fig. 5
    text: FDR smoothing is the most powerful method
    metric: power
    order: [fdr_smoothing, [laws_oracle, laws, bh]]
