# What the LAWS paper's Figures 2, 3, 5, 6 and 7 share.
paper: laws
generator: lattice_signals
labels: [varied]
variables: {in_gallery: false, mirror_in_gallery: false, gains_are: claim, chose_bandwidth: false}
methods:
  bh:
  sabha_oracle:
  sabha:
  laws_oracle:
  laws:
  fdr_smoothing:
  mirror: {everywhere: false}
  mirror_signed: {everywhere: false}
figures:
  - name: fig${figure}
    caption: ${caption}
    labels: {mu: Signal strength μ, pi0: Signal rate π₀}
    rows:
      - {where: {varied: mu}, x: mu}
      - {where: {varied: pi0}, x: pi0}
    columns: [{y: fdr}, {y: power}]
    gallery: ${in_gallery}
  - name: laws_fig${figure}
    paper: mirror
    caption: >-
      mirror in the settings of the LAWS paper's Figure ${figure}. Only the signed version is told the
      direction of each effect.
    methods: [bh, laws_oracle, laws, mirror, mirror_signed]
    gallery: ${mirror_in_gallery}
    labels: {mu: Signal strength μ, pi0: Signal rate π₀}
    rows:
      - {where: {varied: mu}, x: mu}
      - {where: {varied: pi0}, x: pi0}
    columns: [{y: fdr}, {y: power}]
claims:
  - item: Fig. ${figure}
    text: Estimating the rate costs power
    kind: expectation
    metric: power
    order: [laws_oracle, laws]
  - item: Fig. ${figure}
    text: The gain over BH is larger for weak signals (μ = 2.5) than for strong ones (μ = 4)
    kind: ${gains_are}
    metric: power
    methods: laws
    minus: bh
    where: {varied: mu}
    change: {mu: [4, 2.5]}
    above: 0
    chose_reading: ${chose_bandwidth}
  - item: Fig. ${figure}
    text: The gain over BH grows with π₀
    kind: ${gains_are}
    metric: power
    methods: laws
    minus: bh
    where: {varied: pi0}
    increasing: pi0
    chose_reading: ${chose_bandwidth}
  - item: LAWS Fig. ${figure}
    text: mirror controls the FDR
    kind: expectation
    paper: mirror
    metric: fdr
    methods: [mirror, mirror_signed]
    at_most: alpha
  - item: LAWS Fig. ${figure}
    text: Over the grid, mirror has at least the power of LAWS.DD
    kind: expectation
    paper: mirror
    metric: power
    methods: mirror
    minus: laws
    average: true
    at_least: 0
  - item: LAWS Fig. ${figure}
    text: mirror's power is nowhere more than 0.05 below that of LAWS.DD
    kind: expectation
    paper: mirror
    metric: power
    methods: mirror
    minus: laws
    at_least: -0.05
