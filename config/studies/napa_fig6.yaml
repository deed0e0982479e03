extends: bases/napa.yaml
title: Two groups in a volume
parameters: {dimension: 3}
seconds_per_replicate: 0.045
variables: {figure: 6, lattice: a 20 × 25 × 15 lattice}
