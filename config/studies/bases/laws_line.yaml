# The LAWS paper's two settings on a line.
extends: laws.yaml
without: methods.fdr_smoothing
grid:
  - {varied: mu, mu: [2, 2.5, 3, 3.5, 4]}
  - {varied: pi0, mu: 2.5, pi0: [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]}
replicates: {smoke: 2, quick: 200, paper: 200}
seconds_per_replicate: 0.003
methods:
  laws_code:  # the defaults of the authors' code
    use: laws
    label: LAWS.DD, bandwidth 50
    options: {bandwidth: 50, floor: 0.0001}
    everywhere: false
  mirror: {replicates: {smoke: 2, quick: 20, paper: 100}, seconds_per_replicate: 0.015}
  mirror_signed: {replicates: {smoke: 2, quick: 5, paper: 50}, seconds_per_replicate: 0.015}
claims:
  - item: Fig. ${figure}
    text: FDR is controlled at the nominal level
    metric: fdr
    at_most: alpha
    readings: {laws: laws_code}
  - item: Fig. ${figure}
    text: With the true rate, LAWS is more powerful than SABHA, and both than BH
    metric: power
    order: [laws_oracle, sabha_oracle, bh]
  - item: Fig. ${figure}
    text: With the estimated rate, LAWS is more powerful than SABHA, and both than BH
    metric: power
    order: [laws, sabha, bh]
