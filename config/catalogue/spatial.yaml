generators:
  lattice_signals: {function: "simstudy.generators._lattice:lattice_signals"}
  two_sample_lattice: {function: "simstudy.generators._two_sample_lattice:two_sample_lattice"}
  dti_tract: {function: "simstudy.generators._dti:dti_tract"}
  adhd_volumes: {function: "simstudy.generators._adhd_volumes:adhd_volumes"}
methods:
  laws_oracle: {function: "simstudy.methods:laws", label: LAWS.OR, inputs: {prior: true_prior}}
  laws_plug_in: {function: "simstudy.methods._laws:laws_plug_in", label: LAWS}
  sabha_oracle: {function: "simstudy.methods:sabha", label: SABHA.OR, inputs: {prior: true_prior}}
measures:
  rate_bias_on_shape: {function: "simstudy.measures.spatial:rate_bias_on_shape"}
  share_of_bh: {function: "simstudy.measures.spatial:share_of_bh"}
  posterior_error: {function: "simstudy.measures.spatial:posterior_error"}
