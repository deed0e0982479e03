paper: cars
title: Finding a supernova
generator: image_frames
data:
  files: [supernova/frames.npy]
  source: Three aligned images of M101 from the Palomar Transient Factory; see docs/methods/cars.md
  optional: true
grid: {alpha: [0.0001, 0.01, 0.05]}
replicates: 1
seconds_per_replicate: 0.4
methods:
  bh:
  adaptive_z:
  uncorrelated_screening:
  cars: {options: {density: regular}}
measures:
  threshold: {use: threshold, methods: [bh, adaptive_z, cars]}
  z_above: {use: screening_threshold, options: {side: above}, methods: [uncorrelated_screening]}
  z_below: {use: screening_threshold, options: {side: below}, methods: [uncorrelated_screening]}
figures:
  - name: fig12
    caption: The pixels that each method rejects.
    kind: map
    image: true
    size: [1.9, 1.4]
    rows: alpha
    columns: [{each: method, show: rejected}]
tables:
  - name: table1
    caption: >-
      Rejected pixels and thresholds. BH's threshold is a p-value, and those of adaptive z and CARS
      are on their own statistics. Uncorrelated screening has one on |z| for each side of its cut.
    metrics: [rejections, threshold, z_above, z_below]
    formats: {rejections: .0f, threshold: .2e, z_above: .2f, z_below: .2f}
    labels: {threshold: Threshold, z_above: "|z|, large aux", z_below: "|z|, small aux"}
    rows: [alpha, method]
    columns: [metric]
claims:
  - item: Table 1
    text: CARS rejects the most pixels at every level
    metric: rejections
    order: [cars, [uncorrelated_screening, adaptive_z, bh]]
  - item: Table 1
    text: The methods that use the auxiliary statistic reject more pixels than those that do not
    kind: expectation
    metric: rejections
    order: [[cars, uncorrelated_screening], [adaptive_z, bh]]
unavailable:
  - item: Table 1, Fig. 12
    text: >-
      Pixels rejected by BH, adaptive z, uncorrelated screening and CARS: 4, 5, 22, 35 at level
      0.0001; 22, 24, 38, 58 at 0.01; 64, 69, 80, 109 at 0.05
    reason: The paper's frames are not public.
