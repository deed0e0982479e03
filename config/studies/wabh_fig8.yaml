paper: wabh
title: Lesion maps
generator: lesion_maps
parameters: {K: 500, theta: 0.25, s: 10}
grid: {C: [0.5, 1.5, 3]}
replicates: 1
seconds_per_replicate: 0.03
methods:
  bh: {needs: [mask]}
figures:
  - name: fig8
    caption: One subject's lesions (dark), for low, moderate and high heterogeneity of power C, from the top.
    kind: map
    show: lesions
    slice: [1, null, null]
    size: [2.2, 2.2]
    rows: C
