# The heading of each `paper` in the report, in this order. Any other goes by its own name.
# `about` begins the sentence that opens the report; the run's verdicts end it.
laws:
  title: LAWS (Cai, Sun and Xia)
  about: LAWS gives more weight to a test whose neighbours look like signals
napa:
  title: NAPA (Ma, Xia and Li)
  about: NAPA weights a two-group test by its neighbours and by the size of the two means
cars:
  title: CARS (Cai, Sun and Wang)
  about: CARS ranks two-group tests by the difference and the sum of the means together
wabh:
  title: WABH (Zheng, McLain, Habiger, Rorden and Fridriksson)
  about: WABH weights each voxel of a lesion map by its power and its chance of a signal
network:
  title: Networks (Xia and Li)
  about: Xia and Li test whether two groups of networks differ, and at which links
real_noise: Real noise (ours)
stress: Stress study (ours)
mirror: mirror (ours)
