# What the NAPA paper's Figures 4, 5 and 6 share.
paper: napa
generator: two_sample_lattice
labels: [varied]
variables: {in_gallery: false, mirror_in_gallery: false, chose_bandwidth: true}
grid:  # β₂ - β₁ is shift / √20
  - {varied: shift, shift: [2, 2.2, 2.4, 2.6, 2.8, 3]}
  - {varied: pi0, shift: 3, pi0: [0.4, 0.5, 0.6, 0.7, 0.8, 0.9]}
replicates: {smoke: 2, quick: 60, paper: 200}
methods:
  bh:
  gap:
  laws: {use: laws_plug_in, label: LAWS}
  gap_laws:
  napa:
  napa_wide:  # a second reading of the sample that sets the bandwidth in U
    use: napa
    label: NAPA, bandwidth from U itself
    options: {aux_spread: values}
    replicates: {smoke: 2, quick: 30, paper: 100}
  # The paper's normal p-values are a little too small, so mirror refers the statistic to t.
  mirror:
    use: mirror_on_t
    options: {n: 100}
    everywhere: false
    replicates: {smoke: 2, quick: 10, paper: 100}
    seconds_per_replicate: 0.025
  mirror_signed:
    use: mirror_on_t
    label: mirror, with signs
    options: {n: 100, signed: true}
    everywhere: false
    replicates: {smoke: 2, quick: 3, paper: 25}
    seconds_per_replicate: 0.025
  mirror_normal:
    use: mirror
    label: mirror, normal p-values
    needs: [p, aux]
    everywhere: false
    replicates: {smoke: 2, quick: 3, paper: 25}
    seconds_per_replicate: 0.025
figures:
  - name: fig${figure}
    caption: >-
      FDR and power on ${lattice}. Top: the difference of means Δ varies. Bottom: the
      signal rate in the regions varies, at Δ = 3/√20. NAPA is drawn under two readings of its
      bandwidth for the auxiliary statistic U.
    labels: {shift: Difference of means Δ × √20, pi0: Signal rate π}
    rows:
      - {where: {varied: shift}, x: shift}
      - {where: {varied: pi0}, x: pi0}
    columns: [{y: fdr}, {y: power}]
    gallery: ${in_gallery}
  - name: napa_fig${figure}
    paper: mirror
    caption: >-
      mirror in the settings of the NAPA paper's Figure ${figure}. Only the signed version is told the
      direction of each effect. mirror uses t p-values, but for one version. The other methods use
      the paper's normal ones, which are a little too small.
    methods: [bh, laws, napa, mirror, mirror_signed, mirror_normal]
    gallery: ${mirror_in_gallery}
    labels: {shift: Difference of means Δ × √20, pi0: Signal rate π}
    rows:
      - {where: {varied: shift}, x: shift}
      - {where: {varied: pi0}, x: pi0}
    columns: [{y: fdr}, {y: power}]
claims:
  - item: Fig. ${figure}
    text: FDR is controlled around the nominal level
    metric: fdr
    at_most: alpha
    roughly: true
    readings: {napa: napa_wide}
    chose_reading: ${chose_bandwidth}
  - item: Fig. ${figure}
    text: NAPA is the most powerful method
    metric: power
    order: [napa, [gap_laws, gap, laws, bh]]
    chose_reading: ${chose_bandwidth}
  - item: Fig. ${figure}
    text: GAP+LAWS is more powerful than GAP and LAWS, and both than BH
    kind: expectation
    metric: power
    order: [gap_laws, [gap, laws], bh]
  - item: NAPA Fig. ${figure}
    text: mirror controls the FDR
    kind: expectation
    paper: mirror
    metric: fdr
    methods: [mirror, mirror_signed]
    at_most: alpha
  - item: NAPA Fig. ${figure}
    text: Over the grid, mirror has at least the power of NAPA
    kind: expectation
    paper: mirror
    metric: power
    methods: mirror
    minus: napa
    average: true
    at_least: 0
  - item: NAPA Fig. ${figure}
    text: mirror's power is nowhere more than 0.05 below that of NAPA
    kind: expectation
    paper: mirror
    metric: power
    methods: mirror
    minus: napa
    at_least: -0.05
  - item: NAPA Fig. ${figure}
    text: mirror controls the FDR even with the paper's normal p-values
    kind: expectation
    paper: mirror
    metric: fdr
    methods: mirror_normal
    at_most: alpha
