paper: mine
title: Methods on the voxels of a mask
generator: {function: model.py:masked}
replicates: 2
methods:
  voxel_adaptive_bh:
  voxel_ihw: {inputs: {se: aux}}
  voxel_swfdr:
  wabh_constant:
  by_function: {function: "simstudy.adapters.lesion:voxel_ihw"}
