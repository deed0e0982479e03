paper: network
title: Structural connectivity and age in KKI-42
generator: kki_networks
data:
  files: [kki_binary/kki42_binary.npy, kki_binary/kki42_subjectinformation.csv]
  source: the KKI-42 connectomes (Landman et al. 2011; Open Connectome Project); see docs/data.md
replicates: 1
seconds_per_replicate: 0.3
methods:
  algorithm1:
  algorithm2:
  algorithm2_floor:
measures:
  published_links_1:
    use: rejected_among
    methods: [algorithm1]
    options:
      links:
        - r.posteriorcingulate – l.superiorparietal
        - r.posteriorcingulate – l.supramarginal
  published_links_2:
    use: rejected_among
    methods: [algorithm2, algorithm2_floor]
    options:
      links:
        - r.posteriorcingulate – l.superiorparietal
        - r.precuneus – l.postcentral
        - r.caudalanteriorcingulate – r.lingual
        - r.posteriorcingulate – l.caudalmiddlefrontal
        - l.lateraloccipital – l.parsopercularis
        - r.superiorparietal – l.precentral
        - r.paracentral – l.superiorparietal
        - l.bankssts – l.frontalpole
tables:
  - name: table4
    caption: >-
      Links of the binary networks that differ between those under 30 and the others, at the 5%
      level. The regions are named in the usual order of the Desikan atlas. The last column
      replaces the paper's floor of 0.00001 on the signal rates by one fitted to its eight links.
    kind: discoveries
    names: names
    gallery: true
claims:
  - item: Table 4
    text: Links found in the binary networks
    kind: published
    metric: rejections
    equals: {algorithm1: 2, algorithm2: 8}
  - item: Table 4
    text: How many of the links listed for Algorithm 1 it finds
    kind: published
    metric: published_links_1
    equals: {algorithm1: 2}
  - item: Table 4
    text: How many of the links listed for Algorithm 2 it finds
    kind: published
    metric: published_links_2
    equals: {algorithm2: 8}
unavailable:
  - item: Table 4
    text: KKI-42 fibre counts, in which Algorithms 1 and 2 find 4 and 15 links
    reason: We found only the binary networks in a public source.
