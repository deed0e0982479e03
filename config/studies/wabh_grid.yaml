paper: wabh
title: Lesion maps, 54 settings
generator: lesion_maps
grid:
  K: [100, 500]
  theta: [0.25, 0.5, 0.75]
  C: [0.5, 1.5, 3]
  s: [0.01, 5, 10]
replicates: {smoke: 2, quick: 15, paper: 500}
seconds_per_replicate: 0.17
methods:
  bh: {needs: [mask]}
  adaptive_bh: {needs: [mask]}
  ten_percent_rule:
  adapt: {use: voxel_adapt, label: AdaPT}
  camt: {use: voxel_camt, label: CAMT, inputs: {camt_fit: camt_refit}}
  ihw: {needs: [mask]}
  swfdr: {use: voxel_swfdr, label: swfdr}
  laws: {label: LAWS, options: {bandwidth: 4.5, floor: 0.0001}}
  wabh_constant:
  wabh_adapt_mean: {use: wabh_adapt, label: "WABH (AdaPT, τ = mean)", options: {tau: mean}}
  wabh_adapt_0.5: {use: wabh_adapt, label: "WABH (AdaPT, τ = 0.5)", options: {tau: 0.5}}
  wabh_adapt_0.9: {use: wabh_adapt, label: "WABH (AdaPT, τ = 0.9)", options: {tau: 0.9}}
  wabh_camt_mean:
    {use: wabh, label: "WABH (CAMT, τ = mean)", inputs: {fit: camt_refit}, options: {tau: mean}}
  wabh_camt_0.5:
    {use: wabh, label: "WABH (CAMT, τ = 0.5)", inputs: {fit: camt_refit}, options: {tau: 0.5}}
  wabh_camt_0.9:
    {use: wabh, label: "WABH (CAMT, τ = 0.9)", inputs: {fit: camt_refit}, options: {tau: 0.9}}
  mirror:
    needs: [p, mask]
    inputs: {aux: se}
    everywhere: false
    replicates: {smoke: 1, quick: 5, paper: 20}
    seconds_per_replicate: 0.08
measures:
  inconclusive_share: {methods: [wabh_constant, wabh_adapt_0.9, wabh_camt_0.9]}
figures:
  - name: fig2
    caption: >-
      FDR by effect size θ, heterogeneity of power C, number of signals K and clustering s, for
      10,000 voxels and 200 subjects. WABH takes its prior from CAMT, with τ = 0.9.
    methods: &main [adapt, adaptive_bh, camt, ihw, laws, swfdr, wabh_camt_0.9]
    labels: {theta: θ, s: Clustering s, wabh_camt_0.9: WABH}
    y: fdr
    linear_to: 0.1
    share_y: all
    gallery: true
    <<: &layout {x: s, categorical: true, rows: theta, columns: [{each: [C, K]}]}
  - name: fig3
    caption: Power in the settings of Figure 2. CAMT, LAWS and swfdr often exceed the nominal FDR.
    methods: *main
    labels: {theta: θ, s: Clustering s, wabh_camt_0.9: WABH}
    y: power
    gallery: true
    <<: *layout
  - name: fig5
    caption: FDR of four versions of WABH and of the unweighted procedures.
    methods: &versions
      [bh, adaptive_bh, ten_percent_rule, wabh_constant, wabh_adapt_0.9, wabh_camt_0.5, wabh_camt_0.9]
    labels: {theta: θ, s: Clustering s}
    y: fdr
    share_y: all
    <<: *layout
  - name: fig6
    caption: Power of the procedures of Figure 5.
    methods: *versions
    labels: {theta: θ, s: Clustering s}
    y: power
    <<: *layout
  - name: wabh_fig2
    paper: mirror
    caption: >-
      FDR of mirror, given position and standard error, on the WABH paper's grid.
    methods: [bh, laws, wabh_camt_0.5, wabh_camt_0.9, mirror]
    labels: {theta: θ, s: Clustering s}
    y: fdr
    share_y: all
    <<: *layout
  - name: wabh_fig3
    paper: mirror
    caption: >-
      Power of mirror on the WABH paper's grid. LAWS often exceeds the nominal FDR here.
    methods: [bh, laws, wabh_camt_0.5, wabh_camt_0.9, mirror]
    gallery: true
    labels: {theta: θ, s: Clustering s}
    y: power
    <<: *layout
published:
  # Six settings served to choose the generator, and all of them WABH's search and CAMT's refits.
  - file: wabh.csv
    item: Figs. 2, 3, 5, 6
    chose_reading: true
    pooled: true
    correlation: 0.7  # the authors used the same seeds in every setting
