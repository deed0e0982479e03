generators:
  lesion_maps: {function: "simstudy.generators._lesions:lesion_maps"}
  patient_stand_in: {function: "simstudy.generators._lesions:patient_stand_in"}
methods:
  adaptive_bh: {function: "simstudy.methods:adaptive_bh", label: Adaptive BH}
  ten_percent_rule: {function: "simstudy.methods:ten_percent_rule", label: 10% rule}
  # With any generator that provides their covariate; `inputs` chooses another.
  adapt: {function: "simstudy.methods:adapt", label: AdaPT, inputs: {covariates: coords}}
  camt: {function: "simstudy.methods:camt", label: CAMT, inputs: {covariates: coords}}
  swfdr: {function: "simstudy.methods:swfdr", label: swfdr, inputs: {covariates: coords}}
  ihw: {function: "simstudy.methods:ihw", label: IHW, inputs: {covariate: se}}
  # As in the WABH paper: on the voxels in `mask`, with position and standard error.
  voxel_adaptive_bh: {function: "simstudy.methods._wabh.study:voxel_adaptive_bh", label: Adaptive BH}
  voxel_adapt: {function: "simstudy.methods._wabh.study:voxel_adapt", label: AdaPT}
  voxel_camt: {function: "simstudy.methods._wabh.study:voxel_camt", label: CAMT}
  voxel_ihw: {function: "simstudy.methods._wabh.study:voxel_ihw", label: IHW}
  voxel_swfdr: {function: "simstudy.methods._wabh.study:voxel_swfdr", label: swfdr}
  wabh: {function: "simstudy.methods._wabh.study:voxel_wabh", label: WABH, inputs: {fit: camt_fit}}
  wabh_adapt:
    function: "simstudy.methods._wabh.study:voxel_wabh"
    label: WABH (AdaPT)
    inputs: {fit: adapt_fit}
  wabh_constant: {function: "simstudy.methods._wabh.study:wabh_constant", label: WABH (constant)}
  wabh_scaled_effect: {function: "simstudy.methods._wabh.study:wabh_scaled_effect"}
fits:
  adapt_fit: {function: "simstudy.methods._wabh.study:adapt_fit"}
  camt_fit: {function: "simstudy.methods._wabh.study:camt_fit"}
  camt_refit: {function: "simstudy.methods._wabh.study:camt_refit"}
measures:
  inconclusive_share: {function: "simstudy.measures.lesions:inconclusive_share"}
  missed_root: {function: "simstudy.measures.lesions:missed_root"}
