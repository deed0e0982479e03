paper: stress
title: Every method where the papers did not look
generator: stress_lattice
parameters: {width: 55}  # the smallest lattice that gives IHW more than one bin
labels: [condition]
grid:  # unless given, 250 signals of mean 2.5 in two squares and 30 subjects a group
  - {condition: clustered}
  - {condition: no_signal, signals: 0}
  - {condition: scattered_5, signals: 5, mu: 4.5, side_information: useless}
  - {condition: scattered_10, signals: 10, mu: 4.5, side_information: useless}
  - {condition: scattered_50, signals: 50, mu: 4.5, side_information: useless}
  - {condition: useless, side_information: useless}
  - {condition: misleading, side_information: misleading}
  - {condition: heavy_tails, noise: t, variances: estimated}
  - {condition: heavy_tails_no_signal, noise: t, variances: estimated, signals: 0}
  - {condition: small_groups, n: 10, variances: estimated}
  - {condition: small_groups_no_signal, n: 10, variances: estimated, signals: 0}
  - {condition: range_1, noise_range: 1}
  - {condition: range_2, noise_range: 2}
  - {condition: range_4, noise_range: 4}
  - {condition: range_1_no_signal, noise_range: 1, signals: 0}
  - {condition: range_2_no_signal, noise_range: 2, signals: 0}
  - {condition: range_4_no_signal, noise_range: 4, signals: 0}
replicates: {smoke: 2, quick: 40, paper: 500}
seconds_per_replicate: 0.04
methods:
  bh:
  neighbour_bh: {added: false, seconds_per_replicate: 0.05}
  adaptive_bh:
  laws: {label: LAWS}
  laws_leave_one_out: {use: laws, label: "LAWS, leave one out", options: {leave_one_out: true}}
  sabha: {label: SABHA}
  fdr_smoothing: {replicates: {smoke: 1, quick: 10, paper: 50}, seconds_per_replicate: 0.04}
  napa:
  napa_leave_one_out:
    use: napa
    label: NAPA, leave one out
    options: {leave_one_out: true}
    replicates: &fewer {smoke: 2, quick: 20, paper: 100}
  gap:
  gap_laws:
  cars: {label: "CARS, regular", options: {density: regular}}
  cars_sparse: {use: cars, label: "CARS, sparse", options: {density: sparse}}
  cars_auto: {use: cars, label: "CARS, auto"}
  adaptive_z:
  uncorrelated_screening:
  sample_splitting: {replicates: *fewer}
  wabh: {label: WABH (CAMT), replicates: *fewer}
  wabh_adapt: {replicates: *fewer}
  wabh_constant: {replicates: *fewer}
  camt: {use: voxel_camt, label: CAMT, replicates: *fewer}
  adapt: {use: voxel_adapt, label: AdaPT, replicates: *fewer}
  ihw: {inputs: {covariate: blind_aux}}
  swfdr: {use: voxel_swfdr, label: swfdr}
  algorithm1: {label: Network algorithm 1}
  algorithm2: {label: Network algorithm 2}
  # `blind_aux` is `aux` unless variances are estimated. Then it alone is independent of a null p.
  mirror:
    inputs: {aux: blind_aux}
    seconds_per_replicate: 0.02
  mirror_signed:
    inputs: {aux: blind_aux}
    replicates: *fewer
    seconds_per_replicate: 0.02
  mirror_no_location:
    use: mirror
    label: mirror, no location
    inputs: {aux: blind_aux}
    options: {spatial: false}
    replicates: *fewer
    seconds_per_replicate: 0.012
  mirror_shared_variance:
    use: mirror
    label: mirror, papers' aux
    needs: [p, aux]
    only: {variances: estimated}
    replicates: *fewer
    seconds_per_replicate: 0.02
figures:
  - name: stress
    caption: >-
      Each method under each condition, on the same data. Unless the condition says otherwise,
      250 of 55 × 55 sites are signals, in two squares, and the auxiliary statistic points to them.
      Scattered signals are strong and have no side information. "Null" means no signal at all.
    gallery: true
    kind: heatmap
    x: condition
    labels:
      condition: Condition
      clustered: Clustered signals
      no_signal: "Null"
      scattered_5: 5 scattered
      scattered_10: 10 scattered
      scattered_50: 50 scattered
      useless: Useless side information
      misleading: Misleading side information
      heavy_tails: Heavy tails
      heavy_tails_no_signal: Heavy tails, null
      small_groups: 10 a group
      small_groups_no_signal: 10 a group, null
      range_1: Noise range 1
      range_2: Noise range 2
      range_4: Noise range 4
      range_1_no_signal: Noise range 1, null
      range_2_no_signal: Noise range 2, null
      range_4_no_signal: Noise range 4, null
    columns: [{y: fdr}, {y: power}]
claims:
  - item: Stress
    text: neighbour_bh's FDR is within 2 standard errors of the level in every condition
    kind: expectation
    metric: fdr
    methods: neighbour_bh
    at_most: alpha
    allow_se: 2
  - item: Stress
    text: With any signals, neighbour_bh has at least 90% of BH's power
    kind: expectation
    metric: power
    methods: neighbour_bh
    minus: {method: bh, times: 0.9}
    where: {signals: [5, 10, 50, 250]}
    at_least: 0
  - item: Stress
    text: In correlated noise, neighbour_bh finds 70% of the clustered signals
    kind: expectation
    metric: power
    methods: neighbour_bh
    where: {condition: [range_1, range_2, range_4]}
    at_least: 0.7
  - item: Stress
    text: mirror's FDR is within 2 standard errors of the level wherever the tests are independent
    kind: expectation
    metric: fdr
    methods: mirror
    where: {noise_range: 0}
    at_most: alpha
    allow_se: 2
  - item: Stress
    text: FDR is controlled wherever the tests are independent
    kind: expectation
    metric: fdr
    methods: [bh, mirror_signed, mirror_no_location]
    where: {noise_range: 0}
    at_most: alpha
  - item: Stress
    text: With 10 scattered signals, mirror has at least 60% of BH's power
    kind: expectation
    metric: power
    methods: mirror
    minus: {method: bh, times: 0.6}
    where: {condition: scattered_10}
    at_least: 0
  - item: Stress
    text: Useless or misleading side information leaves mirror within 0.05 of BH's power
    kind: expectation
    metric: power
    methods: mirror
    minus: bh
    where: {condition: [scattered_50, useless, misleading]}
    at_least: -0.05
  - item: Stress
    text: With no signal at all, FDR exceeds the nominal level
    kind: expectation
    metric: fdr
    methods: [laws, napa, gap, gap_laws, cars, uncorrelated_screening, camt, algorithm1, algorithm2]
    where: {condition: no_signal}
    above: alpha
  - item: Stress
    text: Correlated noise, which its guarantee excludes, takes mirror's FDR above the level
    kind: expectation
    metric: fdr
    methods: mirror
    where: {condition: [range_4, range_1_no_signal, range_2_no_signal]}
    above: alpha
  - item: Stress
    text: So does an auxiliary statistic that shares its variance estimate with p, in small groups
    kind: expectation
    metric: fdr
    methods: mirror_shared_variance
    where: {condition: small_groups_no_signal}
    above: alpha
