paper: napa
title: Two groups on a plane
generator: two_sample_lattice
parameters: {dimension: 2}
labels: [varied]
grid:  # β₂ - β₁ is shift / √20
  - {varied: shift, shift: [2, 2.2, 2.4, 2.6, 2.8, 3]}
  - {varied: pi0, shift: 3, pi0: [0.4, 0.5, 0.6, 0.7, 0.8, 0.9]}
replicates: {smoke: 2, quick: 60, paper: 200}
seconds_per_replicate: 0.022
methods:
  bh:
  gap:
  laws: {use: laws_plug_in, label: LAWS}
  gap_laws:
  napa:
figures:
  - name: fig5
    caption: >-
      FDR and power on a 100 × 50 lattice. Top: the difference of means Δ varies. Bottom: the
      signal rate in the regions varies, at Δ = 3/√20.
    labels: {shift: Difference of means Δ × √20, pi0: Signal rate π}
    rows:
      - {where: {varied: shift}, x: shift}
      - {where: {varied: pi0}, x: pi0}
    columns: [{y: fdr}, {y: power}]
    gallery: true
claims:
  - item: Fig. 5
    text: FDR is around the nominal level, which we read as at most 0.06
    metric: fdr
    at_most: 0.06
  - item: Fig. 5
    text: NAPA's FDR stays within 0.075
    kind: expectation
    metric: fdr
    methods: napa
    at_most: 0.075
  - item: Fig. 5
    text: The other methods' FDR stays within 0.065
    kind: expectation
    metric: fdr
    methods: [bh, gap, laws, gap_laws]
    at_most: 0.065
  - item: Fig. 5
    text: NAPA is the most powerful method
    metric: power
    order: [napa, [gap_laws, gap, laws, bh]]
  - item: Fig. 5
    text: GAP+LAWS is more powerful than GAP and LAWS, and both than BH
    kind: expectation
    metric: power
    order: [gap_laws, [gap, laws], bh]
