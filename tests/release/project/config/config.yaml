studies: [mine, voxels]
seed: 7
max_replicates: {coin: 2}
methods:
  coin: {function: model.py:coin, studies: [mine]}
