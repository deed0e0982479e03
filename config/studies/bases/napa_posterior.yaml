# What the NAPA paper's Figures 1, 2 and 3 share.
paper: napa
generator: two_sample_lattice
parameters: {baseline: 1, shift: 3}  # β₁ = 1/√20 and β₂ = 2/√5
replicates: {smoke: 2, quick: 30, paper: 30}  # the figure shows one; the claim needs many
methods:
  napa:
  laws: {use: laws_plug_in, label: LAWS}
measures:
  posterior_error: {use: posterior_error}
claims:
  - item: Fig. ${figure}
    text: NAPA's estimate is closer to the true posterior than that of LAWS
    metric: posterior_error
    order: [laws, napa]
