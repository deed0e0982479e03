methods:
  fdr_smoothing: {function: "simstudy.methods:fdr_smoothing", label: FDR smoothing}
