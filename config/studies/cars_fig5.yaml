paper: cars
title: Three nights of a supernova
generator: image_frames
data:
  files: [supernova/frames.npy]
  source: Three aligned images of M101 from the Palomar Transient Factory; see docs/methods/cars.md
  optional: true
replicates: 1
seconds_per_replicate: 0.1
methods:
  bh:
figures:
  - name: fig5
    caption: The three images, on one grey scale. The arrows point at the spot that brightens most.
    kind: map
    show: frames
    image: true
    arrow: brightening
    size: [2.4, 1.7]
    labels: {frames: Intensity}
    columns:
      - {title: Night 1, slice: [1, null, null]}
      - {title: Night 2, slice: [2, null, null]}
      - {title: Night 3, slice: [3, null, null]}
unavailable:
  - item: Fig. 5
    text: The images of SN 2011fe
    reason: The paper's frames are not public. A synthetic stand-in is drawn unless you supply three.
