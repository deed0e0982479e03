generators:
  stress_lattice: {function: "simstudy.generators._stress:stress_lattice"}
