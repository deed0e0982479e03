methods:
  gap: {function: "simstudy.methods:gap", label: GAP}
