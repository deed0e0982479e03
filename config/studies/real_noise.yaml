paper: real_noise
title: Known effects in the noise of real subjects
generator: real_noise
data:
  source: public images, connectomes and gene arrays; see docs/data.md
  optional: true
  files:
    - emotion_fmri
    - lesymap_lesions/lesions
    - lesymap_lesions/behavior/behavior.txt
    - dti_ms/DTI.csv.gz
    - eeg_alcohol
    - erp_paired
    - adhd200_nyu
    - adhd200_other_sites
    - adhd200_table5
    - nbs_schizophrenia/matrices.mat
    - nbs_schizophrenia/designMatrix.txt
    - hcp_binary_networks/A.rda
    - hcp_binary_networks/VSPLOT.rda
    - kki_binary/kki42_binary.npy
    - kki_binary/kki42_subjectinformation.csv
    - golub/golub.RData
    - all_leukemia
    - calvano_endotoxin/endotoxin.rda
    - abide_thickness
  needed_by: {noise: real}
labels: [noise, layout, design]
grid:
  - dataset: synthetic
    noise: synthetic
    <<: &lattice {layout: lattice, spatial: true, pattern: &patterns [none, clustered, patches, scattered]}
    design: groups
  - {dataset: [eeg_alcohol, dti_ms, dti_ms/rcst], noise: real, <<: *lattice, design: groups}
  - dataset: [erp_paired, emotion_fmri, emotion_fmri/reappraisal]
    noise: real
    <<: *lattice
    design: other
  - {dataset: lesymap_lesions, noise: real, <<: *lattice, design: lesions, test: logistic}
  - dataset:
      [adhd200_nyu, adhd200_nyu/last, adhd200_table5, nbs_schizophrenia, hcp_binary_networks, kki_binary]
    <<: &network {noise: real, layout: network, spatial: false, pattern: *patterns}
    design: groups
  - {dataset: adhd200_other_sites, <<: *network, design: other}
  - dataset: [golub, all_leukemia, all_leukemia/lineage, calvano_endotoxin]
    <<: &table {noise: real, layout: table, spatial: false, pattern: *patterns}
    design: groups
  - {dataset: abide_thickness, <<: *table, design: other}
replicates: {smoke: 1, quick: 30, paper: 500}
seconds_per_replicate: 0.012
methods:
  neighbour_bh:
    added: false
    inputs: {samples: values}
    needs: [mask, neighbours, predictor, adjust, robust, alternative]
    seconds_per_replicate: 0.025
  bh: {needs: mask}
  adaptive_bh: {needs: mask}
  mirror:
    added: false
    needs: [mask, covariates]
    options: {spatial: $spatial}
    replicates: &fewer {smoke: 1, quick: 15, paper: 100}
    seconds_per_replicate: 0.04
  laws: {label: LAWS, needs: mask, only: {layout: lattice}, replicates: *fewer}
  sabha: {label: SABHA, needs: mask, only: {layout: lattice}, replicates: *fewer}
  fdr_smoothing:
    needs: mask
    only: {layout: lattice}
    replicates: &fewest {smoke: 1, quick: 5, paper: 20}
    seconds_per_replicate: 0.1
  napa: {needs: mask, only: {layout: lattice, design: groups}, replicates: *fewer}
  gap_laws: {needs: mask, only: {layout: lattice, design: groups}, replicates: *fewer}
  gap: {needs: mask, only: {design: groups}, replicates: *fewer}
  cars:  # the catalogue's entry shares a fit that has no mask
    function: simstudy.methods:cars
    label: CARS
    added: false
    needs: mask
    only: {design: groups}
    replicates: *fewer
  adaptive_z:
    function: simstudy.methods:adaptive_z
    label: Adaptive z
    added: false
    needs: mask
    replicates: *fewer
  ihw: {needs: mask, replicates: *fewest, seconds_per_replicate: 0.02}
  adapt: {needs: mask, inputs: {covariates: covariates}, replicates: *fewest, seconds_per_replicate: 0.05}
  camt: {needs: mask, inputs: {covariates: covariates}, replicates: *fewest, seconds_per_replicate: 0.03}
  swfdr: {needs: mask, inputs: {covariates: covariates}, replicates: *fewest}
  wabh: {only: {design: lesions}, replicates: *fewer}
  ten_percent_rule: {needs: mask, only: {design: lesions}, replicates: *fewer}
  algorithm1: {label: Network algorithm 1, needs: mask, only: {layout: network}, replicates: *fewer}
  algorithm2:
    label: Network algorithm 2
    needs: mask
    only: {layout: network, design: groups}
    replicates: *fewer
