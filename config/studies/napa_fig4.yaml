extends: bases/napa.yaml
title: Two groups on a line
parameters: {dimension: 1}
seconds_per_replicate: 0.015
variables: {figure: 4, lattice: a line of 5000 sites, mirror_in_gallery: true, chose_bandwidth: false}
