extends: bases/laws_lattice.yaml
title: A cube of signal in a volume
parameters: {shape: cube}
variables:
  figure: 7
  caption: >-
    FDR and power on a 20 × 25 × 30 lattice with a cube of signal. Top: the signal
    strength varies. Bottom: the signal rate on the shape varies, at μ = 3.5.
  mu: 3.5
  gains_are: expectation
seconds_per_replicate: 0.003
methods:
  fdr_smoothing: {seconds_per_replicate: 0.2}
  mirror: {replicates: {smoke: 2, quick: 10, paper: 50}, seconds_per_replicate: 0.03}
  mirror_signed: {replicates: {smoke: 2, quick: 5, paper: 25}, seconds_per_replicate: 0.03}
