# One look for each method in every figure, from the palettes of Okabe and Ito and of Paul Tol.
# An oracle has its method's colour, a dashed line and a hollow marker.
bh: {colour: "#000000", marker: o}
adaptive_bh: {colour: "#777777", marker: p, line: dashdot}
neighbour_bh: {colour: "#332288", marker: H}
mirror: {colour: "#882255", marker: "*"}
mirror_signed: {colour: "#882255", marker: "*", line: dashed, hollow: true}
mirror_normal: {colour: "#CC79A7", marker: X, line: dotted}

laws: {colour: "#0072B2", marker: s}
laws_oracle: {colour: "#0072B2", marker: s, line: dashed, hollow: true}
sabha: {colour: "#E69F00", marker: "^"}
sabha_oracle: {colour: "#E69F00", marker: "^", line: dashed, hollow: true}
fdr_smoothing: {colour: "#009E73", marker: v}

napa: {colour: "#D55E00", marker: D}
napa_wide: {colour: "#E69F00", marker: d, line: dashdot}
gap: {colour: "#009E73", marker: "^"}
gap_laws: {colour: "#CC79A7", marker: P}

cars: {colour: "#D55E00", marker: h}
cars_oracle: {colour: "#D55E00", marker: h, line: dashed, hollow: true}
cars_package: {colour: "#E69F00", marker: H, line: dashdot}
adaptive_z: {colour: "#56B4E9", marker: "<"}
uncorrelated_screening: {colour: "#009E73", marker: ">"}
screening_signed: {colour: "#0072B2", marker: "^", line: dashed}
screening_short: {colour: "#332288", marker: s, line: dotted, hollow: true}
screening_fixed: {colour: "#777777", marker: d, line: dashdot}
sample_splitting: {colour: "#CC79A7", marker: v}

wabh: {colour: "#D55E00", marker: D}
wabh_camt_0.9: {colour: "#D55E00", marker: D}
wabh_camt_0.5: {colour: "#E69F00", marker: d, line: dashed}
wabh_camt_mean: {colour: "#D55E00", marker: d, line: dotted, hollow: true}
wabh_adapt_0.9: {colour: "#0072B2", marker: P}
wabh_adapt_0.5: {colour: "#0072B2", marker: P, line: dashed, hollow: true}
wabh_adapt_mean: {colour: "#56B4E9", marker: P, line: dotted, hollow: true}
wabh_constant: {colour: "#009E73", marker: h}
smaller_effect: {colour: "#009E73", marker: h, line: dotted}
larger_effect: {colour: "#009E73", marker: h, line: dashed}
ten_percent_rule: {colour: "#CC79A7", marker: ">"}
camt: {colour: "#E69F00", marker: "^"}
adapt: {colour: "#009E73", marker: v}
ihw: {colour: "#56B4E9", marker: "<"}
swfdr: {colour: "#CC79A7", marker: X}

algorithm1: {colour: "#0072B2", marker: o}
algorithm2: {colour: "#D55E00", marker: "^"}
algorithm2_floor: {colour: "#E69F00", marker: d, line: dashed, hollow: true}
max_test: {colour: "#0072B2", marker: s}
aspu: {colour: "#E69F00", marker: v}
