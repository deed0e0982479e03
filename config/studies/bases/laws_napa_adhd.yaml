# The ADHD-200 scans, which both the LAWS and the NAPA paper analyse.
generator: adhd_volumes
data:
  files: [adhd200_volumes/subjects.csv, adhd200_volumes/volumes]
  source: the ADHD-200 anatomical scans as the Neuro Bureau preprocessed them; see docs/data.md
grid: {background: [left_out, tested]}
replicates: 1
seconds_per_replicate: 300
measures:
  share_of_bh:
tables:
  - name: adhd_counts
    caption: The blocks that each method rejects, and the share of BH's that are among them.
    metrics: [rejections, share_of_bh]
    labels: {background: Constant blocks, left_out: Left out, tested: Tested, share_of_bh: Share of BH's}
    rows: [background, method]
    columns: [metric]
claims:
  - &count
    item: ${item}
    text: Blocks that differ between children with ADHD and controls
    kind: published
    metric: rejections
    where: {background: left_out}
    readings: {background: tested}
    equals: ${counts}
  - <<: *count
    text: The share of BH's blocks that it finds too
    metric: share_of_bh
    equals: ${share}
    tolerance: 0.0005
