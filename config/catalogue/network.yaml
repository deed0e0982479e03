generators:
  networks: {function: "simstudy.generators._networks:networks"}
  kki_networks: {function: "simstudy.generators._kki:kki_networks"}
measures:
  rejected_among: {function: "simstudy.measures.networks:rejected_among"}