figures:
  - name: real_noise
    caption: >-
      The main methods on the noise of each data set, with shuffled labels. Clustered effects lie
      in a ball, on a subnetwork, or on the more variable features of a table. With no signal, the
      FDR is the chance of any discovery. An empty cell: the method does not apply. † marks
      data that had no part in choosing the defaults of Neighbour BH.
    gallery: true
    kind: heatmap
    x: dataset
    methods: [neighbour_bh, bh, mirror, laws, napa, cars, algorithm2]
    labels: &names
      dataset: Data set
      synthetic: Synthetic field
      eeg_alcohol: EEG
      dti_ms: Tract, callosal
      dti_ms/rcst: Tract, corticospinal †
      erp_paired: ERP, paired
      emotion_fmri: fMRI, one group
      emotion_fmri/reappraisal: fMRI, regression
      lesymap_lesions: Lesions
      adhd200_nyu: ADHD NYU
      adhd200_nyu/last: ADHD NYU, second cut †
      adhd200_table5: ADHD, all sites
      adhd200_other_sites: ADHD, adjusted
      nbs_schizophrenia: Schizophrenia
      hcp_binary_networks: HCP, binary
      kki_binary: KKI, binary
      golub: Golub genes
      all_leukemia: ALL genes
      all_leukemia/lineage: ALL genes, lineage †
      calvano_endotoxin: Calvano genes
      abide_thickness: ABIDE thickness
    rows:
      - {title: FDR with no signal, where: {pattern: none}, y: fdr}
      - {title: FDR with clustered effects, where: {pattern: clustered}, y: fdr}
      - {title: Power with clustered effects, where: {pattern: clustered}, y: power}
  - name: real_noise_null
    caption: Every method with no signal, where the FDR is the chance of any discovery.
    <<: &every_method {kind: heatmap, x: dataset, labels: *names}
    where: {pattern: none}
    y: fdr
  - name: real_noise_clustered
    caption: Every method, with effects in a ball, on a subnetwork or on the more variable features.
    <<: *every_method
    where: {pattern: clustered}
    columns: &both [{y: fdr}, {y: power}]
  - name: real_noise_patches
    caption: Every method, with two patches of effects that taper to zero.
    <<: *every_method
    where: {pattern: patches}
    columns: *both
  - name: real_noise_scattered
    caption: Every method, with effects of either sign at 5% of the tests, anywhere.
    <<: *every_method
    where: {pattern: scattered}
    columns: *both
claims:
  - item: Real noise
    text: neighbour_bh's FDR is within 2 standard errors of the level on every data set
    kind: expectation
    metric: fdr
    methods: neighbour_bh
    at_most: alpha
    allow_se: 2
  - item: Real noise
    text: Averaged over the real data sets, it finds 1.8 times as many clustered signals as BH
    kind: expectation
    metric: power
    methods: neighbour_bh
    minus: {method: bh, times: 1.8}
    where: {noise: real, pattern: clustered}
    average: true
    at_least: 0
  - item: Real noise
    text: With any signals, it has at least 90% of BH's power
    kind: expectation
    metric: power
    methods: neighbour_bh
    minus: {method: bh, times: 0.9}
    where: {pattern: [clustered, patches, scattered]}
    at_least: 0
  - item: Real noise
    text: BH, which needs only p-values, holds its level on every data set
    kind: expectation
    metric: fdr
    methods: bh
    at_most: alpha
  - item: Real noise
    text: With no signal, methods that trust neighbours or the other p-values exceed the level
    kind: expectation
    metric: fdr
    methods: [mirror, laws, napa, cars]
    where: {pattern: none, dataset: [synthetic, eeg_alcohol]}
    above: alpha
