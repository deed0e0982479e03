# The heading of each `paper` in the report, in this order. Any other goes by its own name.
laws: LAWS (Cai, Sun and Xia)
napa: NAPA (Ma, Xia and Li)
cars: CARS (Cai, Sun and Wang)
wabh: WABH (Zheng, McLain, Habiger, Rorden and Fridriksson)
network: Networks (Xia and Li)
stress: Stress study (ours)
mirror: mirror (ours)
