extends: bases/laws_line.yaml
title: Blocks of signal on a line
parameters: {shape: blocks}
variables:
  figure: 2
  caption: >-
    FDR and power on a line of 5000 sites with four blocks of signal. Top: the signal strength
    varies. Bottom: the signal rate in the blocks varies, at μ = 2.5.
  mirror_in_gallery: true
claims:
  - item: Fig. 2
    text: LAWS.DD is conservative
    metric: fdr
    methods: laws
    below: alpha
    readings: {laws: laws_code}
