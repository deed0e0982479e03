paper: wabh
title: Signal maps
generator: lesion_maps
parameters: {K: 500}
grid: {s: [0.01, 5, 10]}
replicates: 1
seconds_per_replicate: 0.03
methods:
  bh: {needs: [mask]}
figures:
  - name: fig7
    caption: 500 signals (dark) among 10,000 voxels, for low, moderate and high clustering s, from the top.
    kind: map
    show: truth
    size: [2.2, 2.2]
    rows: s
