paper: napa
title: Tract profiles in multiple sclerosis
generator: dti_tract
data:
  files: [dti_ms/DTI.csv.gz]
  source: the data set DTI of the R package refund (Goldsmith et al. 2011), as CSV; see docs/data.md
replicates: 1
seconds_per_replicate: 0.3
methods:
  napa:
  bh:
  gap:
  laws: {use: laws_plug_in, label: LAWS}
  gap_laws:
figures:
  - name: multiple_sclerosis
    caption: >-
      Fractional anisotropy along the right corticospinal tract, patients minus controls, and the
      positions that each method rejects. The data were collected at Johns Hopkins University and
      the Kennedy-Krieger Institute.
    x: position
    x_label: Position along the tract
    rows: [{kind: profile, show: z, y_label: z-value, title: ""}, {kind: strips}]
tables:
  - name: multiple_sclerosis_counts
    caption: The number of the 43 positions that each method rejects.
    metrics: [rejections]
    rows: [metric]
    columns: [method]
  - name: multiple_sclerosis_positions
    caption: The positions that each method rejects.
    kind: discoveries
    names: position
claims:
  - item: Section 6.1
    text: Positions that differ between patients and controls
    kind: published
    metric: rejections
    equals: {napa: 30, bh: 0, gap: 7, laws: 25, gap_laws: 17}
    chose_reading: true
unavailable:
  - item: Supplement
    text: Further simulations, with other bandwidths, irregular lattices and heavy tails
    reason: The supplement, which gives their settings, is not at hand.
