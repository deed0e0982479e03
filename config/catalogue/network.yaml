generators:
  networks: {function: "simstudy.generators._networks:networks"}
  kki_networks: {function: "simstudy.generators._kki:kki_networks"}
  adhd_networks: {function: "simstudy.generators._adhd_networks:adhd_networks"}
methods:
  # The paper prints a floor of 1e-5. This one was fitted to its Table 4, so it is no reading of it.
  algorithm2_floor:
    function: "simstudy.methods:network_gap"
    label: Algorithm 2, fitted floor 0.01
    options: {floor: 0.01}
measures:
  rejected_among: {function: "simstudy.measures.networks:rejected_among"}
