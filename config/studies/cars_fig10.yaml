paper: cars
title: Ranking
generator: mean_blocks
parameters: {k: 20, mean_scale: 50, variances: equal}
grid: {top: [5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]}
replicates: {smoke: 2, quick: 100, paper: 100}
seconds_per_replicate: 0.007
methods:
  cars: {options: {density: sparse}}
  cars_package: {options: {density: sparse}}
  cars_oracle:
  bh:
  adaptive_z:
measures:
  signals_in_top: {use: signals_in_top, options: {top: $top}}
figures:
  - name: fig10
    caption: True differences among the best-ranked features, of 20 in all. CARS uses the sparse density.
    x: top
    y: signals_in_top
    size: [4, 3]
    labels:
      top: Length of the list
      signals_in_top: True differences in the list
      bh: P-value
      adaptive_z: Local fdr
claims:
  - item: Fig. 10
    text: CARS ranks better than the p-value and the local fdr, and its oracle best
    metric: signals_in_top
    order: [cars_oracle, cars, [adaptive_z, bh]]
    readings: {cars: cars_package}
