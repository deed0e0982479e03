paper: laws
title: Triangles of signal on a line
generator: lattice_signals
parameters: {shape: triangles}
labels: [varied]
grid:
  - {varied: mu, mu: [2, 2.5, 3, 3.5, 4]}
  - {varied: pi0, mu: 2.5, pi0: [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]}
replicates: {smoke: 2, quick: 200, paper: 200}
seconds_per_replicate: 0.003
methods:
  bh:
  sabha_oracle:
  sabha:
  laws_oracle:
  laws:
  mirror:
    function: "simstudy.methods:mirror"
    everywhere: false
    replicates: {smoke: 2, quick: 20, paper: 200}
    seconds_per_replicate: 0.015
  mirror_signed:
    function: "simstudy.methods:mirror"
    label: mirror, with signs
    inputs: {sign: z}
    everywhere: false
    replicates: {smoke: 2, quick: 5, paper: 100}
    seconds_per_replicate: 0.015
figures:
  - name: fig3
    caption: >-
      FDR and power on a line of 5000 sites with four triangles of signal. Top: the signal strength
      varies. Bottom: the signal rate at the peaks varies, at μ = 2.5.
    labels: {mu: Signal strength μ, pi0: Signal rate π₀}
    rows:
      - {where: {varied: mu}, x: mu}
      - {where: {varied: pi0}, x: pi0}
    columns: [{y: fdr}, {y: power}]
  - name: laws_fig3
    paper: mirror
    caption: >-
      mirror in the settings of the LAWS paper's Figure 3. Only the signed version is told the
      direction of each effect.
    methods: [bh, laws_oracle, laws, mirror, mirror_signed]
    labels: {mu: Signal strength μ, pi0: Signal rate π₀}
    rows:
      - {where: {varied: mu}, x: mu}
      - {where: {varied: pi0}, x: pi0}
    columns: [{y: fdr}, {y: power}]
claims:
  - item: Fig. 3
    text: FDR is controlled at the nominal level
    metric: fdr
    at_most: alpha
  - item: Fig. 3
    text: FDR stays within 0.06
    kind: expectation
    metric: fdr
    at_most: 0.06
  - item: Fig. 3
    text: With the true rate, LAWS is more powerful than SABHA, and both than BH
    metric: power
    order: [laws_oracle, sabha_oracle, bh]
  - item: Fig. 3
    text: With the estimated rate, LAWS is more powerful than SABHA, and both than BH
    metric: power
    order: [laws, sabha, bh]
  - item: Fig. 3
    text: Estimating the rate costs power
    kind: expectation
    metric: power
    order: [laws_oracle, laws]
  - item: Fig. 3
    text: The gain over BH is larger for weak signals (μ = 2.5) than for strong ones (μ = 4)
    metric: power
    methods: laws
    minus: bh
    where: {varied: mu}
    change: {mu: [4, 2.5]}
    above: 0
  - item: Fig. 3
    text: The gain over BH grows with π₀
    metric: power
    methods: laws
    minus: bh
    where: {varied: pi0}
    increasing: pi0
  - item: LAWS Fig. 3
    text: mirror controls the FDR
    kind: expectation
    paper: mirror
    metric: fdr
    methods: [mirror, mirror_signed]
    at_most: alpha
  - item: LAWS Fig. 3
    text: Over the grid, mirror has at least the power of LAWS.DD
    kind: expectation
    paper: mirror
    metric: power
    methods: mirror
    minus: laws
    average: true
    at_least: 0
  - item: LAWS Fig. 3
    text: mirror's power is nowhere more than 0.05 below that of LAWS.DD
    kind: expectation
    paper: mirror
    metric: power
    methods: mirror
    minus: laws
    at_least: -0.05
