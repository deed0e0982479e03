generators:
  networks: {function: "simstudy.generators._networks:networks"}
  kki_networks: {function: "simstudy.generators._kki:kki_networks"}
methods:
  gap: {function: "simstudy.methods:gap", label: GAP}
  algorithm1: {function: "simstudy.methods:network_fdr", label: Algorithm 1}
  algorithm2: {function: "simstudy.methods:network_gap", label: Algorithm 2}
  max_test: {function: "simstudy.methods._max_test:max_test_on_samples", label: Max test}
  aspu: {function: "simstudy.methods._aspu.procedure:aspu_on_samples", label: aSPU}
measures:
  rejected_among: {function: "simstudy.measures.networks:rejected_among"}
