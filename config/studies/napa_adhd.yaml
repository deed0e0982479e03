extends: bases/laws_napa_adhd.yaml
paper: napa
title: Anatomical scans in ADHD-200
variables:
  item: Section 6.2
  counts: {napa: 1193, bh: 349, gap: 641, laws: 539, gap_laws: 948}
  share: {napa: 0.971}
methods:
  napa: {needs: [mask]}
  bh: {needs: [mask]}
  gap: {needs: [mask]}
  laws: {use: laws_plug_in, label: LAWS, needs: [mask]}
  gap_laws: {needs: [mask]}
