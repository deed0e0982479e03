"""FDR smoothing, with its densities and its fused lasso."""
