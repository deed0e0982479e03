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
      P-values of 100,000 tests. Large p-values are nearly uniform, also within a window of the
      auxiliary statistic, so their count estimates the share of nulls there.
    kind: histogram
    show: p
    bins: 20
    limits: [0, 1]
    share_y: none
    x_label: P-value
    columns:
      - {title: "(a) Auxiliary statistic in [1.7, 2.3]", select: {aux: [1.7, 2.3]}}
      - {title: (b) All tests}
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
