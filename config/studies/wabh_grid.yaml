paper: wabh
title: Lesion maps, 54 settings
generator: lesion_maps
grid:
  K: [100, 500]
  theta: [0.25, 0.5, 0.75]
  C: [0.5, 1.5, 3]
  s: [0.01, 5, 10]
replicates: {smoke: 2, quick: 25, paper: 500}
seconds_per_replicate: 0.14
methods:
  bh: {needs: [mask]}
  adaptive_bh: {use: voxel_adaptive_bh, label: Adaptive BH}
  ten_percent_rule:
  adapt: {use: voxel_adapt, label: AdaPT}
  camt: {use: voxel_camt, label: CAMT}
  ihw: {use: voxel_ihw, label: IHW}
  swfdr: {use: voxel_swfdr, label: swfdr}
  laws: {label: LAWS, options: {bandwidth: 4.5, floor: 0.0001}}
  wabh_constant: {options: {search: published}}
  wabh_adapt_mean:
    {use: wabh_adapt, label: "WABH (AdaPT, τ = mean)", options: {tau: mean, search: published}}
  wabh_adapt_0.5:
    {use: wabh_adapt, label: "WABH (AdaPT, τ = 0.5)", options: {tau: 0.5, search: published}}
  wabh_adapt_0.9:
    {use: wabh_adapt, label: "WABH (AdaPT, τ = 0.9)", options: {tau: 0.9, search: published}}
  wabh_camt_mean:
    {use: wabh, label: "WABH (CAMT, τ = mean)", options: {tau: mean, search: published}}
  wabh_camt_0.5:
    {use: wabh, label: "WABH (CAMT, τ = 0.5)", options: {tau: 0.5, search: published}}
  wabh_camt_0.9:
    {use: wabh, label: "WABH (CAMT, τ = 0.9)", options: {tau: 0.9, search: published}}
measures:
  missed_root: {methods: [wabh_camt_0.5, wabh_camt_0.9]}
  inconclusive_share: {methods: [wabh_constant, wabh_adapt_0.9, wabh_camt_0.9]}
