paper: wabh
title: The paper's text against the authors' program
generator: lesion_maps
parameters: {K: 500, theta: 0.75, C: 3}
grid:
  reading: [program, text]
  s: [0.01, 10]
replicates: {smoke: 2, quick: 25, paper: 200}
seconds_per_replicate: 0.07
methods:
  bh: {needs: [mask]}
  laws: {label: LAWS, options: {bandwidth: 4.5, floor: 0.0001}}
  wabh_camt_0.9: {use: wabh, label: WABH (published search), options: {search: published}}
  wabh: {label: WABH (root)}
measures:
  missed_root: {methods: [wabh_camt_0.9, wabh]}
tables:
  - name: readings
    caption: >-
      FDR and power in percent for K = 500, θ = 0.75 and C = 3, with data as the authors' program
      draws them and as their text describes them.
    metrics: [fdr, power]
    percent: true
    rows: [metric, method]
    columns: [s, reading]
claims:
  - item: Section 4
    text: The generator of the text gives BH the published power at s = 0.01
    metric: power
    methods: bh
    where: {reading: text, s: 0.01}
    equals: 0.117
    their_replicates: 500
    chose_reading: true
  - item: Section 3.3
    kind: expectation
    text: WABH controls the FDR with the root, which is the library's default
    metric: fdr
    methods: wabh
    at_most: alpha
  - item: Section 3.3
    kind: expectation
    text: Without clustering, the root gives more power than the published search
    metric: power
    order: [wabh, wabh_camt_0.9]
    where: {reading: program, s: 0.01}
