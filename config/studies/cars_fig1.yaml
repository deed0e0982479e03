paper: cars
title: Screening by large p-values
generator: shifted_share
replicates: 1
seconds_per_replicate: 0.05
methods:
  bh:
measures:
  large_p_in_window: {use: tests_in_window, options: {p_range: [0.75, 1], aux_range: [1.7, 2.3]}}
  large_p: {use: tests_in_window, options: {p_range: [0.75, 1]}}
  bin16_in_window: {use: tests_in_window, options: {p_range: [0.75, 0.8], aux_range: [1.7, 2.3]}}
  bin20_in_window: {use: tests_in_window, options: {p_range: [0.95, 1], aux_range: [1.7, 2.3]}}
  bin16: {use: tests_in_window, options: {p_range: [0.75, 0.8]}}
  bin20: {use: tests_in_window, options: {p_range: [0.95, 1]}}
figures:
  - name: fig1
    caption: >-
      P-values of 100,000 tests. To the right of the threshold τ = 0.5 (grey) they are nearly uniform,
      also within a window of the auxiliary statistic, so their count estimates the share of nulls
      there. Panel (c), which the paper lacks, shows the resulting estimator (4.3), which errs low
      because weak signals have large p-values too.
    share_y: none
    size: [2.5, 2.2]
    labels: {p: P-value, true_rate: True share, estimated_rate: Estimator (4.3)}
    columns:
      - &histogram
        title: (a) Auxiliary statistic in [1.7, 2.3]
        kind: histogram
        show: p
        limits: [0, 1]
        threshold: 0.5
        select: {aux: [1.7, 2.3]}
      - {<<: *histogram, title: (b) All tests, select: {}}
      - title: (c) Share of signals
        kind: profile
        show: [true_rate, estimated_rate]
        x: aux_grid
        x_label: Auxiliary statistic
        y_label: Probability of a signal
claims:  # each range is three standard deviations of the counts on either side
  - item: Fig. 1a
    text: The histogram is level on the right (bin 16 minus bin 20)
    metric: bin16_in_window
    minus: {metric: bin20_in_window}
    at_least: -62
    at_most: 62
  - item: Fig. 1b
    text: The histogram is level on the right (bin 16 minus bin 20)
    metric: bin16
    minus: {metric: bin20}
    at_least: -280
    at_most: 280
  - item: Fig. 1a
    text: The last five bins hold about the 1,057 tests that the model implies
    kind: expectation
    metric: large_p_in_window
    at_least: 960
    at_most: 1154
  - item: Fig. 1b
    text: The last five bins hold about the 21,901 tests that the model implies
    kind: expectation
    metric: large_p
    at_least: 21509
    at_most: 22293
