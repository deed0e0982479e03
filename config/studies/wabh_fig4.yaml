paper: wabh
title: Inconclusive voxels, weights and discoveries, in a simulated study
generator: patient_stand_in
replicates: 1
seconds_per_replicate: 0.1
methods:
  wabh:
measures:
  inconclusive_share:
figures:
  - name: fig4
    caption: >-
      WABH with CAMT's prior and τ = 0.9. A voxel is inconclusive (dark) if its weight is below 0.1 and it
      is not rejected: it was hardly tested, and may hide a signal. Simulated data stand in for the
      paper's patients, so the true signals can be shown.
    kind: map
    size: [2.6, 2]
    rows:
      - {show: wabh.inconclusive, title: Inconclusive}
      - {show: wabh.weights, title: Weights}
      - {show: wabh.rejected, title: Discoveries}
      - {show: truth, title: True signals}
unavailable:
  - item: Fig. 4
    text: With CAMT's prior, 23% of weights exceed 1, 75% are inconclusive and the largest is 4.84
    reason: &private The patients' lesion maps and scores are not public.
  - item: Section 5
    text: With AdaPT's prior, 36% of weights exceed 1, 64% are inconclusive and the largest is 2.79
    reason: *private
  - item: Section 5
    text: Each method's discoveries among 834,582 voxels of 220 patients
    reason: *private
