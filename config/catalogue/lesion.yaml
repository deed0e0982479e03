generators:
  lesion_maps: {function: "simstudy.generators._lesions:lesion_maps"}
  patient_stand_in: {function: "simstudy.generators._lesions:patient_stand_in"}
methods:
  # As in the WABH paper: on the voxels in `mask`, with position and standard error.
  voxel_adaptive_bh: {function: "simstudy.methods:adaptive_bh", label: Adaptive BH, needs: mask}
  voxel_adapt:
    {function: "simstudy.methods._adapt.procedure:adapt_from_fit", label: AdaPT, needs: mask}
  voxel_camt: {function: "simstudy.methods._camt.procedure:camt_from_fit", label: CAMT, needs: mask}
  voxel_ihw: {function: "simstudy.methods:ihw", label: IHW, inputs: {covariate: se}, needs: mask}
  voxel_swfdr: {function: "simstudy.methods._swfdr:swfdr_on_position_and_se", label: swfdr}
  wabh_adapt:
    function: "simstudy.methods._wabh.variants:wabh_from_fit"
    label: WABH (AdaPT)
    inputs: {fit: adapt_fit}
  wabh_constant: {function: "simstudy.methods._wabh.variants:wabh_constant", label: WABH (constant)}
  wabh_scaled_effect: {function: "simstudy.methods._wabh.variants:wabh_scaled_effect"}
fits:
  adapt_fit: {function: "simstudy.methods._wabh.variants:adapt_fit"}
  camt_fit: {function: "simstudy.methods._wabh.variants:camt_fit"}
  camt_refit: {function: "simstudy.methods._wabh.variants:camt_refit"}
measures:
  inconclusive_share: {function: "simstudy.measures.lesions:inconclusive_share"}
  missed_root: {function: "simstudy.measures.lesions:missed_root"}
