paper: selection
title: Variable selection by knockoffs and by data splitting
generator: {function: "selection.py:regression", provides: [X, y, sigma, beta]}
grid: {effect: [0.15, 0.25], alpha: [0.1, 0.2, 0.3]}
replicates: {smoke: 3, quick: 100, paper: 1000}
methods: {knockoffs: {function: "selection.py:knockoffs", label: Knockoff+}}
measures: {error_size: {use: rms_error, options: {name: beta}, inputs: {target: beta}}}
summaries: {beta_rmse: {kind: rmse, of: error_size, target: 0}}
figures:
  - {name: tradeoff, caption: Power for the FDR paid., kind: tradeoff, along: alpha, columns: effect}
  - {name: fdp, caption: The FDP at α = 0.2., kind: distribution, where: {alpha: 0.2}, columns: effect}
tables:
  - {name: estimates, caption: RMSE of the coefficients., metrics: beta_rmse, rows: method, columns: effect}
claims:
  - {item: FDR, text: Both methods control it, metric: fdr, at_most: alpha}
