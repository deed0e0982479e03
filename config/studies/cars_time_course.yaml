paper: cars
title: Endotoxin time course, on 5000 of the 22,283 genes
generator: time_course
data:
  files: [calvano_endotoxin/endotoxin.rda]
  source: data/endotoxin.rda in github.com/StoreyLab/edge at commit 976c856
replicates: 1
seconds_per_replicate: 1
methods:
  cars: {options: {density: regular}}
  cars_auto: {use: cars, label: CARS (guarded)}
  bh:
tables:
  - name: time_course
    caption: >-
      Genes whose change by hour 4 differs from that by hour 24, among 5000 of the 22,283. With 4
      subjects CARS does not hold its level, so its counts include more false discoveries.
    metrics: [rejections]
    formats: {rejections: .0f}
    rows: [method]
    columns: [metric]
claims:
  - {item: Section B.7, text: CARS finds more genes than BH, metric: rejections, order: [cars, bh]}
unavailable:
  - item: Section B.7
    text: CARS finds 429 genes and BH 121
    reason: The public copy of the data holds 5000 of the 22,283 genes.
