paper: laws
title: A cube of signal in a volume
generator: lattice_signals
parameters: {shape: cube}
labels: [varied]
grid:
  - {varied: mu, mu: [2.5, 3, 3.5, 4]}
  - {varied: pi0, mu: 3.5, pi0: [0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9]}
replicates: {smoke: 2, quick: 100, paper: 200}
seconds_per_replicate: 0.003
methods:
  bh:
  laws_oracle:
  laws:
  fdr_smoothing:
    replicates: {smoke: 1, quick: 2, paper: 200}
    seconds_per_replicate: 0.2
  mirror:
    function: "simstudy.methods:mirror"
    everywhere: false
    replicates: {smoke: 2, quick: 10, paper: 100}
    seconds_per_replicate: 0.03
  mirror_signed:
    function: "simstudy.methods:mirror"
    label: mirror, with signs
    inputs: {sign: z}
    everywhere: false
    replicates: {smoke: 2, quick: 5, paper: 50}
    seconds_per_replicate: 0.03
figures:
  - name: fig7
    caption: >-
      FDR and power on a 20 × 25 × 30 lattice with a cube of signal. Top: the signal
      strength varies. Bottom: the signal rate on the shape varies, at μ = 3.5.
    labels: {mu: Signal strength μ, pi0: Signal rate π₀}
    rows:
      - {where: {varied: mu}, x: mu}
      - {where: {varied: pi0}, x: pi0}
    columns: [{y: fdr}, {y: power}]
  - name: laws_fig7
    paper: mirror
    caption: >-
      mirror in the settings of the LAWS paper's Figure 7. Only the signed version is told the
      direction of each effect.
    methods: [bh, laws_oracle, laws, mirror, mirror_signed]
    labels: {mu: Signal strength μ, pi0: Signal rate π₀}
    rows:
      - {where: {varied: mu}, x: mu}
      - {where: {varied: pi0}, x: pi0}
    columns: [{y: fdr}, {y: power}]
claims:
  - item: Fig. 7
    text: FDR is controlled at the nominal level
    metric: fdr
    methods: [bh, laws_oracle, laws]
    at_most: alpha
  - item: Fig. 7
    text: LAWS.DD is more conservative than LAWS.OR
    metric: fdr
    order: [laws_oracle, laws]
  - item: Fig. 7
    text: Both versions of LAWS are more powerful than BH
    metric: power
    order: [[laws_oracle, laws], bh]
  - item: Fig. 7
    text: Estimating the rate costs power
    kind: expectation
    metric: power
    order: [laws_oracle, laws]
  - item: Fig. 7
    text: The gain over BH is larger for weak signals (μ = 2.5) than for strong ones (μ = 4)
    kind: expectation
    metric: power
    methods: laws
    minus: bh
    where: {varied: mu}
    change: {mu: [4, 2.5]}
    above: 0
  - item: Fig. 7
    text: The gain over BH grows with π₀
    kind: expectation
    metric: power
    methods: laws
    minus: bh
    where: {varied: pi0}
    increasing: pi0
  - item: Fig. 7
    text: FDR smoothing does not control the FDR
    metric: fdr
    methods: fdr_smoothing
    above: alpha
    somewhere: true
  - item: LAWS Fig. 7
    text: mirror controls the FDR
    kind: expectation
    paper: mirror
    metric: fdr
    methods: [mirror, mirror_signed]
    at_most: alpha
  - item: LAWS Fig. 7
    text: Over the grid, mirror has at least the power of LAWS.DD
    kind: expectation
    paper: mirror
    metric: power
    methods: mirror
    minus: laws
    average: true
    at_least: 0
  - item: LAWS Fig. 7
    text: mirror's power is nowhere more than 0.05 below that of LAWS.DD
    kind: expectation
    paper: mirror
    metric: power
    methods: mirror
    minus: laws
    at_least: -0.05
