# What the CARS paper's Figures 8 and 9 share. Section B.3 says that every non-zero mean differs, but
# refers to a setting where half do, and its weak mean 4/√50 leaves that setting no power.
paper: cars
generator: mean_blocks
labels: [reading, signal]
variables:
  weak: 3.098387  # 4/√50, in units of 1/√30
  all_readings: {reading: [printed, all_differ, root30, root50], cars: cars_package}
replicates: {smoke: 2, quick: 100, paper: 500}
seconds_per_replicate: 0.007
tables:
  - name: fig${figure}_readings
    caption: >-
      FDR and power in percent in the weak settings of Figure ${figure}, at the level that the paper
      advises, under five readings of section B.3.
    where: ${weak_as_advised}
    methods: [cars, cars_package]
    metrics: [fdr, power]
    percent: true
    gallery: true
    labels:
      reading: Reading
      drawn: All non-zero means differ, unit variances (drawn)
      printed: Setting 1 of section 5.2, to which it refers
      all_differ: Setting 1, but all non-zero means differ
      root30: Setting 1, with 4/√30 for 4/√50
      root50: All means over √50 and unit variances, as in B.4
    rows: [reading, k]
    columns: [method, metric]
