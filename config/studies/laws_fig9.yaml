extends: bases/laws_napa_adhd.yaml
paper: laws
title: Anatomical scans in ADHD-200
variables: {item: Fig. 9, counts: {laws: 538, bh: 349}, share: {laws: 1}}
methods:
  laws: {needs: [mask]}
  bh: {needs: [mask]}
figures:
  - name: fig9
    caption: The blocks in which children with ADHD differ from controls, from two angles.
    kind: volume
    where: {background: left_out}
    background: anatomy
    rows: [{view: [35, 65]}, {view: [35, 80]}]
    columns: [{each: method, show: rejected}]