claims:
  - item: Fig. 2
    text: AdaPT, adaptive BH, IHW and WABH have an FDR below or close to the level in every setting
    metric: fdr
    methods: [adapt, adaptive_bh, ihw, wabh_camt_0.9]
    at_most: alpha
    roughly: true
  - item: Fig. 2
    text: CAMT's FDR is 0.2 to 0.6 for K = 100, θ = 0.25 and low or moderate heterogeneity
    metric: fdr
    methods: camt
    where: {K: 100, theta: 0.25, C: [0.5, 1.5]}
    at_least: 0.2
    at_most: 0.6
    precision: 0.025
  - item: Fig. 2
    text: CAMT's FDR is 0.2 to 0.3 for K = 100, θ = 0.25 and high heterogeneity
    metric: fdr
    methods: camt
    where: {K: 100, theta: 0.25, C: 3}
    at_least: 0.2
    at_most: 0.3
    precision: 0.025
  - item: Fig. 2
    text: CAMT's FDR is 0.06 to 0.16 for K = 100 and θ = 0.75
    metric: fdr
    methods: camt
    where: {K: 100, theta: 0.75}
    at_least: 0.06
    at_most: 0.16
  - item: Fig. 2
    text: CAMT controls the FDR reasonably well for K = 500 and θ ≥ 0.5
    metric: fdr
    methods: camt
    where: {K: 500, theta: [0.5, 0.75]}
    at_most: alpha
    roughly: true
  - item: Fig. 2
    text: LAWS exceeds the nominal FDR when θ = 0.25
    metric: fdr
    methods: laws
    where: {theta: 0.25}
    above: alpha
  - item: Fig. 2
    text: LAWS exceeds the nominal FDR in some settings with θ = 0.5
    metric: fdr
    methods: laws
    where: {theta: 0.5}
    above: alpha
    somewhere: true
  - item: Fig. 2
    text: swfdr exceeds the nominal FDR whenever heterogeneity is high
    metric: fdr
    methods: swfdr
    where: {C: 3}
    above: alpha
  - item: Fig. 3
    text: LAWS controls the FDR for θ = 0.75
    metric: fdr
    methods: laws
    where: {theta: 0.75}
    at_most: alpha
  - item: Fig. 3
    text: LAWS controls the FDR for θ = 0.5 and K = 500
    metric: fdr
    methods: laws
    where: {theta: 0.5, K: 500}
    at_most: alpha
  - item: Fig. 3
    text: Over the whole grid, WABH has more power than AdaPT, adaptive BH and IHW
    metric: power
    order: [wabh_camt_0.9, [adapt, adaptive_bh, ihw]]
    average: true
  - item: Fig. 3
    text: AdaPT has more power than WABH for θ = 0.75, K = 500 and s ≤ 5
    metric: power
    order: [adapt, wabh_camt_0.9]
    where: {theta: 0.75, K: 500, s: [0.01, 5]}
  - item: Fig. 3
    text: For θ = 0.75, LAWS has more power than AdaPT, adaptive BH, IHW and WABH
    metric: power
    order: [laws, [adapt, adaptive_bh, ihw, wabh_camt_0.9]]
    where: {theta: 0.75}
  - item: Fig. 5
    text: Every procedure of the figure has an acceptable FDR
    metric: fdr
    methods: *versions
    at_most: alpha
    roughly: true
  - item: Fig. 5
    text: With AdaPT's or CAMT's prior, WABH's FDR is near 0.05, on average over the grid
    metric: fdr
    methods: [wabh_adapt_0.9, wabh_camt_0.5, wabh_camt_0.9]
    average: true
    at_least: alpha
    at_most: alpha
    roughly: true
  - item: Fig. 5
    text: WABH with a constant prior is conservative, like BH, adaptive BH and the 10% rule
    metric: fdr
    methods: [wabh_constant, bh, adaptive_bh, ten_percent_rule]
    below: alpha
  - item: Fig. 6
    text: Over the whole grid, WABH has more power with CAMT's prior than with the others
    metric: power
    order: [[wabh_camt_0.5, wabh_camt_0.9], [wabh_adapt_0.9, wabh_constant]]
    average: true
  - item: Fig. 6
    text: With strong clustering, WABH with AdaPT's prior lies between WABH with CAMT's and BH
    metric: power
    order: [wabh_camt_0.9, wabh_adapt_0.9, bh]
    where: {s: 10}
    average: true
  - item: Fig. 6
    text: A constant prior changes BH's power little, taken as within 0.01 on average over the grid
    metric: power
    methods: wabh_constant
    minus: bh
    average: true
    at_least: 0
    at_most: 0
    roughly: true
  - item: Section 2.4
    text: The degree of clustering has no impact on WABH's FDR
    metric: fdr
    methods: wabh_camt_0.9
    change: {s: [0.01, 10]}
    average: true
    at_least: 0
    at_most: 0
    roughly: true
  - item: Fig. 3
    kind: expectation
    text: Without clustering, WABH has less power than adaptive BH for θ = 0.75
    metric: power
    order: [adaptive_bh, wabh_camt_0.9]
    where: {theta: 0.75, s: 0.01}
  - item: WABH grid
    text: mirror controls the FDR
    kind: expectation
    paper: mirror
    metric: fdr
    methods: mirror
    at_most: alpha
  - item: WABH grid
    text: Over the grid, mirror has more power than WABH with CAMT's prior
    kind: expectation
    paper: mirror
    metric: power
    order: [mirror, [wabh_camt_mean, wabh_camt_0.5, wabh_camt_0.9]]
    average: true
