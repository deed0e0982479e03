extends: bases/napa.yaml
title: Two groups on a plane
parameters: {dimension: 2}
seconds_per_replicate: 0.022
variables: {figure: 5, lattice: a 100 × 50 lattice, in_gallery: true}
