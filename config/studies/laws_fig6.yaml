extends: bases/laws_lattice.yaml
title: A rectangle of signal on a plane
parameters: {shape: rectangle}
variables:
  figure: 6
  caption: >-
    FDR and power on a 200 × 200 lattice with a rectangle of signal. Top: the signal
    strength varies. Bottom: the signal rate on the shape varies, at μ = 3.
  in_gallery: true
measures:
  tau: {use: fitted, options: {name: tau}, methods: [laws]}
claims:
  - item: Fig. 6
    text: FDR smoothing is the most powerful method
    metric: power
    order: [fdr_smoothing, [laws_oracle, laws, bh]]
  - item: Appendix B
    text: The lower end of the range of the screening threshold τ (at π₀ = 0.6)
    kind: published
    metric: tau
    methods: laws
    where: {varied: pi0, pi0: 0.6}
    equals: 0.38
    tolerance: 0.005
    chose_reading: true
  - item: Appendix B
    text: The upper end of the range of the screening threshold τ (at π₀ = 0.9)
    kind: published
    metric: tau
    methods: laws
    where: {varied: pi0, pi0: 0.9}
    equals: 0.47
    tolerance: 0.005
    chose_reading: true
