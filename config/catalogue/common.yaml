methods:
  bh: {function: "simstudy.methods:bh", label: BH}
measures:
  fitted: {function: "simstudy.measures.fitted:fitted"}
