"""Private: smoothing, densities, bandwidths, splines and compiled kernels."""
