paper: mine
title: A project of the first release
generator: {function: model.py:blocks}
labels: [width]
grid: {mu: [2, 3], width: 5}
replicates: {smoke: 2, quick: 3, paper: 10}
methods:
  bh:
  laws_loo: {use: laws, options: {leave_one_out: true}}
  ihw: {inputs: {covariate: aux}}
  cars: {options: {density: regular}}
  narrow: {function: model.py:narrow_laws, options: {width: $width}}
  plug_in: {function: "simstudy.adapters.spatial:laws_plug_in"}
measures:
  largest: {function: model.py:largest_rejected, methods: [bh, narrow]}
  tau: {function: "simstudy.adapters.measures:fitted", options: {name: tau}, methods: [laws_loo]}
figures:
  - {name: fig1, caption: FDR and power., x: mu, columns: [{y: fdr}, {y: power}]}
tables:
  - {name: table1, caption: Power., metrics: [power], rows: [method], columns: [mu]}
claims:
  - {item: Fig. 1, text: BH holds its level, metric: fdr, methods: bh, at_most: alpha}
