paper: wabh
title: Weights against the predicted standard error, in a simulated study
generator: patient_stand_in
replicates: 1
seconds_per_replicate: 0.1
methods:
  # The paper's η of 0.1 and 0.25, relative to the 0.178 of its monotone weights.
  smaller_effect: {use: wabh_scaled_effect, label: 0.56 × MMW η, options: {factor: 0.56}}
  wabh_constant: {label: MMW η}
  larger_effect: {use: wabh_scaled_effect, label: 1.4 × MMW η, options: {factor: 1.4}}
  ten_percent_rule:
figures:
  - name: fig1
    caption: >-
      Weights against the predicted standard error at a constant prior, for three effect sizes η
      and for the 10% rule. The monotone minimum weights (MMW) take the largest η at which weights
      never rise with the standard error. Simulated data stand in for the paper's patients.
    kind: curves
    x: se
    y: weights
    select: {mask: true}
    size: [5, 3]
    labels: {se: Predicted standard error, weights: Weight}
unavailable:
  - item: Fig. 1
    text: The monotone weights have η = 0.178 on the aphasia data
    reason: The patients' lesion maps and scores are not public.
