# The LAWS paper's settings on a plane and in a volume.
extends: laws.yaml
without: [methods.sabha_oracle, methods.sabha]
variables: {mu: 3, chose_bandwidth: true}
grid:
  - {varied: mu, mu: [2.5, 3, 3.5, 4]}
  - {varied: pi0, mu: "${mu}", pi0: [0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9]}
replicates: {smoke: 2, quick: 100, paper: 200}
seconds_per_replicate: 0.007
methods:
  fdr_smoothing: {replicates: {smoke: 1, quick: 10, paper: 200}, seconds_per_replicate: 0.4}
  mirror: {replicates: {smoke: 1, quick: 10, paper: 25}, seconds_per_replicate: 0.07}
  mirror_signed: {replicates: {smoke: 1, quick: 3, paper: 25}, seconds_per_replicate: 0.07}
claims:
  - item: Fig. ${figure}
    text: FDR is controlled at the nominal level
    metric: fdr
    methods: [bh, laws_oracle, laws]
    at_most: alpha
  - item: Fig. ${figure}
    text: LAWS.DD is more conservative than LAWS.OR
    metric: fdr
    order: [laws_oracle, laws]
  - item: Fig. ${figure}
    text: Both versions of LAWS are more powerful than BH
    metric: power
    order: [[laws_oracle, laws], bh]
    chose_reading: true
  - item: Fig. ${figure}
    text: FDR smoothing does not control the FDR
    metric: fdr
    methods: fdr_smoothing
    above: alpha
    somewhere: true
