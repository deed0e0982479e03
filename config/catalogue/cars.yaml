generators:
  mean_blocks: {function: "simstudy.generators._mean_blocks:mean_blocks"}
  shifted_share: {function: "simstudy.generators._mean_blocks:shifted_share"}
  image_frames: {function: "simstudy.generators._image_frames:image_frames"}
  time_course: {function: "simstudy.generators._time_course:time_course"}
methods:
  cars_oracle: {function: "simstudy.methods._cars.oracle:cars_oracle", label: CARS oracle}
  # Sample splitting without drawing every subject, for generators that provide `halves`.
  sample_splitting_from_halves:
    function: "simstudy.methods._sample_splitting:sample_splitting_from_halves"
    label: Sample splitting
  screening_signed:
    function: "simstudy.methods._uncorrelated_screening:screening_on_signed_aux"
    label: Screening, signed cut
fits:
  primary_fit: {function: "simstudy.methods._shared.local_fdr:fit_primary"}
measures:
  signals_in_top: {function: "simstudy.measures.cars:signals_in_top"}
  threshold: {function: "simstudy.measures.cars:threshold"}
  z_threshold: {function: "simstudy.measures.cars:z_threshold"}
  screening_threshold: {function: "simstudy.measures.cars:screening_threshold"}
  tests_in_window: {function: "simstudy.measures.cars:tests_in_window"}
