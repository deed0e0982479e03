paper: tiny
title: A study stored with format version 1
generator: lattice_signals
parameters: {shape: blocks}
grid: {mu: [2, 3]}
replicates: 3
methods: {bh: , laws: {options: {bandwidth: 38.5}}}
figures: [{name: fig1, caption: Power., x: mu, y: power}]
claims: [{item: Fig. 1, text: LAWS beats BH, metric: power, order: [laws, bh]}]
