paper: wabh
title: The paper's text against the authors' program
generator: lesion_maps
parameters: {K: 500, theta: 0.75, C: 3}
grid:
  reading: [program, text]
  s: [0.01, 10]
replicates: {smoke: 2, quick: 20, paper: 200}
seconds_per_replicate: 0.09
methods:
  bh: {needs: [mask]}
  laws: {label: LAWS, options: {bandwidth: 4.5, floor: 0.0001}}
  wabh_camt_0.9: {use: wabh, label: "WABH (CAMT, root)"}
  wabh_camt_search:
    {use: wabh, label: "WABH (CAMT, published search)", options: {search: published}}
  wabh_adapt_0.9: {use: wabh_adapt, label: "WABH (AdaPT, root)"}
  wabh_adapt_search:
    {use: wabh_adapt, label: "WABH (AdaPT, published search)", options: {search: published}}
measures:
  missed_root: {methods: [wabh_camt_0.9, wabh_camt_search, wabh_adapt_0.9, wabh_adapt_search]}
tables:
  - name: readings
    caption: >-
      FDR and power in percent for K = 500, θ = 0.75 and C = 3, with data as the authors' program
      draws them and as their text describes them. The paper has BH's power at 11.7 for s = 0.01. The
      last rows give the share of data sets in which the weights do not solve equation (3).
    metrics: [fdr, power, missed_root]
    labels: {missed_root: Root missed (share), program: Program, text: Text}
    gallery: true
    percent: true
    rows: [metric, method]
    columns: [s, reading]
claims:
  - item: Section 3.3
    kind: expectation
    text: The root gives more power than the search in the authors' code
    metric: power
    order: [wabh_adapt_0.9, wabh_adapt_search]
    where: {reading: program}
    average: true
