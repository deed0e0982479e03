# The methods of the library are in the catalogue by their declarations. These files add variants.
generators:
  stress_lattice: {function: "simstudy.generators._stress:stress_lattice"}
  real_noise: {function: "simstudy.generators._real_noise.generator:real_noise"}
methods:
  mirror_signed:
    function: "simstudy.methods:mirror"
    label: mirror, with signs
    inputs: {sign: z}
    added: true
  # For two groups of `n`, on t p-values in place of the NAPA paper's normal ones.
  mirror_on_t: {function: "simstudy.methods._mirror.on_t:mirror_on_t", added: true}
measures:
  fitted: {function: "simstudy.measures.fitted:fitted"}
  mean_error: {function: "simstudy.measures.estimates:mean_error"}
  rms_error: {function: "simstudy.measures.estimates:rms_error"}
  share_covered: {function: "simstudy.measures.estimates:share_covered"}
