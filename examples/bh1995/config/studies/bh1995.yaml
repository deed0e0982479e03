paper: bh1995
title: The simulation of Benjamini and Hochberg (1995)
generator: {function: "bh1995.py:normal_means", provides: p}
grid:
  m: [4, 8, 16, 32, 64]
  nulls: [0.75, 0.5, 0.25, 0]
  shares: [[4, 3, 2, 1], [1, 1, 1, 1], [1, 2, 3, 4]]
replicates: {smoke: 5, quick: 500, paper: 20000}
seconds_per_replicate: 0.0005
methods:
  bonferroni: {function: "bh1995.py:bonferroni", label: Bonferroni, seconds_per_replicate: 0.001}
  hochberg: {function: "bh1995.py:hochberg", label: Hochberg, seconds_per_replicate: 0.001}
  bh:
summaries:
  fdp_90: {kind: quantile, of: fdp, at: 0.9}
figures:
  - name: power
    caption: Average power, as in Fig. 1 of the paper, for a largest mean of 5.
    <<: &by_m {x: m, log_x: true, labels: {m: Hypotheses, nulls: Null share, shares: Signals}}
    y: power
    rows: nulls
    columns: shares
  - name: errors
    caption: BH controls the FDR, but neither the FWER nor the FDP of a single study.
    <<: *by_m
    where: {shares: [[1, 1, 1, 1]], nulls: [0.75, 0.25]}
    rows: nulls
    columns: [{y: fdr}, {y: fwer}, {y: fdp_90}]
claims:
  - {item: Theorem 1, text: BH controls the FDR, metric: fdr, methods: bh, at_most: alpha}
  - {item: Section 4, text: Bonferroni and Hochberg control the FWER, metric: fwer,
     methods: [bonferroni, hochberg], at_most: alpha}
  - {item: Fig. 1, text: BH has the most power, metric: power, average: true,
     order: [bh, hochberg, bonferroni]}
