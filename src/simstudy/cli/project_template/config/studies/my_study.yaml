paper: my_paper
title: One block of signal on a line
generator: {function: "my_generator.py:one_block"}
parameters: {m: 2000}
grid: {mu: [1.5, 2, 2.5, 3]}
replicates: {smoke: 2, quick: 100, paper: 1000}
seconds_per_replicate: 0.002
methods:
  bh:
  laws: {label: LAWS}
  my_method:
    function: "my_method.py:my_method"
    label: My method
    options: {window: 51}
    seconds_per_replicate: 0.002
figures:
  - name: fig1
    caption: FDR and power as the signal grows.
    labels: {mu: Signal strength μ}
    x: mu
    columns: [{y: fdr}, {y: power}]
claims:
  - item: Fig. 1
    text: My method controls the FDR
    metric: fdr
    methods: my_method
    at_most: alpha
  - item: Fig. 1
    text: My method is more powerful than BH
    metric: power
    order: [my_method, bh]
