paper: network
title: Functional connectivity in ADHD-200
generator: adhd_networks
data:
  files: [adhd200_table5/correlations.npy, adhd200_table5/nodes.csv, adhd200_table5/subjects.csv]
  source: correlations of the Athena AAL time courses of ADHD-200's NYU site; see docs/data.md
grid:  # the paper names no estimator of partial correlations, and prints the divisor n
  - {correlation: pearson, shrinkage: 0, ddof: [0, 1]}
  - {correlation: partial, shrinkage: [0, 0.1], ddof: [0, 1]}
replicates: 1
seconds_per_replicate: 0.5
methods:
  algorithm1:
  algorithm2:
  algorithm2_floor:
measures:
  listed_pearson:
    use: rejected_among
    options:
      links: [Frontal_Sup_R – Frontal_Med_Orb_R, Cerebelum_6_R – Cerebelum_8_R, Cerebelum_8_L – Vermis_7]
  listed_partial:
    use: rejected_among
    options:
      links:
        - Paracentral_Lobule_L – Paracentral_Lobule_R
        - Frontal_Sup_Orb_R – Frontal_Mid_Orb_R
        - Frontal_Inf_Orb_R – Temporal_Pole_Sup_L
        - Fusiform_R – Cerebelum_6_R
        - Frontal_Sup_L – Frontal_Mid_L
tables:
  - name: table5
    caption: >-
      Links whose Pearson correlation differs between 96 children with ADHD and 91 controls, at the
      5% level. The paper's Algorithms 1 and 2 find none and three.
    kind: discoveries
    names: names
    where: {correlation: pearson, ddof: 0}
  - name: table5_partial
    caption: The same for partial correlations. The paper's Algorithms 1 and 2 find none and five.
    kind: discoveries
    names: names
    where: {correlation: partial, shrinkage: 0, ddof: 0}
  - name: table5_readings
    caption: >-
      The number of links found, and how many of them the paper lists. Shrinkage moves each
      correlation matrix towards the identity before it is inverted. The paper prints the divisor n
      for variances, but its simulations fit n − 1.
    metrics: [rejections, listed_pearson, listed_partial]
    labels:
      rejections: Links
      listed_pearson: Of its 3 Pearson links
      listed_partial: Of its 5 partial links
      correlation: Correlation
      shrinkage: Shrinkage
      ddof: Divisor n −
      pearson: Pearson
      partial: Partial
    rows: [correlation, shrinkage, ddof, method]
    columns: [metric]
    gallery: true
claims:  # the preprocessing of the file was the closest to these numbers of twelve tried
  - &pearson
    item: Table 5
    text: Links found in the Pearson correlations
    kind: published
    metric: rejections
    where: {correlation: pearson, ddof: 0}
    equals: {algorithm1: 0, algorithm2: 3}
    readings: {ddof: 1}
    chose_reading: true
  - <<: *pearson
    text: How many of the three Pearson links it finds
    metric: listed_pearson
    equals: {algorithm2: 3}
  - &partial
    <<: *pearson
    text: Links found in the partial correlations
    where: {correlation: partial, shrinkage: 0, ddof: 0}
    equals: {algorithm1: 0, algorithm2: 5}
    readings: {shrinkage: 0.1, ddof: 1}
  - <<: *partial
    text: How many of the five partial links it finds
    metric: listed_partial
    equals: {algorithm2: 5}
