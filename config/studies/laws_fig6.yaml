paper: laws
title: A rectangle of signal on a plane
generator: lattice_signals
parameters: {shape: rectangle}
labels: [varied]
grid:
  - {varied: mu, mu: [2.5, 3, 3.5, 4]}
  - {varied: pi0, mu: 3, pi0: [0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9]}
replicates: {smoke: 2, quick: 100, paper: 200}
seconds_per_replicate: 0.007
methods:
  bh:
  laws_oracle:
  laws:
  fdr_smoothing:
    replicates: {smoke: 1, quick: 2, paper: 200}
    seconds_per_replicate: 0.6
  mirror:
    function: "simstudy.methods:mirror"
    everywhere: false
    replicates: {smoke: 1, quick: 10, paper: 50}
    seconds_per_replicate: 0.07
  mirror_signed:
    function: "simstudy.methods:mirror"
    label: mirror, with signs
    inputs: {sign: z}
    everywhere: false
    replicates: {smoke: 1, quick: 3, paper: 25}
    seconds_per_replicate: 0.07
measures:
  tau: {use: fitted, options: {name: tau}, methods: [laws]}
figures:
  - name: fig6
    caption: >-
      FDR and power on a 200 × 200 lattice with a rectangle of signal. Top: the signal
      strength varies. Bottom: the signal rate on the shape varies, at μ = 3.
    labels: {mu: Signal strength μ, pi0: Signal rate π₀}
    rows:
      - {where: {varied: mu}, x: mu}
      - {where: {varied: pi0}, x: pi0}
    columns: [{y: fdr}, {y: power}]
    gallery: true
  - name: laws_fig6
    paper: mirror
    caption: >-
      mirror in the settings of the LAWS paper's Figure 6. Only the signed version is told the
      direction of each effect.
    methods: [bh, laws_oracle, laws, mirror, mirror_signed]
    labels: {mu: Signal strength μ, pi0: Signal rate π₀}
    rows:
      - {where: {varied: mu}, x: mu}
      - {where: {varied: pi0}, x: pi0}
    columns: [{y: fdr}, {y: power}]
claims:
  - item: Fig. 6
    text: FDR is controlled at the nominal level
    metric: fdr
    methods: [bh, laws_oracle, laws]
    at_most: alpha
  - item: Fig. 6
    text: LAWS.DD is more conservative than LAWS.OR
    metric: fdr
    order: [laws_oracle, laws]
  - item: Fig. 6
    text: Both versions of LAWS are more powerful than BH
    metric: power
    order: [[laws_oracle, laws], bh]
  - item: Fig. 6
    text: Estimating the rate costs power
    kind: expectation
    metric: power
    order: [laws_oracle, laws]
  - item: Fig. 6
    text: The gain over BH is larger for weak signals (μ = 2.5) than for strong ones (μ = 4)
    metric: power
    methods: laws
    minus: bh
    where: {varied: mu}
    change: {mu: [4, 2.5]}
    above: 0
  - item: Fig. 6
    text: The gain over BH grows with π₀
    metric: power
    methods: laws
    minus: bh
    where: {varied: pi0}
    increasing: pi0
  - item: Fig. 6
    text: FDR smoothing does not control the FDR
    metric: fdr
    methods: fdr_smoothing
    above: alpha
    somewhere: true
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
  - item: LAWS Fig. 6
    text: mirror controls the FDR
    kind: expectation
    paper: mirror
    metric: fdr
    methods: [mirror, mirror_signed]
    at_most: alpha
  - item: LAWS Fig. 6
    text: Over the grid, mirror has at least the power of LAWS.DD
    kind: expectation
    paper: mirror
    metric: power
    methods: mirror
    minus: laws
    average: true
    at_least: 0
  - item: LAWS Fig. 6
    text: mirror's power is nowhere more than 0.05 below that of LAWS.DD
    kind: expectation
    paper: mirror
    metric: power
    methods: mirror
    minus: laws
    at_least: -0.05
